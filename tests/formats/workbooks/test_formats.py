"""loads.xlsx, loads.ods and loads.xls are one workbook, as LibreOffice 7.4 saves it.

Its weights are 2 shown as "2.0 t", twice 500 shown as "500 kg", and 1500 shown as "1.5 t". Row 6
and the sheet "Old" are hidden. error.ods and error.xls have a division by zero among the weights.
"""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from bpmkp import InputError, read
from tests.formats.files import fields, save

HERE = Path(__file__).parent
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)
HEADER = "".join(
    f"<table:table-cell><text:p>{h}</text:p></table:table-cell>" for h in ("weight", "profit")
)


def save_ods(folder, rows, columns):
    """A header, a run of rows with a run of sevens, and the empty rest of a sheet."""
    content = f"""<office:document-content {SPACES}><table:table table:name="a">
        <table:table-row>{HEADER}</table:table-row>
        <table:table-row table:number-rows-repeated="{rows}">
            <table:table-cell table:number-columns-repeated="{columns}"
                office:value-type="float" office:value="7"/>
        </table:table-row>
        <table:table-row table:number-rows-repeated="1048000">
            <table:table-cell table:number-columns-repeated="16384"/>
        </table:table-row>
    </table:table></office:document-content>"""
    with zipfile.ZipFile(folder / "a.ods", "w") as archive:
        archive.writestr("content.xml", content)
    return folder / "a.ods"


@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
def test_units_and_times_are_read_from_number_formats_and_hidden_rows_are_told(extension):
    with pytest.warns(UserWarning, match="sheet 'Ladung': row 6 is hidden"):
        instance = read(HERE / f"loads.{extension}")
    assert fields(instance) == {
        "profits": [10, 20.1, 20.1, 30],
        "weights": [2000, 500, 500, 1500],
        "capacities": [3500],
        "costs": [5],
        "required": [True, False, False, False],
        "item_names": ["Big  box", "B", "B", "C"],
        "knapsack_names": ["Van"],
        "resources": {"time": {"weights": [90, 1560, 45, 20], "capacities": [480]}},
    }


@pytest.mark.parametrize("extension", ["ods", "xls"])
def test_an_error_value_and_a_damaged_file_are_refused(extension, tmp_path):
    with pytest.raises(InputError, match="row 5, column 'Weight': '#DIV/0!' is not a number"):
        read(HERE / f"error.{extension}")
    with pytest.raises(InputError, match="damaged"):
        read(save(tmp_path, (HERE / f"loads.{extension}").read_bytes()[:3000], f"a.{extension}"))


def test_runs_of_cells_are_expanded_only_within_the_limit(tmp_path):
    assert read(save_ods(tmp_path, 2, 2), capacities=[1]).profits.tolist() == [7, 7]
    for rows, columns in ((10**9, 2), (1, 10**9)):
        with pytest.raises(InputError, match="more than the limit"):
            read(save_ods(tmp_path, rows, columns), capacities=[1])


@pytest.mark.parametrize(
    ("code", "profit"),
    [('0.00 "€/kg"', 6000), ('#,##0 "k€"', 3), ("0.00E+00", 3), ("[Red]General", 3)],
)
def test_a_rate_in_a_number_format_is_multiplied_out(tmp_path, code, profit):
    book = openpyxl.Workbook()
    book.active.append(["Weight (t)", "Value"])
    book.active.append([2, 3])
    book.active["B2"].number_format = code
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx", capacities=[1]).profits.tolist() == [profit]
