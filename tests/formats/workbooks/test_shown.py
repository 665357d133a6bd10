"""What a sheet shows beside the stored values: merged cells, number formats and errors."""

import openpyxl
import pytest

from bpmkp import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from tests.formats.workbooks.sheets import WORKBOOKS

ORDERS = [["Name", "Weight", "Value", "Qty", "Order"], ["A", 6, 1, 2, "X"], ["B", 7, 1, "", ""]]


def read(path, **choices):
    document = read_document(Source.load(path), Choices(**{"capacities": [99]} | choices))
    return document.instance, "\n".join(map(str, document.notes))


def formatted(folder, header, value, code):
    book = openpyxl.Workbook()
    book.active.append([header, "Value"])
    book.active.append([value, 1])
    book.active["A2"].number_format = code
    book.save(folder / "items.xlsx")
    return folder / "items.xlsx"


@pytest.mark.parametrize("format", WORKBOOKS)
def test_a_merged_label_holds_for_its_rows_and_a_merged_number_is_refused(format, tmp_path):
    write = WORKBOOKS[format]
    instance, notes = read(write(tmp_path, ORDERS, [(1, 2, 4, 4)]), together="Order")
    assert (instance.together, notes) == (((0, 1),), "")
    with pytest.raises(InputError, match="row 3, column 'Qty': is merged with the cell above"):
        read(write(tmp_path, ORDERS, [(1, 2, 3, 3)]))
    assert "row 3, column 'Qty': is merged" in read(write(tmp_path, ORDERS, [(2, 2, 2, 3)]))[1]


@pytest.mark.parametrize(
    ("header", "value", "code", "weight", "note"),
    [
        ("Size (%)", 0.6, "0%", 60, ""),
        ("Size", 0.6, "0.0%", 0.6, "shows 60%, but it is read as 0.6"),
        ("Cost (k€)", 2500, "#,##0,", 2.5, ""),
        ("Cost (€)", 2500, '#,##0,"k"', 2500, ""),
        ("Weight (t)", 2500, "0.0,", 2500, "shows 2.5, but it is read as 2500"),
        ("Weight (kg)", 5, '0 "m"', 5, "shows m, but it is read in kg"),
        ("Weight", 5, '0;-0 "zork"', 5, "'zork' in its number format"),
        ("Weight", 5, "0 zork", 5, "'zork' in its number format"),
        ("Weight", 5, '[>=1000]0.0,"t";0"kg"', 5, ""),
        ("Weight", 5, '[<10]0"kg";0"t"', 5, "'t' in its number format"),
        ("Weight", 5, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 5, ""),
        ("Weight", 5, "0.00E+00;[Red]-0", 5, ""),
        ("Weight", 5.5, "# ?/8", 5.5, ""),
    ],
)
def test_each_part_of_a_format_is_understood_or_named(tmp_path, header, value, code, weight, note):
    instance, notes = read(formatted(tmp_path, header, value, code))
    assert instance.weights.tolist() == [weight]
    assert note in notes if note else notes == ""


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#NAME?", "#WERT!", "Err:502"])
def test_an_error_value_is_no_label_and_no_name(tmp_path, error):
    path = WORKBOOKS["xlsx"](tmp_path, [ORDERS[0], [error, 6, 1, 2, error]])
    assert "is an error value, and is taken for a name" in read(path)[1]
    for rule in ("together", "conflicts", "categories", "by", "allowed"):
        with pytest.raises(InputError, match="is an error value"):
            read(path, **{rule: "Order"})
