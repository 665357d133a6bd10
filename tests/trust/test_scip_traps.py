"""What SCIP would get wrong under a pricer, if it were left to its defaults."""

import numpy as np
import pytest

import bpmkp
from bpmkp.lp.guarded import GuardedModel
from bpmkp.tree.tree import Tree
from tests.brute_force import optimum
from tests.trust.cases import assert_proven, branching_instance, cases


def test_scip_has_no_solution_to_prune_on_and_takes_nothing_for_granted(monkeypatch):
    enforce, columns = Tree.enforce, []

    def inspecting(tree):
        scip, model = tree._scip, tree._scip.model
        assert model.getNSols() == 0
        assert model.getObjectiveSense() == "minimize"
        assert not model.getParam("misc/catchctrlc")
        assert all(row.isModifiable() for row in scip.rows)
        assert all(model.isInfinity(column.getUbGlobal()) for column in scip.columns.values())
        assert all(each.getNLocksDown() and each.getNLocksUp() for each in scip.variables)
        assert model.getNCutsApplied() == 0
        columns.append(len(scip.columns))
        return enforce(tree)

    monkeypatch.setattr(Tree, "enforce", inspecting)
    bpmkp.solve(branching_instance(), shortcuts=False)
    assert len(columns) > 1 and columns[-1] > 0


def test_an_infeasible_restricted_master_is_not_an_infeasible_instance():
    instance = bpmkp.Instance([1] * 4, [2, 3, 4, 5], [7, 7], required=[True] * 4)
    result = bpmkp.solve(instance, shortcuts=False)
    assert (result.status, result.objective) == ("optimal", 4)
    assert result.stats["farkas_rounds"] > 0


@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize(
    "method", ["auto", "bp-mkp", "yamada-takeoka", "aslan", "compact", "mulknap"]
)
@pytest.mark.parametrize("total", [10**10, 2**53])
def test_one_unit_is_seen_beside_large_profits_and_weights(method, shortcuts, total):
    rng = np.random.default_rng(0)
    for small, _ in cases("mulknap", 4):
        ranks = 1 + small.weights % 4
        scale = total // int(ranks.sum()) - 3
        profits, weights = (ranks * scale + rng.integers(3, size=len(ranks)) for _ in range(2))
        capacities = ranks.sum() // 4 * scale + rng.integers(4, size=small.num_knapsacks)
        instance = bpmkp.Instance(profits, weights, capacities)
        result = bpmkp.solve(instance, method=method, shortcuts=shortcuts)
        assert_proven(result, instance, optimum(instance))


def test_the_model_is_freed_also_after_an_exception(monkeypatch):
    freed, free = [], GuardedModel.free
    monkeypatch.setattr(GuardedModel, "free", lambda model: freed.append(free(model)))
    with pytest.raises(NotImplementedError):
        bpmkp.solve(branching_instance(), brancher=bpmkp.Brancher(), shortcuts=False)
    assert freed
