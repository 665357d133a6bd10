import pytest

import bpmkp
from bpmkp.lp.guarded import guarded_model
from bpmkp.search.deadline import Deadline
from bpmkp.tree.tree import Tree
from tests.trust.cases import branching_instance
from tests.trust.fuses import Fuse, assert_reaches_the_caller


class Rule(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return len(items) <= 3


class OwnPricing(Rule):
    def best_pattern(self, knapsack, values):
        return self.best_within(knapsack, values)


class First(bpmkp.Brancher):
    def choose(self, candidates):
        return candidates[0]


class Idle(bpmkp.Heuristic):
    def find(self, instance):
        return None


@pytest.mark.parametrize("error", [LookupError, bpmkp.InvalidSolution, SystemExit])
@pytest.mark.parametrize(
    ("argument", "kind", "callback", "shortcuts"),
    [
        ("pricer", Rule, "allows", True),
        ("pricer", Rule, "allows", False),
        ("pricer", OwnPricing, "best_pattern", False),
        ("brancher", First, "choose", False),
        ("brancher", First, "first_value", False),
        ("brancher", First, "check_applies", False),
        ("heuristics", Idle, "find", False),
    ],
)
def test_a_plug_in_raises_to_the_caller(argument, kind, callback, shortcuts, error, capfd):
    def solve(fuse):
        plugin = type("Fused", (kind,), {callback: fuse.around(getattr(kind, callback))})()
        bpmkp.solve(branching_instance(), shortcuts=shortcuts, **{argument: plugin})

    assert_reaches_the_caller(solve, error)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ["auto", "bp-mkp", "compact", "mtm", "greedy"])
def test_progress_raises_to_the_caller(monkeypatch, method):
    monkeypatch.setattr("bpmkp.search.deadline.TICK_SECONDS", 10**9)
    instance = bpmkp.generate("fk", items=9, knapsacks=3, seed=1)
    assert_reaches_the_caller(
        lambda fuse: bpmkp.solve(instance, method=method, shortcuts=False, progress=fuse.around(id))
    )


@pytest.mark.parametrize("callback", ["price", "farkas", "enforce", "propagate"])
def test_no_callback_of_scip_swallows_an_exception(callback, capfd):
    plain = branching_instance()
    required = plain.weights <= sorted(plain.weights)[2]
    instance = bpmkp.Instance(plain.profits, plain.weights, plain.capacities, required=required)

    def solve(fuse):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Tree, callback, fuse.around(getattr(Tree, callback)))
            bpmkp.solve(instance, shortcuts=False)

    assert_reaches_the_caller(solve)
    assert capfd.readouterr() == ("", "")


def test_an_error_of_scip_that_is_not_numerical_is_raised(monkeypatch):
    with guarded_model(Deadline()) as model:
        monkeypatch.setattr(model, "_solve", Fuse(0, MemoryError).around(id))
        with pytest.raises(MemoryError):
            model.optimize()
