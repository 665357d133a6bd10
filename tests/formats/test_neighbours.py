import pytest

import bpmkp
from bpmkp.instance.instance import NO_LIMIT, exact

ASSIGNMENT = "2 3\n1 2 3\n4 5 6\n7 8 9\n1 1 2\n10 3\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, format, name="file.txt"):
        (tmp_path / name).write_text(text)
        return bpmkp.read(tmp_path / name, format=format)

    return read_text


@pytest.mark.parametrize(
    ("text", "weights", "quantities"),
    [
        ("3\n10\n6\n4\n4\n", [6, 4, 4], [1, 1, 1]),
        ("3 10\n6 4 4\n", [6, 4, 4], [1, 1, 1]),
        ("2\r\n10\r\n6\t1\r\n4\t2\r\n", [6, 4], [1, 2]),
        ("1\n10\n2.5 4 # a comment\n", [2.5], [4]),
        ("0\n10\n", [], []),
    ],
)
def test_both_layouts_of_bpplib_ask_for_the_fewest_bins(read, text, weights, quantities):
    instance = read(text, "bpp")
    assert (instance.weights.tolist(), instance.quantities.tolist()) == (weights, quantities)
    assert (instance.capacities.tolist(), instance.costs.tolist()) == ([10], [1])
    assert instance.counts.tolist() == [NO_LIMIT]
    assert instance.required.all() and not instance.profits.any()


@pytest.mark.parametrize(("format", "name"), [("vbp", "file.txt"), (None, "file.vbp")])
def test_each_further_dimension_is_a_resource(read, format, name):
    instance = read("3\n10 20 30\n2\n1 2 3 4\n5 6 7 8\n", format, name)
    assert (instance.weights.tolist(), instance.quantities.tolist()) == ([1, 5], [4, 8])
    further = {
        name: (each["weights"].tolist(), each["capacities"].tolist())
        for name, each in instance.resources.items()
    }
    assert further == {"dimension 2": ([2, 6], [20]), "dimension 3": ([3, 7], [30])}


@pytest.mark.parametrize("text", [ASSIGNMENT, "1\n" + ASSIGNMENT, " ".join(ASSIGNMENT.split())])
def test_an_assignment_is_a_minimisation_of_required_items(read, text):
    instance = read(text, "gap")
    assert instance.profits.tolist() == [[-1, -2, -3], [-4, -5, -6]]
    assert instance.weights.tolist() == [[7, 8, 9], [1, 1, 2]]
    assert bpmkp.verify(instance, [[2], [0, 1]]) == -12
    assert instance.capacities.tolist() == [10, 3] and instance.required.all()


def test_a_long_cost_keeps_every_digit(read):
    cost = "0." + "123456789" * 4
    assert str(exact(read(f"1 1 {cost} 1 1", "gap"), "profits").tolist()[0]) == f"-{cost}"


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("bpp", "4\n10\n6 1\n4 2\n", "line 4: the file ends after 2 of 4 items"),
        ("bpp", "2\n10\n6\n1\n4\n2\n", "line 5: there is more after the 2 items"),
        ("bpp", "3\n10\n6 1\n4\n3 1\n", "line 4: expected two numbers, a weight and a demand"),
        ("bpp", "4\n10\n6\n4 2\n3\n", "line 4: expected one weight"),
        ("bpp", "1\n10\n6 1.5\n", "line 3: the demand is 1.5"),
        ("bpp", "1\n10\n-6\n", "line 3: the weight is -6"),
        ("vbp", "0\n0\n", "at least one dimension"),
        ("vbp", "9999999999\n10 10\n", "ends before the count of items"),
        ("vbp", "2\n10 10\n3\n1 2\n3 4\n5 6\n", "line 4: expected 3 numbers"),
        ("vbp", "2\n10 10\n1\n1 -2 1\n", "line 4: '-2' must not be negative"),
        ("vbp", "2\n10 10\n1\n1 1e30 1\n", "line 4: '1e30' is beyond 2^53"),
        ("gap", ASSIGNMENT[:-3], "ends after 13 of the 14 numbers of 2 agents and 3 jobs"),
        ("gap", ASSIGNMENT + "5\n", "line 7: there is more"),
        ("gap", "2\n" + 2 * ASSIGNMENT, "holds 2 assignment problems"),
        ("gap", ASSIGNMENT.replace("8", "-8"), "line 4: '-8' must not be negative"),
        (None, "3\n10\n6\n4\n4\n", "add --format bpp"),
        (None, "2\n10 20\n2\n1 2 3\n5 6 7\n", "add --format vbp"),
        (None, ASSIGNMENT, "add --format gap"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, format, text, message):
    with pytest.raises(bpmkp.InputError) as refusal:
        read(text, format)
    assert message in str(refusal.value)
