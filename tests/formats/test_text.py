from fractions import Fraction

import pytest

from bpmkp import InputError, read, solve
from bpmkp.instance.instance import exact
from tests.formats.files import fields, save

CLEAN = "2\n3\n10\n12\n4\t7\n5\t8.5\n6\t9\n"
EXPECTED = {"profits": [7, 8.5, 9], "weights": [4, 5, 6], "capacities": [10, 12]}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \n\n  "),
        CLEAN.replace("\t", "\u00a0"),
        "# weight, profit\n" + CLEAN.replace("\n", " // remark\n") + "% end",
        "2 3\n10 12\n4 7\n5 85e-1\n6.0 +9",
        " ".join(CLEAN.split()),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
    ],
)
def test_each_form_reads_as_the_clean_file(tmp_path, content):
    assert fields(read(save(tmp_path, content, "a.txt"))) == EXPECTED


@pytest.mark.parametrize("solution", ["", "1 0 1\n"])
def test_pisinger_gives_the_profit_first(tmp_path, solution):
    path = save(tmp_path, f"3 10\n7 4\n8.5 5\n9 6\n{solution}", "a.txt")
    assert fields(read(path)) == EXPECTED | {"capacities": [10]}
    assert fields(read(path, capacities=[10, 12])) == EXPECTED


def test_a_file_that_reads_both_ways_needs_its_format(tmp_path):
    path = save(tmp_path, "2 1\n10 12\n4 7\n", "a.txt")
    with pytest.raises(InputError, match="--format dellamico or --format pisinger"):
        read(path)
    assert read(path, format="dellamico").weights.tolist() == [4]
    assert read(path, format="pisinger").weights.tolist() == [12, 7]


def test_long_numbers_keep_every_digit(tmp_path):
    path = save(tmp_path, "1\n1\n9007199254740991\n0.30000000000000000001 1\n", "a.txt")
    assert read(path).capacities[0] == 2**53 - 1
    assert exact(read(path), "weights")[0] == Fraction("0.30000000000000000001")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2\n3\n10\n12\n4 7\n5 8\n", "line 6: the file ends after 2 of 3 items"),
        ("2\n3\n10\n", "line 3: the file ends after 1 of 2 capacities"),
        ("2\n3\n10\n12\n4 7\n5\n6 9 1\n", "line 6: expected two numbers"),
        ("2\n3\n10\n12\n4 7\n5 x\n6 9\n", "line 6: 'x' is not a number"),
        ("2\n3\n10\n12\n4 7\n5 nan\n6 9\n", "line 6: 'nan' is not a number"),
        ("2\n3\n10\n12\n4 7\n-5 8\n6 9\n", "line 6: the weight is -5"),
        ("2\n1\n10\n12\n4 7\n5 8\n", "line 6: there is more after the 1 items"),
        ("2.5\n1\n", "line 1: '2.5' cannot be the count of knapsacks"),
        ("3 10\n7 4\n8 5\n", "line 3: the file ends after 2 of 3 items"),
        ("1\n1000000000000\n10\n4 7\n", "ends after 1 of 1,000,000,000,000 items"),
        ("2 3 0\n1 2\n4 5\n7 8\n3 3\n10 10 10\n", "add --format mknap"),
        ("2\n" + "3 2 0\n1 2 3\n4 5 6\n7 8 9\n10 10\n" * 2, "2 multidimensional"),
        (" \n", "is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not text"),
        (b"\x1f\x8b\x08", "compressed"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=f"a.txt.*{message}"):
        read(save(tmp_path, content, "a.txt"))


def test_what_is_no_file_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent", "a\0b", 3):
        with pytest.raises(InputError, match=r"cannot be read|must be text"):
            read(path)


def test_an_mknap_file_is_one_knapsack_with_several_limits(tmp_path):
    content = "3 2 99\n1 2 3\n4 5 6\n7 8 9\n11 16\n"
    with pytest.warns(UserWarning, match="read as OR-Library's mknap"):
        found = read(save(tmp_path, content, "a.txt"))
    for instance in found, read(save(tmp_path, "1\n" + content, "b.txt"), format="mknap"):
        assert (instance.profits.tolist(), instance.weights.tolist()) == ([1, 2, 3], [4, 5, 6])
        assert solve(instance).objective == 4  # the second limit forbids the items worth 5
