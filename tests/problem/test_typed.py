"""The typed form accepts exactly the solutions that the user's data do, at the same value."""

import pickle
import random
from decimal import Decimal

import numpy as np
import pytest

from bpmkp import Instance, InvalidSolution, verify
from bpmkp.instance.instance import FIELDS, changed, exact
from bpmkp.instance.plan import Plan
from bpmkp.problem.merging import Merged
from bpmkp.problem.scaling import Scaling


def any_instance(rng):
    items, types = rng.randint(0, 5), rng.randint(1, 3)

    def column(size, *choices):
        return [rng.choice(choices) for _ in range(size)]

    def numbers(*choices):
        rows = [column(items, *choices) for _ in range(types)]
        return rows if rng.random() < 0.2 else rows[0]

    def lists():
        return [column(rng.randint(1, 3), *range(items)) for _ in range(2 * bool(items))]

    keys = {
        "costs": column(types, 0, 1),
        "cardinalities": column(types, 2, None),
        "quantities": column(items, 0, 1, 2, 3),
        "required": column(items, False, False, True),
        "counts": column(types, 0, 2, None),
        "resources": {"v": {"weights": numbers(0, 1.5), "capacities": column(types, 3, None)}},
        "spacing": 0.25,
        "allowed": column(items, None, None, [0], []),
        "conflicts": lists(),
        "categories": column(items, None, "a", "b"),
        "together": lists(),
    }
    chosen = {key: value for key, value in keys.items() if rng.random() < 0.4}
    return Instance(numbers(1, 2), numbers(1, 2), column(types, 4, 6), **chosen)


def any_plan(rng, problem):
    def load():
        items = rng.choices(range(problem.num_items), k=rng.randint(1, 3))
        return rng.randrange(problem.num_types), items, rng.choice([1, 1, 2])

    return Plan.of(load() for _ in range(rng.randint(0, 2) * bool(problem.num_items)))


def test_a_plan_is_a_solution_exactly_if_verify_accepts_it():
    rng, accepted = random.Random(0), 0
    for _ in range(500):
        instance = any_instance(rng)
        scaling = Scaling.of(instance)
        for plan in (any_plan(rng, scaling.typed) for _ in range(6)):
            if (plan.used(instance.num_knapsacks) > scaling.counts).any():
                continue
            knapsacks, types = scaling.listing(scaling.contents(plan))
            try:
                value = verify(instance, knapsacks, types)
            except InvalidSolution:
                assert not scaling.typed.is_solution(plan)
            else:
                accepted += 1
                assert scaling.typed.is_solution(plan)
                again = scaling.solution({"knapsacks": knapsacks, "types": types}, scaling.typed)
                assert scaling.typed.value(plan) == scaling.typed.value(again) == value
    assert accepted > 500


def test_a_plan_of_the_merged_problem_is_one_of_the_whole_at_the_same_value():
    rng, smaller = random.Random(1), 0
    for _ in range(500):
        whole = Scaling.of(any_instance(rng)).typed
        merged = Merged.of(whole)
        for _ in range(6 * bool(merged.problem.num_types)):
            plan = any_plan(rng, merged.problem)
            if merged.problem.holds(plan):
                restored = merged.restore(plan)
                smaller += merged.problem.num_items < np.count_nonzero(whole.quantities)
                assert whole.holds(restored)
                assert whole.value(restored) == merged.problem.value(merged.project(restored))
                assert whole.value(restored) == merged.problem.value(plan)
    assert smaller > 50


def test_a_load_that_repeats_is_split_only_where_a_member_runs_out():
    instance = Instance(1, [2, 2], [6, 6], quantities=[1000, 2000], counts=[400, 600])
    merged = Merged.of(Scaling.of(instance).typed)
    restored = merged.restore(Plan.of([(0, [0, 0, 0], 1000)]))
    assert [(kind, items.tolist(), times) for kind, items, times in restored] == [
        (0, [0, 0, 0], 333),
        (0, [0, 1, 1], 1),
        (0, [1, 1, 1], 66),
        (1, [1, 1, 1], 600),
    ]


@pytest.mark.parametrize(
    ("keys", "knapsacks", "message"),
    [
        ({"spacing": 4}, [[0, 1], []], "a weight of 6 with the spacing, over its capacity of 5"),
        ({"resources": {"volume": {"weights": 2, "capacities": 3}}}, [[0, 1], []], "a volume of 4"),
        ({"allowed": [[1], None]}, [[0], []], "item 0, which is not allowed"),
        ({"conflicts": [[0, 1]]}, [[0, 1], []], "item 0 and item 1, which are in conflict"),
        ({"conflicts": [[0, 0]], "quantities": 2}, [[0, 0], []], "two copies of item 0"),
        ({"categories": ["a", "b"]}, [[0, 1], []], "different categories"),
        ({"together": [[0, 1]]}, [[0], [1]], "must stay together"),
        ({"together": [[0]], "quantities": 2}, [[0], []], "copies of item 0 must stay together"),
        ({"counts": [1, 1]}, [[0], [1]], "give the solution's types"),
    ],
)
def test_verify_names_the_rule_that_is_broken(keys, knapsacks, message):
    with pytest.raises(InvalidSolution, match=message):
        verify(Instance([1, 1], [1, 1], [5, 5], **keys), knapsacks)


def test_verify_counts_the_knapsacks_of_each_type():
    instance = Instance(1, [1], [5, 5], quantities=3, counts=[2, None])
    assert verify(instance, [[0], [0], [0], []], [0, 0, 1, 0]) == 3
    with pytest.raises(InvalidSolution, match="type 0 is used 3 times, but its count is 2"):
        verify(instance, [[0], [0], [0]], [0, 0, 0])


def test_a_changed_or_pickled_instance_keeps_every_other_key():
    rng = random.Random(2)
    for instance in (any_instance(rng) for _ in range(100)):
        for twin in (changed(instance), pickle.loads(pickle.dumps(instance))):
            for field in FIELDS:
                np.testing.assert_equal(getattr(twin, field), getattr(instance, field))
    long = Decimal("0.10000000000000000001")
    assert exact(changed(Instance([1], [long], [1]), costs=1), "weights")[0] == long
