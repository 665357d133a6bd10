"""Past a limit comes a refusal, not a large allocation."""

import tracemalloc

import pytest

from bpmkp import InputError, read
from bpmkp.common.limits import MAX_FILE_BYTES, MAX_VALUES
from tests.formats.files import save, save_xml


def refused(path, message):
    """The most megabytes in use on the way to the refusal."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(path, capacities=[1])
        return tracemalloc.get_traced_memory()[1] >> 20
    finally:
        tracemalloc.stop()


def test_a_large_file_is_not_read_to_its_end(tmp_path):
    with open(tmp_path / "a.txt", "wb") as file:
        file.truncate(8 * MAX_FILE_BYTES)
    assert refused(tmp_path / "a.txt", "larger than the limit") < 200


@pytest.mark.parametrize(
    ("name", "start", "unit"),
    [("a.csv", "weight\n", ";"), ("a.json", "[", "{"), ("a.txt", "1", "\n")],
)
def test_too_many_values_are_refused_before_they_are_built(tmp_path, name, start, unit):
    assert refused(save(tmp_path, start + unit * (MAX_VALUES + 1), name), "values") < 100


def test_a_table_is_no_wider_than_a_sheet(tmp_path):
    assert refused(save(tmp_path, "weight" + ",a" * 20_000), "16,384 columns") < 20


def test_a_count_at_the_top_allocates_nothing(tmp_path):
    assert refused(save(tmp_path, "1\n1000000000000\n5\n1 1\n", "a.txt"), "ends after") < 5


def test_a_zip_bomb_is_not_unpacked(tmp_path):
    assert refused(save_xml(tmp_path, "<row/>" * 5_000_000), "unpacks to more") < 20


def test_entities_are_not_expanded(tmp_path):
    path = save_xml(
        tmp_path, "<row><c><v>&a;</v></c></row>", prolog='<!DOCTYPE w [<!ENTITY a "1">]>'
    )
    assert refused(path, "damaged") < 20


def test_a_cell_in_the_last_row_and_column_allocates_no_grid(tmp_path):
    path = save_xml(tmp_path, '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')
    assert refused(path, "row 1048576, column 'weight': is empty") < 20
