import numpy as np
import pytest

from bpmkp import InputError
from bpmkp.generate.families import FAMILIES, generate


def span(values):
    return values.min(), values.max()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_seed_fixes_the_instance(family):
    first, again, other = (generate(family, items=50, knapsacks=4, seed=s) for s in (1, 1, 2))
    assert (first.num_items, first.num_knapsacks) == (50, 4)
    for field in ("profits", "weights", "capacities"):
        assert getattr(first, field).tolist() == getattr(again, field).tolist()
        assert getattr(first, field).tolist() != getattr(other, field).tolist()


@pytest.mark.parametrize(
    ("family", "options", "weights", "slope", "rest"),
    [
        ("small", {}, (1, 1000), 0, (1, 1000)),
        ("small", {"correlation": "weak"}, (1, 1000), 0.6, (1, 400)),
        ("small", {"correlation": "strong"}, (1, 1000), 1, (400, 400)),
        ("fk", {}, (10, 1000), 0, (1, 1000)),
        ("fk", {"correlation": "weak"}, (10, 1000), 1, (-100, 100)),
        ("fk", {"correlation": "strong"}, (10, 1000), 1, (10, 10)),
        ("fk", {"correlation": "subset-sum"}, (10, 1000), 1, (0, 0)),
        ("fk", {"correlation": "strong", "largest_weight": 2000}, (20, 2000), 1, (20, 20)),
        ("similar", {}, (10, 100), 0, (10, 100)),
        ("dissimilar", {"correlation": "strong", "largest_weight": 1000}, (1, 1000), 1, (100, 100)),
        ("yamada-takeoka", {"correlation": "weak"}, (1, 1000), 1, (0, 200)),
        ("yamada-takeoka", {"correlation": "strong"}, (1, 1000), 1, (20, 20)),
        ("aslan", {}, (10, 100), 0, (10, 100)),
        ("aslan", {"profit_set": 2}, (10, 100), 0, (10, 250)),
    ],
)
def test_items_span_the_published_ranges(family, options, weights, slope, rest):
    instance = generate(family, items=40_000, knapsacks=5, **options)
    assert span(instance.weights) == weights
    assert span(instance.profits - np.floor(slope * instance.weights + 1e-9)) == rest
    assert instance.profits.min() >= 1


@pytest.mark.parametrize(
    ("family", "items", "knapsacks"), [("fk", 300, 150), ("similar", 25, 4), ("dissimilar", 100, 8)]
)
@pytest.mark.parametrize("seed", range(5))
def test_regular_instances_hold_half_the_weight(family, items, knapsacks, seed):
    instance = generate(family, items=items, knapsacks=knapsacks, seed=seed)
    weights, capacities = instance.weights, instance.capacities
    assert capacities.sum() == weights.sum() // 2
    assert weights.min() <= capacities.min() and weights.max() <= capacities.max()
    if family != "dissimilar":
        assert abs(capacities[:-1] - weights.sum() / knapsacks / 2).max() <= (
            weights.sum() / knapsacks / 10 + 1
        )


def test_small_capacities_fall_and_lose_under_a_unit_each():
    instance = generate("small", items=40, knapsacks=20)
    assert (np.diff(instance.capacities) <= 0).all()
    assert 0 <= instance.weights.sum() / 2 - instance.capacities.sum() < 20


def test_costs_follow_capacities_that_hold_the_share_delta():
    instance = generate("yamada-takeoka", items=8000, knapsacks=50, delta=0.25)
    assert 0 <= 1_000_000 - instance.capacities.sum() < 50
    assert (abs(instance.costs - instance.capacities) <= instance.capacities / 2 + 1).all()


def test_cardinalities_stay_under_the_items_per_knapsack():
    instance = generate("aslan", items=1000, knapsacks=200)
    assert span(instance.cardinalities) == (1, 4)
    assert instance.capacities.min() == instance.weights.min()


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("fkk", {}, "did you mean 'fk'"),
        ("fk", {"items": 0}, "items must be a whole number from 1"),
        ("fk", {"items": 10**12}, "to 10,000,000"),
        ("fk", {"knapsacks": 2.5}, "knapsacks must be a whole number"),
        ("fk", {"seed": -1}, "seed must be"),
        ("fk", {"delta": 0.5}, "but not delta"),
        ("fk", {"items": 1}, "more items or fewer knapsacks"),
        ("fk", {"items": 10**7, "largest_weight": 10**12}, "more than 2\\^53"),
        ("small", {"correlation": "subset-sum"}, "unknown correlation"),
        ("yamada-takeoka", {"delta": float("nan")}, "delta must be a number from 0 to 1"),
        ("aslan", {"profit_set": 3}, "from 1 to 2"),
    ],
)
def test_bad_options_are_refused_by_name(family, arguments, message):
    with pytest.raises(InputError, match=message):
        generate(family, **{"items": 20, "knapsacks": 2, **arguments})
