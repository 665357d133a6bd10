import numpy as np
import pytest

from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack, break_item
from bpmkp.search.deadline import Deadline, Stopped

check = Deadline().check
CLASSES = ("uncorrelated", "weak", "strong", "inverse", "subset sum", "ceiling")


def draw(rng, kind, size, scale):
    weights = rng.integers(0, scale + 1, size)
    profits = {
        "uncorrelated": rng.integers(-scale // 4, scale + 1, size),
        "weak": weights + rng.integers(-scale // 10, scale // 10 + 1, size),
        "strong": weights + scale // 10,
        "inverse": weights - scale // 10,
        "subset sum": weights,
        "ceiling": -(-weights // 3) * 3,
    }[kind]
    return profits, weights


def pareto_optimum(profits, weights, capacity):
    loads = values = np.zeros(1, dtype=np.int64)
    for profit, weight in zip(profits, weights, strict=True):
        loads, values = np.append(loads, loads + weight), np.append(values, values + profit)
        order = np.lexsort((-values, loads))
        loads, values = loads[order], values[order]
        keep = (loads <= capacity) & np.append(
            True, values[1:] > np.maximum.accumulate(values)[:-1]
        )
        loads, values = loads[keep], values[keep]
    return values[-1]


def table_optimum(profits, weights, capacity):
    best = np.zeros(capacity + 1, dtype=np.int64)
    for profit, weight in zip(profits, weights, strict=True):
        if weight <= capacity:
            best[weight:] = np.maximum(best[weight:], best[: capacity + 1 - weight] + profit)
    return best[-1]


def assert_every_mode_agrees(profits, weights, capacity, optimum, most_states):
    for steps, states in ((None, 10**6), (None, most_states), (0, 10**6), (300, most_states)):
        mask, bound = bounded_knapsack(profits, weights, capacity, steps, check, states)
        assert weights[mask].sum() <= capacity
        assert profits[mask].sum() <= optimum <= bound
        assert steps is not None or profits[mask].sum() == bound


@pytest.mark.parametrize("kind", CLASSES)
def test_small_knapsacks_match_enumeration_at_every_scale(kind):
    rng = np.random.default_rng(0)
    for _ in range(250):
        size = rng.integers(15)
        profits, weights = draw(rng, kind, size, rng.choice([4, 30, 1000, 10**9, 2**53 // 16]))
        if size and rng.random() < 0.4:
            copies = rng.integers(min(size, 4), size=size)
            profits, weights = profits[copies], weights[copies]
        capacity = int(rng.integers(weights.sum() + 2))
        optimum = pareto_optimum(profits, weights, capacity)
        assert_every_mode_agrees(profits, weights, capacity, optimum, rng.integers(4))


@pytest.mark.parametrize("kind", CLASSES)
def test_wide_cores_match_the_table(kind):
    rng = np.random.default_rng(1)
    for _ in range(25):
        profits, weights = draw(rng, kind, rng.integers(80, 250), rng.choice([20, 300]))
        weights = 2 * weights + (rng.random(len(weights)) < 0.01)
        capacity = int(rng.integers(weights.sum()))
        optimum = table_optimum(profits, weights, capacity)
        assert_every_mode_agrees(profits, weights, capacity, optimum, 10**6)


@pytest.mark.parametrize("kind", CLASSES[:5])
def test_many_items_take_few_steps_each(kind):
    profits, weights = draw(np.random.default_rng(2), kind, 50_000, 1000)
    mask, bound = bounded_knapsack(profits, weights, weights.sum() // 2, 100 * 50_000, check)
    assert profits[mask].sum() == bound


def test_subset_sum_with_large_weights_fills_exactly():
    weights = np.random.default_rng(3).integers(10**8, 10**9, 200)
    capacity = weights.sum() // 2
    assert weights[bounded_knapsack(weights, weights, capacity, None, check)[0]].sum() == capacity


def test_a_hard_knapsack_stops_at_the_deadline():
    weights = np.random.default_rng(4).integers(2**45, 2**46, 100)
    with pytest.raises(Stopped):
        bounded_knapsack(weights, weights, weights.sum() // 2, None, Deadline(0.01).check)


def test_break_item_tells_ratios_apart_that_floats_cannot():
    big = 2**50
    profits, weights = np.array([big + 2, big + 1, -1]), np.array([big + 1, big, 0])
    assert break_item(profits, weights, big + 1) == 0
    assert break_item(profits, weights, 5) == 1
    assert break_item(profits, weights, 2 * big + 1) is None
