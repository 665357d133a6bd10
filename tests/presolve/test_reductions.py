from dataclasses import replace

import numpy as np
import pytest

import bpmkp
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.instance.features import Feature
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.packing.packer import Packer
from bpmkp.packing.stages.split import Split
from bpmkp.presolve.lifting import lift_capacities
from bpmkp.presolve.pegging import peg, peg_by_pooled_lp, pegs
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.primal.pooled_set import try_pooled
from tests.problems import problem_of, random_problem, search_of, solutions
from tests.typed_problems import listed_search


class Enumeration(Stage):
    features = Feature.named("cardinalities rule")

    def pack(self, problem, effort, seed, deadline):
        rows, _ = solutions(replace(problem, required=np.ones(problem.num_items, dtype=bool)))
        return Answer(Verdict.FITS, rows[0]) if len(rows) else Answer(Verdict.DOES_NOT_FIT)


PACKER = Packer([Split(), Enumeration()])


def reduce(search):
    return reduce_instance(search, PACKER, 1)


def pool(search):
    try_pooled(search, PACKER, 1)
    return search


@pytest.mark.parametrize(
    "steps",
    [
        [drop_useless], [lift_capacities], [peg], [peg_by_pooled_lp], [reduce], [pool],
        [drop_useless, lift_capacities, peg, reduce, drop_useless, pool, peg],
    ],
    ids=lambda steps: "-".join(step.__name__ for step in steps),
)  # fmt: skip
def test_presolve_keeps_the_optimum(steps):
    acted = 0
    for seed in range(500):
        problem = random_problem(seed, rule=seed % 8 == 0)
        rows, values = solutions(problem)
        top = search = search_of(problem)
        if len(rows) and seed % 2 and values.min() < values.max():
            top.offer(rows[np.argmax(np.where(values < values.max(), values, values.min()))])
        was_closed = top.closed
        for step in steps:
            search = step(search) or search
            assert len(rows) == 0 or top.bound >= values.max()
        acted += search is not top or top.closed != was_closed
        if not search.closed:
            inner, inner_values = solutions(search.problem)
            if len(inner):
                search.offer(inner[inner_values.argmax()])
            search.close()
        assert top.closed
        assert (None if top.solution is None else top.value) == max(values, default=None)
    assert acted > 80


def test_every_solution_worth_the_target_follows_the_pegs():
    pegged = np.zeros(4, dtype=int)
    for problem in map(random_problem, range(400)):
        rows, values = solutions(problem)
        for target in np.unique(values)[-2:]:
            fixed = pegs(problem, lagrangian(problem), target)
            pegged += [mask.sum() for mask in fixed]
            for row in rows[values >= target]:
                used = problem.counts(row) > 0
                assert (row[fixed.items_out] < 0).all() and (row[fixed.items_in] >= 0).all()
                assert not used[fixed.knapsacks_closed].any() and used[fixed.knapsacks_open].all()
    assert pegged.all()


def test_items_with_as_many_betters_as_there_are_places_go():
    problem = problem_of([5, 5, 5, 4, 9], [1, 1, 1, 2, 3], [6], cardinalities=np.array([2]))
    assert drop_useless(search_of(problem)).problem.item_ids.tolist() == [0, 1, 4]


def test_lifting_divides_and_lowers():
    problem = problem_of([1] * 3, [6, 10, 14], [15, 23, 29], cardinalities=np.array([3, 3, 1]))
    lifted = lift_capacities(search_of(problem)).problem
    assert (lifted.weights.tolist(), lifted.capacities.tolist()) == ([3, 5, 7], [7, 10, 7])


def test_reduction_finds_the_largest_prefix_that_packs():
    problem = problem_of([1] * 7, [3, 4, 6, 6, 9, 9, 9], [10, 4, 6, 7, 3])
    rest = reduce(search_of(problem)).problem
    assert (rest.weights.tolist(), rest.capacities.tolist()) == ([9, 9, 9], [10])


def test_of_equal_knapsacks_only_the_cheapest_stay_and_one_for_each_item_that_fits():
    instance = bpmkp.Instance([9] * 3, [2, 2, 7], [4] * 4 + [8] * 4, costs=[4, 1, 3, 2] * 2)
    left = drop_useless(listed_search(instance)).problem
    assert left.knapsack_ids.tolist() == [1, 3, 5, 6, 7]
