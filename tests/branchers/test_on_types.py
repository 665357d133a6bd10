"""The branchers of `auto` serve the pattern master too."""

import pytest

import bpmkp
from tests.random_cases import Case

FEATURES = ("costs", "counts", "resources", "quantities")
ITEM_SEEDS = (83, 138, 197, 221, 249)  # on most others, the count of copies decides all


@pytest.mark.parametrize("name", ["ratio", "lagrangian", "patterns", "strategy-1", "strategy-2"])
def test_a_brancher_is_asked_and_keeps_the_search_exact(name):
    branchings = 0
    for seed in (*range(12), *ITEM_SEEDS):
        case = Case(seed, (*FEATURES, ("profit_matrix", "together", "conflicts")[seed % 3]))
        if case.instance.costs.any():
            result = bpmkp.solve(case.instance, brancher=name, shortcuts=False)
            assert result.objective == result.bound == case.brute_force.optimum(), seed
            branchings += result.stats.get("branchings", 0)
    assert branchings
