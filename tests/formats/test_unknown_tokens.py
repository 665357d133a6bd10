"""An unknown token in a header, a number format or a cell is named, or the table is refused."""

import string

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bpmkp import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from tests.formats.files import fields
from tests.formats.workbooks.sheets import WORKBOOKS, WRITERS

ITEMS = [
    ["Part", "Weight (kg)", "Volume", "Value per piece", "Qty", "Required"],
    ["A", 6, 2, 10, 2, "yes"],
    ["B", 7, 3, 20, 3, "no"],
]
KNAPSACKS = [
    ["Truck", "Payload / kg", "Max volume", "Cost", "Max items", "Count", "Available", "Trim (kg)"],
    ["Van", 20, 9, 5, 4, 2, "yes", 1],
    ["Lorry", 30, 8, 6, 5, 3, "no", 2],
]
IN_HEADERS = ("{} ({})", "{} {}", "{1} {0}", "{} [{}]", "{}_{}", "{} per {}", "{}/{}", "{} (kg {})")
IN_CELLS = ("{} {}", "{1}{0}", "{1}")
PLACES = [
    (side, at) for side, rows in enumerate((ITEMS, KNAPSACKS)) for at in range(1, len(rows[0]))
]
# No word and no unit begins with these letters.
TOKENS = st.builds("zq{}".format, st.text(string.ascii_lowercase + "éж", max_size=6))


def read(writer, folder, tables):
    for name in ("items", "knapsacks"):
        (folder / name).mkdir(exist_ok=True)
    items, knapsacks = writer(folder / "items", tables[0]), writer(folder / "knapsacks", tables[1])
    return read_document(Source.of(items, "items"), Choices(knapsacks=knapsacks))


def changed(side, row, at, change):
    tables = [[list(each) for each in rows] for rows in (ITEMS, KNAPSACKS)]
    tables[side][row][at] = change(tables[side][row][at])
    return tables


def check(writer, folder, side, row, at, change, token):
    """The column is read as before with a note of the token, or is warned of as unused."""
    tables = changed(side, row, at, change)
    try:
        document = read(writer, folder, tables)
    except InputError:
        return
    header = tables[side][0][at]
    notes = [note for note in document.notes if note.place.column == header]
    assert notes, header
    if document.accounts[side].columns[at].roles:
        plain = read(WRITERS["csv"], folder, (ITEMS, KNAPSACKS))
        assert any(token in str(note) for note in notes), header
        assert fields(document.instance) == fields(plain.instance), header


@pytest.mark.parametrize("format", WRITERS)
def test_the_plain_tables_are_read_alike_and_without_a_note(format, tmp_path):
    document, plain = (read(WRITERS[f], tmp_path, (ITEMS, KNAPSACKS)) for f in (format, "csv"))
    assert fields(document.instance) == fields(plain.instance) and not document.notes
    assert all(column.roles for account in document.accounts for column in account.columns)


@pytest.mark.parametrize("template", IN_HEADERS)
def test_a_token_is_named_wherever_it_stands_in_any_header(template, tmp_path):
    for side, at in PLACES:
        check(WRITERS["csv"], tmp_path, side, 0, at, lambda h: template.format(h, "zork"), "zork")


@pytest.mark.parametrize("format", WRITERS)
@settings(
    max_examples=15, deadline=None, derandomize=True, database=None,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
@given(token=TOKENS, place=st.sampled_from(PLACES), row=st.integers(0, 2), data=st.data())
def test_a_token_in_a_header_or_a_cell_is_named(format, tmp_path, token, place, row, data):
    template = data.draw(st.sampled_from(IN_CELLS if row else IN_HEADERS))
    side, at = place
    check(WRITERS[format], tmp_path, side, row, at, lambda c: template.format(c, token), token)


@pytest.mark.parametrize("format", WORKBOOKS)
def test_a_token_in_a_number_format_is_named(format, tmp_path):
    for number, (side, at) in enumerate(PLACES):
        shown = ("zork", "kg/zork", "zork kg")[number % 3]
        if (ITEMS, KNAPSACKS)[side][1][at] != "yes":
            check(
                WORKBOOKS[format], tmp_path, side, 2, at, lambda c, shown=shown: (c, shown), "zork"
            )


def test_a_token_in_a_row_or_a_column_of_units_is_named(tmp_path):
    for rows in (
        [["Weight", "Length", "Value"], ["zork", "mm", ""], [6, 1, 1]],
        [["Weight", "Unit", "Value"], [6, "zork", 1]],
    ):
        choices = Choices(capacities=[9], ignore=["Length"] * ("Length" in rows[0]))
        document = read_document(Source.load(WRITERS["csv"](tmp_path, rows)), choices)
        assert "no known unit" in str(document.notes[0])
