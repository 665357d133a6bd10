import pytest

import bpmkp
from tests.formats.files import save_workbook


@pytest.mark.parametrize(
    "sheet",
    [
        "Part,Length,Value,,Stock,Length|A,6,1,,Bar,10|B,7,2,,Rod,20|C,8,4",
        "Stock,Length,,Part,Length,Value|Bar,10,,A,6,1|Rod,20,,B,7,2|,,,C,8,4",
        "Part,Length,Value,Stock,Length|A,6,1,Bar,10|B,7,2,Rod,20|C,8,4,,",
        "Cuts,,,,|Part,Length,Value,,|A,6,1,,Stock,Length|B,7,2,,Bar,10|C,8,4,,Rod,20",
        "Part,Length,Value|A,6,1|B,7,2|C,8,4|||In the yard|Stock,Length|Bar,10|Rod,20",
        "Stock,Length|Bar,10|Rod,20||Cuts|Part,Length,Value|A,6,1|B,7,2|C,8,4",
        "Name,Weight,Value|A,6,1|B,7,2|C,8,4|Name,Capacity|Bar,10|Rod,20",
        "Name,Capacity,Weight|Bar,10,|Rod,20,||Name,Weight,Value|A,6,1|B,7,2|C,8,4",
    ],
)
def test_both_tables_are_found_on_one_sheet(read, sheet):
    items = {
        "profits": [1, 2, 4],
        "weights": [6, 7, 8],
        "item_names": ["A", "B", "C"],
        "warnings": "",
    }
    assert read(sheet) == items | {"capacities": [10, 20], "knapsack_names": ["Bar", "Rod"]}
    assert read(sheet, capacities=[5]) == items | {"capacities": [5]}


@pytest.mark.parametrize("is_first", [True, False])
def test_a_short_table_is_found_above_or_below_a_long_one(read, is_first):
    tables = ["Truck,Capacity|Van,9|", "Name,Weight,Value|" + "A,6,1|" * 5000]
    found = read("|".join(tables if is_first else tables[::-1]))
    assert (len(found["weights"]), found["capacities"]) == (5000, [9])


def test_a_gap_between_the_items_own_columns_splits_nothing(read):
    found = read("Name,Weight,,Max load,Qty|A,6,,50,2", capacities=[9])
    assert found["quantities"] == [2]


def test_an_error_in_the_lower_table_has_the_row_of_the_file(read):
    with pytest.raises(bpmkp.InputError, match="row 6, column 'Capacity'"):
        read("Weight,Value|6,1||Truck,Capacity|Van,9|Lorry,-1")


def test_sheets_with_the_same_measure_are_told_apart_by_their_words(tmp_path):
    stock, cuts = [["Length", "Qty"], [10, 3]], [["Length", "Qty"], [6, 2]]
    instance = bpmkp.read(save_workbook(tmp_path, Stock=stock, Cuts=cuts), pack=True)
    assert (instance.weights.tolist(), instance.counts.tolist()) == ([6], [3])
