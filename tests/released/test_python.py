"""The released names and arguments, by position and by keyword."""

import inspect
import math
import pickle
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import bpmkp
from bpmkp.compat import solve_multiple_knapsack

NAMES = """Instance read generate solve Result Status Progress verify upper_bounds InputError
InvalidSolution RoundingWarning Pricer Shortcut Brancher Candidate Heuristic Node"""
SMALL = [9, 8, 6, 5], [4, 4, 3, 3], [8, 3]
COLUMNS = {
    "profits": [9, 8, -1, 5],
    "weights": [4, 4, 3, 3],
    "capacities": [8, 7],
    "costs": [1, 2],
    "cardinalities": [2, 1],
    "quantities": [2, 1, 1, 1],
    "required": [False, False, True, False],
    "item_names": ["a", "b", "c", "d"],
    "knapsack_names": ["x", "y"],
}


def test_the_names_are_exported():
    assert set(NAMES.split()) <= set(bpmkp.__all__) & set(dir(bpmkp))
    assert issubclass(bpmkp.InputError, ValueError)
    assert issubclass(bpmkp.InvalidSolution, ValueError)
    for name in ("OPTIMAL", "FEASIBLE", "INFEASIBLE", "UNKNOWN"):
        assert getattr(bpmkp.Status, name) == name.lower()


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (bpmkp.Instance, " ".join(COLUMNS), ""),
        (
            bpmkp.solve,
            "instance",
            "time_limit gap method seed pricer brancher heuristics start progress shortcuts "
            "max_backtracks",
        ),
        (bpmkp.read, "path", "format capacities knapsacks columns sheets decimal totals encoding"),
        (bpmkp.generate, "family", "items knapsacks seed"),
        (bpmkp.verify, "instance knapsacks", ""),
        (bpmkp.upper_bounds, "instance time_limit", ""),
        (solve_multiple_knapsack, "profits weights capacities method method_kwargs verbose", ""),
        (bpmkp.Pricer().allows, "knapsack items", ""),
        (bpmkp.Pricer().best_pattern, "knapsack values", ""),
        (bpmkp.Pricer().best_within, "knapsack values sizes room", ""),
    ],
)
def test_arguments_keep_their_names_and_places(function, positional, keywords):
    signature, names = inspect.signature(function), positional.split()
    assert signature.bind_partial(*names).arguments == {name: name for name in names}
    signature.bind(**dict.fromkeys(names + keywords.split()))


def test_an_instance_keeps_its_arguments_as_read_only_attributes():
    for instance in (bpmkp.Instance(*COLUMNS.values()), bpmkp.Instance(**COLUMNS)):
        copy = pickle.loads(pickle.dumps(instance))
        assert {name: list(getattr(copy, name)) for name in COLUMNS} == COLUMNS
        assert (copy.num_items, copy.num_knapsacks) == (4, 2)
        with pytest.raises(ValueError):
            instance.profits[0] = 1


def test_a_result_has_its_attributes():
    instance = bpmkp.Instance(*COLUMNS.values())
    result = pickle.loads(pickle.dumps(bpmkp.solve(instance)))
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 14, 14, 0)
    assert (result.method, result.stopped_by) == ("auto", None)
    assert bpmkp.verify(result.instance, result.knapsacks) == 14
    assert list(result.loads) == [instance.weights[each].sum() for each in result.knapsacks]
    assert list(result.unpacked) == [1, 3]
    assert result.seconds >= 0
    assert {"nodes", "columns", "no_goods", "packings"} <= set(result.stats)
    keys = "status objective bound gap knapsacks seconds method stopped_by stats"
    assert set(keys.split()) <= set(result.to_dict())


def test_an_empty_knapsack_keeps_its_place():
    result = bpmkp.solve(bpmkp.Instance([5], [4], [1, 4, 1, 1]))
    assert result.knapsacks == [[], [0], [], []]


def test_an_infeasible_result_has_no_values():
    instance = bpmkp.Instance([1, 1], [3, 3], [4], required=[True, True])
    result = bpmkp.solve(instance)
    assert result.status == "infeasible"
    assert {result.objective, result.bound, result.gap, result.knapsacks, result.loads} == {None}
    assert -math.inf in bpmkp.upper_bounds(instance, 60).values()


def test_no_cardinality_is_none_or_nan_and_decimals_are_exact():
    for none in (None, math.nan):
        instance = bpmkp.Instance([1, Decimal("0.5")], [0.1, 0.2], np.array([0.3]), None, [none])
        assert bpmkp.solve(instance).objective == 1.5


def test_long_decimals_are_rounded_with_a_warning():
    instance = bpmkp.Instance([math.pi * 1000, 1 / 3], [1, 1], [1])
    with pytest.warns(bpmkp.RoundingWarning):
        assert bpmkp.solve(instance).knapsacks == [[0]]


def test_solve_takes_all_its_arguments():
    states = []
    result = bpmkp.solve(
        bpmkp.Instance(*SMALL), time_limit=600, gap=0, method="auto", seed=3, pricer="table",
        brancher="pseudo-cost", heuristics=["greedy"], start=[[0], [2]], progress=states.append,
        shortcuts=False, max_backtracks=None,
    )  # fmt: skip
    last = states[-1]
    assert isinstance(last, bpmkp.Progress) and last.seconds >= 0 and last.nodes >= 0
    assert (result.objective, last.objective, last.bound, last.gap) == (23, 23, 23, 0)


def test_a_limit_says_that_it_stopped_the_solve():
    instance = bpmkp.read("fk.txt")
    for limit, reason in (({"time_limit": 0}, "time_limit"), ({"gap": 1}, "gap")):
        result = bpmkp.solve(instance, **limit)
        assert result.stopped_by == reason and result.bound >= 3819


def test_bad_input_and_bad_solutions_raise_their_errors():
    instance = bpmkp.Instance(*SMALL)
    with pytest.raises(bpmkp.InputError):
        bpmkp.Instance([1], [-1], [1])
    with pytest.raises(bpmkp.InputError):
        bpmkp.solve(instance, start=[[0, 1, 2], []])
    with pytest.raises(bpmkp.InvalidSolution):
        bpmkp.verify(instance, [[0, 1, 2], []])


@pytest.mark.parametrize(
    ("file", "bounds"),
    [
        ("fk.txt", {"linear": 3951.324, "surrogate": 3901, "l1": 3819, "l2": 3819}),
        ("aslan.json", {"linear": 431.016, "surrogate": 485, "ub1": 475, "ub2": 500.8125}),
        ("yamada-takeoka.json", {"linear": 2097.584, "surrogate": 2013, "lagrangian": 2097.584}),
    ],
)
def test_the_bounds_keep_their_names_and_values(file, bounds):
    found = bpmkp.upper_bounds(bpmkp.read(file))
    assert {name: found[name] for name in bounds} == pytest.approx(bounds, abs=0.01)


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("small", {"correlation": "weak", "largest_weight": 100}),
        ("fk", {"correlation": "subset-sum", "largest_weight": 100}),
        ("similar", {"correlation": "strong", "largest_weight": 100}),
        ("dissimilar", {"correlation": "uncorrelated", "largest_weight": 100}),
        ("yamada-takeoka", {"correlation": "weak", "delta": 0.25}),
        ("aslan", {"profit_set": 2}),
    ],
)
def test_a_family_takes_its_options(family, options):
    instance = bpmkp.generate(family, items=30, knapsacks=3, seed=2, **options)
    assert (instance.num_items, instance.num_knapsacks) == (30, 3)


def test_read_takes_all_its_arguments():
    Path("a.dat").write_bytes(
        "name;Masse;profit\nŁ;1,250;3\nb;2;4\nTotal;3,250;7\n".encode("cp1250")
    )
    instance = bpmkp.read(
        "a.dat", format="csv", capacities=[3], knapsacks=None, columns={"weight": "Masse"},
        sheets=None, decimal="comma", totals="skip", encoding="cp1250",
    )  # fmt: skip
    assert (list(instance.weights), list(instance.item_names)) == ([1.25, 2], ["Ł", "b"])


@pytest.mark.parametrize(
    "arguments", [(), ("mthm", {"call_stack": 1}, False), ("mtm", {"max_backtracks": -1}, True)]
)
def test_the_stand_in_labels_each_item(arguments):
    assert solve_multiple_knapsack(*SMALL, *arguments).tolist() == [1, 1, 2, 0]
