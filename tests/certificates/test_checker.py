"""The checker by itself, on proofs that are written out."""

import copy
import itertools
import json
import random
from pathlib import Path

import pytest

import bpmkp
from benchmarks.mutations import trials
from bpmkp.certificates import checker
from bpmkp.certificates.checker import Budget, Decision, InvalidProof, Leaf, Problem

FOLDER = Path(__file__).parent
# All three items would fit the knapsacks as one, but each knapsack holds only one.
THREE = {"profits": [5, 5, 5], "weights": [4, 4, 4], "capacities": [6, 6]}
PROOF = {
    "format_version": 1,
    "bound": 10,
    "knapsacks": [[0], [1]],
    "types": [0, 1],
    "tree": [
        {"items": [0], "at_most": 0},
        {"scale": 1, "split_prices": [1]},
        {"scale": 1, "split_prices": [0], "item_prices": [1, 1, 1]},
    ],
}


def test_a_proof_written_by_hand_holds():
    assert checker.check(Problem(THREE), PROOF) == checker.Proven(10, 10)


def test_the_proof_in_the_manual_holds():
    page = (FOLDER.parent.parent / "docs" / "certificates.md").read_text("utf-8")
    proof = checker.parsed(page.split("```json")[1].split("```")[0].encode())
    assert checker.check(Problem(THREE | {"profits": [5, 5, 7]}), proof).bound == 12


def test_a_file_of_version_1_still_holds():
    proven = bpmkp.check_certificate(bpmkp.read(FOLDER / "instance.json"), FOLDER / "proof-1.json")
    assert proven.bound == proven.value == 222


def test_no_false_claim_is_accepted_among_mutants():
    tally, faults = trials(600, seed=1)
    assert faults == []
    assert tally["false claims refused"] > 150 and tally["true claims accepted"] > 50


@pytest.mark.parametrize("largest", [6, 10**6, 10**30])
def test_the_best_loads_are_those_of_brute_force(largest):
    rng = random.Random(largest)
    for _ in range(100):
        goods = [
            (rng.randint(-2, largest), rng.randint(0, largest), rng.randint(0, 3)) for _ in range(4)
        ]
        rooms = [rng.randint(0, 3 * largest) for _ in range(3)]
        cardinality = rng.choice((rng.randint(0, 6), 12))
        loads = [
            [sum(k * good[part] for k, good in zip(copies, goods, strict=True)) for part in (0, 1)]
            for copies in itertools.product(*(range(good[2] + 1) for good in goods))
            if sum(copies) <= cardinality
        ]
        best = [max(worth for worth, weight in loads if weight <= room) for room in rooms]
        assert checker.best_loads(goods, rooms, cardinality, Budget()) == best
        if cardinality == 12:
            gainful = [good for good in goods if good[0] > 0]
            assert [checker.best_pooled(gainful, room, Budget()) for room in rooms] == best


def plans_of(problem):
    """Every plan of items with one copy, in knapsacks with a count of 1, and its value."""
    n, types = len(problem.most), list(range(len(problem.counts)))
    for places in itertools.product([None, *types], repeat=n):
        plan = [[j for j in range(n) if places[j] == i] for i in types]
        try:
            yield plan, problem.value(plan, types) / problem.unit
        except InvalidProof:
            continue


def keeps(plan, decision):
    loads = [load for i, load in enumerate(plan) if decision.types is None or i in decision.types]
    if decision.items is None:
        return decision.sign * sum(map(bool, loads)) <= decision.limit
    count = sum(j in decision.items for load in loads for j in load)
    return decision.sign * count <= decision.limit


def test_any_prices_bound_every_plan_of_their_leaf():
    rng, tight = random.Random(0), 0

    def numbers(count, top):
        return [rng.randint(0, top) for _ in range(count)]

    def some(count):
        return rng.choice([None, rng.sample(range(count), rng.randint(0, count))])

    for _ in range(60):
        keys = {"profits": numbers(4, 5), "weights": numbers(4, 4), "capacities": numbers(2, 6)}
        keys |= {"costs": numbers(2, 2), "cardinalities": numbers(2, 4)}
        problem = Problem(keys | {"required": [rng.random() < 0.2 for _ in range(4)]})
        plans = list(plans_of(problem))
        for _ in range(40):
            limits = [rng.randint(-2, 1) for _ in range(2)]
            path = tuple(Decision(some(4), some(2), 1 if k >= 0 else -1, k) for k in limits)
            scale, rate = numbers(2, 1)
            leaf = Leaf(path, scale, numbers(2, 2), rate, numbers(4, 3), rng.random() < 0.5)
            ceiling = leaf.ceiling(problem, Budget())
            values = [scale * v for plan, v in plans if all(keeps(plan, each) for each in path)]
            assert all(value <= ceiling for value in values)
            tight += ceiling in values
    assert tight > 0


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"format_version": 2}, "format_version is 2"),
        ({"bound": 9}, "worth more than the bound"),
        ({"bound": 9, "knapsacks": None}, "leaf 0 does not prove"),
        ({"bound": None, "knapsacks": None}, "leaf 0 does not prove"),
        ({"bound": "10"}, "must be a number"),
        ({"knapsacks": [[0, 1], []]}, "knapsack 0 is too heavy"),
        ({"knapsacks": [[0], [0]]}, "packs item 0 2 times"),
        ({"knapsacks": [[0], [-1]]}, "whole numbers from 0"),
        ({"types": [0, 0]}, "too many knapsacks of type 0"),
        ({"tree": []}, "ends before"),
        ({"tree": PROOF["tree"][:2]}, "ends before"),
        ({"tree": PROOF["tree"] * 2}, "node 3 .* after the tree's end"),
        ({"tree": [{"scale": -1}]}, "whole numbers from 0"),
        ({"tree": [{"scale": 1, "cuts": []}]}, "a key that no leaf has"),
        ({"tree": [{"scale": 1, "item_prices": [5]}]}, "1 item prices for 3 items"),
        ({"tree": [{"items": [0, 0], "at_most": 0}]}, "twice"),
        ({"tree": [{"at_most": 0}] * 2000}, "below 1000 splits"),
    ],
)
def test_a_damaged_proof_is_refused_with_its_cause(change, complaint):
    with pytest.raises(InvalidProof, match=complaint):
        checker.check(Problem(THREE), copy.deepcopy(PROOF) | change)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "not valid JSON"),
        (json.dumps(PROOF).encode()[:-9], "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
        (b"[]", "must be a JSON object"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"bound": 1e999999999}', "too long"),
        (b'{"bound": ' + b"9" * 5000 + b"}", "too long"),
        (b'{"bound": 1, "bound": 2}', "a key twice"),
        (b" " * (checker.MOST_BYTES + 1), "larger than 16 MiB"),
    ],
    ids=range(9),
)
def test_a_damaged_file_is_refused_with_its_cause(content, complaint):
    with pytest.raises(InvalidProof, match=complaint):
        checker.parsed(content)


def test_a_bound_below_0_does_not_show_that_there_is_no_plan():
    problem = Problem({"profits": [-1], "weights": [1], "capacities": [1], "required": [True]})
    proof = PROOF | {"bound": -1, "knapsacks": None, "tree": [{"scale": 1}]}
    assert checker.check(problem, proof).bound == -1
    with pytest.raises(InvalidProof, match="does not prove"):
        checker.check(problem, proof | {"bound": None})


def test_a_proof_that_is_too_much_work_is_refused(monkeypatch):
    sizes = [2**k + 2**40 for k in range(30)]
    problem = Problem({"profits": sizes, "weights": sizes, "capacities": [2**44]})
    proof = PROOF | {"knapsacks": None, "tree": [{"scale": 1, "pooled": True}]}
    monkeypatch.setattr(checker, "MOST_STATES", 1000)
    with pytest.raises(InvalidProof, match="more than 1,000 states"):
        checker.check(problem, proof)
    monkeypatch.setattr(checker, "MOST_STEPS", 1000)
    with pytest.raises(InvalidProof, match="more than 1,000 steps"):
        checker.check(Problem(THREE), PROOF)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"a_later_key": [1, 2]}, "a_later_key"),
        ({"spacing": [1, 2]}, "a spacing per knapsack"),
        ({"weights": [[4, 4, 4], [1, 1, 1]]}, "a matrix of weights"),
    ],
)
def test_what_the_checker_does_not_know_is_named(keys, named):
    with pytest.raises(InvalidProof, match=f"do not cover {named}"):
        Problem(THREE | keys)
