import bpmkp
from bpmkp.published.ikrm import fixed_items, reduce_by_ikrm
from bpmkp.published.mulknap import mulknap
from tests.brute_force import optimum, random_instance
from tests.textbook import search_of


def test_a_pair_of_items_dominates_a_third_that_neither_does_alone():
    search = search_of(bpmkp.Instance([10, 9, 15], [4, 5, 10], [13]))
    packed, excluded = fixed_items(search)
    assert packed.tolist() == [True, False, False]
    assert excluded.tolist() == [False, False, True]


def test_the_reduction_keeps_an_optimum():
    removed = 0
    for seed in range(200):
        instance = random_instance(seed, ["quantities"] * (seed % 2))
        search = search_of(instance)
        reduced = reduce_by_ikrm(search)
        problem = search.problem
        useful = (problem.profits > 0) & (problem.weights > 0)
        useful &= problem.weights <= problem.capacities.max()
        removed += max(0, useful.sum() - reduced.problem.num_items)
        mulknap(reduced)
        assert (search.closed, search.value) == (True, optimum(instance)), seed
    assert removed > 50
