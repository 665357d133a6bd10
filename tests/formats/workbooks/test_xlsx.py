from datetime import date

import pytest

from bpmkp import InputError, read
from tests.formats.files import fields, save, save_workbook, save_xml

pytestmark = pytest.mark.filterwarnings("ignore:.*the column 'weight' is not used")

ITEMS = [
    ["Monday"],
    [],
    [None, "Name", "Weight", "Value", "Required"],
    [None, 7, 1.125, "$3", True],
]
TRUCKS = [["capacity", "cost", "weight"], [0.1 + 0.2, None, 900], [5, 2, 900]]


def test_items_and_knapsacks_are_found_among_the_sheets(tmp_path):
    path = save_workbook(tmp_path, notes=[["Read me"]], trucks=TRUCKS, parcels=ITEMS, empty=[])
    assert fields(read(path)) == {
        "profits": [3],
        "weights": [1.125],
        "capacities": [0.3, 5],
        "costs": [0, 2],
        "required": [True],
        "item_names": ["7"],
    }


def test_two_sheets_of_items_are_left_to_the_user(tmp_path):
    path = save_workbook(tmp_path, a=ITEMS, b=[["weight", "profit"], [9, 9]], trucks=TRUCKS)
    with pytest.raises(InputError, match="'a' and 'b' both hold items; for 'a', add --sheet a"):
        read(path)
    assert read(path, sheets=["b"]).weights.tolist() == [9]
    with pytest.raises(InputError, match="unknown sheet 'c'"):
        read(path, sheets=["c"])


def test_a_stored_number_is_not_subject_to_the_decimal_mark(tmp_path):
    path = save_workbook(tmp_path, a=[["weight", "profit"], [1.125, 1], ["1.125", 1]])
    assert read(path, capacities=[1], decimal="comma").weights.tolist() == [1.125, 1125]


def test_shared_strings_formulas_and_rich_text_read_as_shown(tmp_path):
    strings = "<si><r><t>Big</t></r><r><t>_x0020_box</t></r><rPh><t>guide</t></rPh></si>"
    row = '<row><c><f>A9</f><v>1.1000000000000001</v></c><c><v>2</v></c><c t="s"><v>3</v></c></row>'
    instance = read(save_xml(tmp_path, row * 3000, strings), capacities=[1])
    assert instance.weights.tolist() == [1.1] * 3000
    assert instance.item_names == ("Big box",) * 3000


@pytest.mark.parametrize(
    ("cell", "shown"),
    [(date(2024, 5, 1), "2024-05-01"), ("#N/A", "#N/A"), ("=1+1", "no saved value")],
)
def test_a_date_an_error_or_a_formula_without_value_is_no_quantity(tmp_path, cell, shown):
    path = save_workbook(tmp_path, a=[["weight", "profit", "quantity"], [], [1, 1, cell]])
    with pytest.raises(InputError, match=f"sheet 'a', row 3, column 'quantity'.*{shown}"):
        read(path, capacities=[1])


def test_a_damaged_workbook_is_refused(tmp_path):
    whole = save_workbook(tmp_path, a=ITEMS).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read(save(tmp_path, whole[:-99], "a.xlsx"))
    with pytest.raises(InputError, match="damaged or password-protected"):
        read(save(tmp_path, b"\xd0\xcf\x11\xe0\0\0", "a.xls"))
