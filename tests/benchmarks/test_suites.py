import pytest

from benchmarks.suites import GENERATED

SIZES = {
    "dellamico-like": 2100,
    "dellamico-like-x1000": 2100,
    "fcmkp-large": 270,
    "fcmkp-small": 180,
    "kmkp": 150,
    "quantities": 10,
    "variants": 10,
    "million": 4,
}


@pytest.mark.parametrize("suite", GENERATED)
def test_every_group_can_be_drawn_at_its_size(suite):
    assert len({case.name for case in GENERATED[suite](None)}) == SIZES[suite]
    for case in GENERATED[suite]([77]):
        instance = case.load()
        assert (case.seed, case.size) == (77, f"{instance.num_items}/{instance.num_knapsacks}")


def test_the_copies_fill_their_knapsacks_twice():
    for case in GENERATED["quantities"]([1]):
        instance = case.load()
        total = instance.weights @ instance.quantities
        assert 2 * instance.capacities.sum() == pytest.approx(total, rel=1e-3)
