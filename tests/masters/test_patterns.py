"""The parts of the pattern master, against enumeration."""

import itertools

import numpy as np

import bpmkp
from bpmkp.instance.plan import Plan
from bpmkp.masters.patterns.costs import ReachableValues
from bpmkp.masters.patterns.decisions import Apart, Into, OutOf, Subproblem, Together
from bpmkp.masters.patterns.store import Store
from bpmkp.problem.scaling import Scaling

TAG = 4
DECISIONS = (
    Apart(0, 0),
    Together(TAG, 0),
    Together(TAG, 1),
    Apart(1, 2),
    OutOf(2, 0),
    Together(TAG + 1, 2),
    Together(TAG + 1, 3),
    Into(TAG + 1, 1),
)


def test_a_column_is_barred_exactly_if_pricing_could_not_give_it():
    instance = bpmkp.Instance(1, [1] * 4, [5, 5], quantities=[3, 2, 2, 1], counts=3)
    root = Scaling.of(instance).typed
    for depth in range(len(DECISIONS) + 1):
        subproblem, store = Subproblem.of(root, DECISIONS[:depth]), Store()
        items = range(subproblem.problem.num_items)
        loads = [
            (kind, load)
            for size in range(1, 7)
            for load in itertools.combinations_with_replacement(items, size)
            for kind in (0, 1)
        ]
        priced = {
            (kind, subproblem.expanded(list(load)))
            for kind, load in loads
            if len(load) <= 5 and subproblem.problem.holds(Plan.of([(kind, load, 1)]))
        }
        for kind, load in loads:
            counts = np.bincount(load, minlength=6)
            if (counts <= [3, 2, 2, 1, 1, 1]).all() and counts[:TAG].sum() <= 5:
                store.append(kind, load)
        barred = store.barred(DECISIONS[:depth], root.quantities)
        admitted = {key for key, out in zip(store.patterns, barred, strict=True) if not out}
        assert admitted == {key for key in priced if len(key[1]) <= 6}


def test_a_bound_is_rounded_to_what_some_knapsacks_cost():
    instance = bpmkp.Instance([2], [1], [9, 9], [6, 10], quantities=5, required=True, counts=[2, 5])
    values = {10 - 6 * few - 10 * more for few in range(3) for more in range(6)}
    reachable = ReachableValues(Scaling.of(instance).typed)
    for bound in range(min(values), 11):
        assert reachable.below(bound) == max(value for value in values if value <= bound)


def test_the_search_does_not_grow_with_the_quantities():
    def work(factor):
        quantities = [factor * each for each in (97, 610, 395, 211)]
        instance = bpmkp.Instance(0, [45, 36, 31, 14], [100], quantities=quantities, counts=[None])
        result = bpmkp.pack(instance)
        assert result.status == "optimal"
        return result.cost, result.stats["columns"] + result.stats["nodes"]

    (few, little), (many, much) = work(1), work(100)
    assert (few, many) == (453, 45225)  # Chvátal, Linear Programming, chapter 13: the LP has 452.25
    assert much <= 2 * little + 10


def test_each_category_is_counted_in_whole_knapsacks():
    instance = bpmkp.Instance(
        0, [740, 330, 1710, 1110], [4000], quantities=[16, 2, 8, 10], categories=[2, 0, 0, 0]
    )
    result = bpmkp.pack(instance, unlimited=True)
    assert (result.status, result.cost) == ("optimal", 11)
    assert result.stats["nodes"] < 20
