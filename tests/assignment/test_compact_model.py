import numpy as np
import pytest

import bpmkp
from bpmkp.assignment.compact import try_compact
from tests.typed_problems import random_keys, typed_optimum, typed_search


def test_scip_alone_agrees_with_brute_force_on_every_key():
    for seed in range(400, 480):
        search = typed_search(random_keys(seed))
        try_compact(search, 1000)
        assert search.closed
        assert (None if search.solution is None else search.value) == typed_optimum(search.problem)


@pytest.mark.parametrize("scale", [1, 10**9])
def test_the_method_proves_every_key_at_any_scale(scale):
    for seed in range(500, 520):
        instance = random_keys(seed, scale)
        result = bpmkp.solve(instance, method="compact")
        assert result.status in ("optimal", "infeasible")
        assert result.objective == typed_optimum(typed_search(instance).problem)


def test_a_turn_does_not_trust_scip_with_large_numbers():
    search = typed_search(bpmkp.Instance([3, 2], [10**7 + 1, 10**7], [2 * 10**7]))
    try_compact(search, 1000)
    assert (search.value, search.bound) == (0, 5)


def test_a_turn_ends_when_its_effort_is_spent():
    weights = np.random.default_rng(0).integers(1000, 9000, 30)
    search = typed_search(
        bpmkp.Instance(weights, weights, [11_001, 12_002, 13_003, 14_004, 15_005])
    )
    try_compact(search, 5)
    assert not search.closed
    assert 0 < search.value < search.bound <= 65_015


def test_the_method_refuses_a_brancher_where_it_cannot_obey_it():
    instance = bpmkp.Instance([1, 1], [1, 1], [2], conflicts=[[0, 1]])
    with pytest.raises(bpmkp.InputError, match="no brancher"):
        bpmkp.solve(instance, method="compact", brancher="highest")
