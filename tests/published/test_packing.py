from collections import Counter
from functools import cache

import numpy as np
import pytest

import bpmkp
from bpmkp.packing.answer import Verdict
from bpmkp.problem.scaling import Scaling
from bpmkp.published.packing.annealing import Annealing
from bpmkp.published.packing.arc_flow import arc_flow
from bpmkp.published.packing.flow import Flow
from bpmkp.published.packing.reflect import reflect
from bpmkp.published.packing.set_packing import SetPacking
from bpmkp.published.packing.sizes import Sizes
from bpmkp.published.packing.stages import PUBLISHED_STAGES
from bpmkp.search.deadline import Deadline, Stopped

EFFORT = 10_000


def problem_of(weights, capacities):
    return Scaling.of(bpmkp.Instance([1] * len(weights), weights, capacities)).problem


def tight_problem(seed, items=8, knapsacks=3):
    """A random packing with a little slack, whose capacities are then shifted a little."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(items // 2, items + 1), rng.integers(1, knapsacks + 1)
    scale = rng.choice([5, 12, 60])
    weights = rng.integers(rng.choice([0, scale // 3]), scale, n) * rng.choice([1, 1, 2])
    capacities = np.bincount(rng.integers(0, m, n), weights, m).astype(int)
    shifts = rng.integers(-2, 3, m)
    capacities += shifts - np.roll(shifts, 1) + rng.integers(0, 2, m) * rng.choice([0, 1, 4])
    return problem_of(weights, np.maximum(capacities, 0))


@cache
def fits(weights, rooms):
    return not weights or any(
        fits(weights[1:], tuple(sorted((*rooms[:i], room - weights[0], *rooms[i + 1 :]))))
        for i, room in enumerate(rooms)
        if room >= weights[0]
    )


def verdict_of(stage, problem, effort=EFFORT):
    answer = stage.pack(problem, effort, 0, Deadline())
    if answer.verdict is Verdict.FITS:
        assert answer.assignment.min() >= 0
        assert problem.holds(answer.assignment)
    return answer.verdict


def verdicts_against_brute_force(stage):
    problems = [tight_problem(seed) for seed in range(150)]
    return Counter(
        (fits(tuple(p.weights.tolist()), tuple(p.capacities.tolist())), verdict_of(stage, p))
        for p in problems
    )


@pytest.mark.parametrize("graph", [arc_flow, reflect])
def test_each_graph_decides_as_brute_force_does(graph):
    seen = verdicts_against_brute_force(Flow([graph]))
    assert set(seen) == {(True, Verdict.FITS), (False, Verdict.DOES_NOT_FIT)}


@pytest.mark.parametrize(("stage", "share"), [(Annealing(), 0.95), (SetPacking(), 0.6)])
def test_the_heuristic_stages_find_most_packings_and_refute_none(stage, share):
    seen = verdicts_against_brute_force(stage)
    assert all(verdict is not Verdict.DOES_NOT_FIT for _, verdict in seen)
    found, missed = seen[True, Verdict.FITS], seen[True, Verdict.UNDECIDED]
    assert found >= share * (found + missed)


def test_reflect_agrees_with_arc_flow_on_larger_problems():
    verdicts = set()
    for seed in range(30):
        problem = tight_problem(seed, items=16, knapsacks=8)
        verdict = verdict_of(Flow([arc_flow]), problem)
        assert verdict_of(Flow([reflect]), problem) is verdict, seed
        verdicts.add(verdict)
    assert verdicts == {Verdict.FITS, Verdict.DOES_NOT_FIT}


def test_annealing_packs_what_the_greedy_alone_does_not():
    assert verdict_of(Annealing(), problem_of([5, 4, 4, 3, 2, 2], [10, 10])) is Verdict.FITS


@pytest.mark.parametrize(("items", "verdict"), [(10, Verdict.FITS), (11, Verdict.UNDECIDED)])
def test_set_packing_stops_at_five_items_to_a_knapsack(items, verdict):
    assert verdict_of(SetPacking(), problem_of([3] * items, [18, 18])) is verdict


def test_arcs_that_must_waste_more_than_the_slack_are_left_out():
    arcs = arc_flow(Sizes.of(problem_of([7, 6, 4, 3], [10, 10])), 100, Deadline())
    packing = {(arc.takes[0], arc.gives) for arc in arcs if arc.kinds}
    assert packing == {(0, 7), (7, 10), (0, 6), (6, 10)}


def test_huge_weights_leave_only_the_flow_undecided():
    weights = [10**9 + 7, 10**9 + 2, 10**9, 5]
    problem = problem_of(weights, [weights[0] + weights[2], weights[1] + 5])
    verdicts = [verdict_of(stage, problem) for stage in PUBLISHED_STAGES]
    assert verdicts == [Verdict.FITS, Verdict.FITS, Verdict.UNDECIDED]


def test_too_little_effort_is_undecided():
    weights = np.random.default_rng(0).integers(30, 100, 30)
    problem = problem_of(weights, weights.reshape(10, 3).sum(axis=1))
    assert {verdict_of(stage, problem, effort=1) for stage in PUBLISHED_STAGES} == {
        Verdict.UNDECIDED
    }


@pytest.mark.parametrize("stage", PUBLISHED_STAGES)
def test_a_passed_deadline_gives_no_answer(stage):
    with pytest.raises(Stopped):
        stage.pack(problem_of([5, 4, 4, 3, 2, 2], [10, 10]), EFFORT, 0, Deadline(0))
