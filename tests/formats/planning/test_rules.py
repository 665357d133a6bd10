import itertools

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


def test_a_semicolon_separates_labels(read):
    found = read("Weight,Tag|1,a; B|1,b|1,b;a", capacities=[9], conflicts="Tag", categories="Tag")
    assert (found["conflicts"], found["categories"]) == ([[0, 2], [0, 1, 2]], ["B; a", "B", "B; a"])


def test_several_columns_of_categories_keep_apart_exactly_the_rows_that_differ_in_one(read):
    rows = list(itertools.product(["", "x", "y"], repeat=2)) * 2
    table = "Weight,A,B|" + "|".join(f"1,{a},{b}" for a, b in rows)
    found = read(table, capacities=[9], categories=["A", "B"])
    for i, j in itertools.combinations(range(len(rows)), 2):
        first, second = found["categories"][i], found["categories"][j]
        is_apart = bool(first and second and first != second)
        is_apart |= [i, j] in found["conflicts"] or [j, i] in found["conflicts"]
        assert is_apart == any(a and b and a != b for a, b in zip(rows[i], rows[j], strict=True))


def test_by_matches_the_labels_of_the_stock_and_names_one_that_it_lacks(read):
    stock = "Length,Wood|9,oak|9,Pine; Oak"
    found = read("Length,Wood|1,Oak|1,pine|1,Ash", stock, by="Wood", pack=True)
    assert found["allowed"] == [[0, 1], [1], []]
    assert "row 4, column 'Wood': no knapsack has the label 'Ash'" in found["warnings"]


def test_by_takes_a_column_of_numbers(read):
    items, stock = "Length,Diameter (mm)|5,12|5,16", "Diameter (mm),Length|16,9|12,8"
    found = read(items, stock, by="Diameter", pack=True)
    assert (found["allowed"], found["capacities"], found["warnings"]) == ([[1], [0]], [9, 8], "")


def test_only_takes_any_value_of_one_column_and_all_columns(read):
    items = "Weight,Day,On|1,Mon,x|2,Tue,x|3,Wed,x|4,Mon,"
    assert read(items, capacities=[9], only=["Day=mon", "Day=Tue", "On"])["weights"] == [1, 2]
    with pytest.raises(InputError, match="no row has 'Sun'"):
        read(items, capacities=[9], only="Day=Sun")


def test_incompatible_labels_may_each_share_with_their_own(read):
    items = "Weight,Class|1,a|1,a|1,b|1,c"
    assert read(items, capacities=[9], incompatible="Class=a:b")["conflicts"] == [[0, 2], [1, 2]]
    with pytest.raises(InputError, match="two different labels"):
        read(items, capacities=[9], incompatible="Class=a")


def test_by_names_stock_whose_label_differs_only_in_punctuation(read):
    found = read("Length,Wood|1,Oak", "Length,Wood|9,Oak.|8,Oak", by="Wood", pack=True)
    assert "'oak.' is not the label 'oak'" in found["warnings"]
