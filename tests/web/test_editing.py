"""A correction changes its cell, and nothing else that the reader sees."""

import io
from pathlib import Path

import openpyxl
import pytest

from bpmkp.formats.choices import Choices
from bpmkp.web.editing import Edit, edited
from bpmkp.web.job import File, Job
from bpmkp.web.reading import reading_of
from bpmkp.web.tables import sheets_of

WORKBOOKS = Path(__file__).parent.parent / "formats" / "workbooks"
ROOM = [("capacities", "10000")]


def corrected(file, *cells, sheet=None, insert=None):
    return edited(
        file, sheets_of(file, "items", Choices()), Edit("items", sheet, list(cells), insert)
    )


def workbook(number_format, *, merged=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Name", "Weight", "Value", "Town"], ["A", 1500, 1, "=x"], ["B", 2500, 2]):
        book.active.append(row)
    book.active["D2"].data_type = "s"
    for cell in ("B2", "B3"):
        book.active[cell].number_format = number_format
    if merged:
        book.active.merge_cells(merged)
    book.active.row_dimensions[3].hidden = True
    book.save(content)
    return File("a.xlsx", content.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        "Name,Weight,Value\nA,1.5,1\n\nB,2,2\n",
        "Name;Weight;Value\nA;1,5;1\n\nB;2;2\n",
        'Name\tWeight\tValue\n"A"\t1.5\t1\n\nB\t2\t2\n',
        "| Name | Weight | Value |\n| A | 1.5 | 1 |\n|---|---|---|\n| B | 2 | 2 |\n",
    ],
)
def test_text_keeps_its_numbers_and_the_numbers_of_its_rows(text):
    file = corrected(File("a.csv", text.encode()), (4, 1, "7"), (4, 0, 'B, "tall"; red'))
    document = reading_of(Job(items=file, options=ROOM)).read()
    assert document.instance.weights.tolist() == [1.5, 7]
    assert document.instance.item_names == ("A", 'B, "tall"; red')
    assert list(document.items.numbers) == [2, 4] and file.name.startswith("a-edited.")


@pytest.mark.parametrize("code", ['0" kg"', '0.0," t"', '0" bags"', "0%", "000000", "0.00"])
def test_a_workbook_keeps_its_formats_merges_and_hidden_rows(code):
    file = workbook(code, merged="D2:D3")
    (before,), (after,) = (
        sheets_of(each, "items", Choices())
        for each in (file, corrected(file, (2, 1, "1600"), sheet="Sheet"))
    )
    assert after.rows[2] == before.rows[2] and after.rows[1][3] == "=x"
    assert after.rows[1][1].lstrip("0") == "1600"
    assert [type(row[1]) for row in after.rows] == [type(row[1]) for row in before.rows]
    assert (after.merges, after.hidden) == (before.merges, {3})


@pytest.mark.parametrize("name", ["loads.xlsx", "loads.ods", "loads.xls"])
def test_any_workbook_reads_the_same_after_a_correction_that_changes_nothing(name):
    file = File(name, (WORKBOOKS / name).read_bytes())
    before = sheets_of(file, "items", Choices())
    after = sheets_of(corrected(file, sheet=before[0].sheet), "items", Choices())
    assert [(it.sheet, it.rows, list(it.numbers)) for it in after] == [
        (it.sheet, it.rows, list(it.numbers)) for it in before
    ]


def test_new_rows_push_a_table_below_them_down():
    file = File("a.csv", b"Name,Weight,Value\nA,1,1\n\nTruck,Capacity\nVan,5\n")
    file = corrected(file, (3, 0, "B"), (3, 1, "2"), (3, 2, "9"), insert=(3, 1))
    instance = reading_of(Job(items=file)).instance
    assert (instance.item_names, instance.knapsack_names) == (("A", "B"), ("Van",))
