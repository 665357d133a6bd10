import pytest

from bpmkp import InputError

ITEMS = "Name,Weight,Value,Order,Home|a,1,5,X,Van|b,2,1,x ,|c,4,2,-,lorry; A/B|d,3,9,Y,all"
TRUCKS = "Truck,Capacity|Van,9|Lorry,9|A/B,9|Van,8"


def test_rows_with_the_same_label_form_a_list_or_a_category(read):
    found = read(ITEMS, TRUCKS, together="order", conflicts=["Order", "Name"], categories="Order")
    assert found["together"] == [[0, 1], [3]]
    assert found["conflicts"] == [[0, 1], [3], [0], [1], [2], [3]]
    assert found["categories"] == ["X", "X", None, "Y"]
    assert found["item_names"] == ["a", "b", "c", "d"]


def test_a_cell_names_the_knapsacks_that_its_item_may_go_into(read):
    assert read(ITEMS, TRUCKS, allowed="Home")["allowed"] == [[0, 3], None, [1, 2], None]


def test_a_cell_may_name_knapsacks_by_a_column_that_they_share(read):
    found = read("Weight,Body|1,chilled|2,", "Capacity,Body|9,dry|9,Chilled", allowed="Body")
    assert found["allowed"] == [[1], None]


def test_knapsacks_without_names_go_by_their_numbers_with_a_warning(read):
    found = read("Weight,Home|1,1|2,0 1", capacities=[9, 9], allowed="Home")
    assert found["allowed"] == [[1], [0, 1]] and "from 0" in found["warnings"]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (
            {"allowed": "Order"},
            "row 2, column 'Order': there is no knapsack 'x'; choose from 'van'",
        ),
        ({"together": "Batch"}, "no column 'Batch' for --together among 'Name'"),
        ({"resources": {"weight": ("Value", "Capacity")}}, "cannot be called 'weight'"),
        ({"resources": {"risk": "Value"}}, "needs two headers"),
    ],
)
def test_a_rule_that_cannot_be_read_is_refused(read, choices, message):
    with pytest.raises(InputError, match=message):
        read(ITEMS, TRUCKS, **choices)


def test_a_name_cannot_be_chosen_from_no_knapsacks(read):
    with pytest.raises(InputError, match="'van'; the table of knapsacks has no rows"):
        read(ITEMS, "Truck,Capacity", allowed="Home")
