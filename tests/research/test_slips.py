"""A slip in a plug-in is named, by a solve or by `check_plugin`, and a correct plug-in passes."""

import math
import warnings

import numpy as np
import pytest

import bpmkp
from benchmarks.variant import plugins_for
from bpmkp.plugins import Priced
from tests.pricers.test_one_call import Enumerating
from tests.random_cases import mixed
from tests.research.drawn import drawn

INSTANCE = bpmkp.Instance([9, 8, 6, 5, 4], [4, 4, 3, 3, 2], [8, 7])
WEIGHTS, VOLUMES = INSTANCE.weights, np.array([5, 5, 1, 2, 3])


def made(base=bpmkp.Pricer, **methods):
    return type("Mine", (base,), {name: staticmethod(it) for name, it in methods.items()})()


def by_volume(knapsack, items):
    return VOLUMES[items].sum() <= 7


def packing(instance, **plugins):
    return bpmkp.pack(instance, unlimited=True, **plugins)


@pytest.mark.parametrize("call", [bpmkp.solve, packing, bpmkp.check_plugin])
@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"allow": by_volume}, r"Mine\.allow is never called: did you mean 'allows'\?"),
        ({"Penalties": by_volume}, r"did you mean 'penalty'\?"),
        ({"cuts": by_volume}, "it belongs in a constraint"),
        ({"allows": lambda knapsack, items: None}, r"Mine\.allows returned None for the items \["),
        ({"allows": lambda _, items: False if len(items) > 2 else None}, "returned None"),
        ({"allows": lambda _, items: WEIGHTS[items].sum() >= 6}, "but refuses their part"),
        ({"allows": lambda _, items: len(items) >= 2}, "put a minimum in penalty"),
    ],
)
def test_a_slip_that_would_give_a_wrong_proof_is_refused(call, methods, message):
    with pytest.raises(bpmkp.InputError, match=message):
        call(INSTANCE, pricer=made(**methods))


def test_a_minimum_load_in_allows_is_caught_on_instances_of_any_shape():
    for seed in range(30):
        size = {"items": 10 + 7 * seed, "knapsacks": 2 + seed % 7}
        instance = bpmkp.generate("fk", **size, seed=seed)
        least = instance.capacities * (0.5, 0.7, 0.9)[seed % 3]
        pricer = made(allows=lambda k, items, w=instance.weights, m=least: w[items].sum() >= m[k])
        with pytest.raises(bpmkp.InputError, match="but refuses their part"):
            bpmkp.solve(instance, pricer=pricer)


@pytest.mark.parametrize(
    ("methods", "message", "objective"),
    [
        ({"allows": lambda k, items: by_volume(k, items) or None}, "It counts as False", 28),
        ({"allows": lambda _, items: VOLUMES[items].sum()}, "It counts as True", 28),
        ({"allows": by_volume, "penality": by_volume}, "did you mean 'penalty'", 28),
        ({"is_feasible": by_volume}, "a pricer overrides allows or penalty", 28),
    ],
)
def test_what_may_be_meant_gets_a_warning_in_a_solve(methods, message, objective):
    with pytest.warns(UserWarning, match=message) as caught:
        assert bpmkp.solve(INSTANCE, pricer=made(**methods)).objective == objective
    assert len(caught) == 1
    with warnings.catch_warnings(action="ignore"), pytest.raises(bpmkp.InputError):
        bpmkp.check_plugin(INSTANCE, made(**methods))


def test_a_helper_with_a_name_like_a_hook_is_no_slip():
    class Charging(bpmkp.Pricer):
        def allowed(self, items):
            return len(items) > 1

        def penalty(self, knapsack, items):
            return 0 if self.allowed(items) else math.inf

    with warnings.catch_warnings(action="error"):
        assert bpmkp.solve(INSTANCE, pricer=Charging()).objective == 28
        bpmkp.check_plugin(INSTANCE, Charging())


def test_a_misspelt_hook_of_any_other_kind_is_refused():
    with pytest.raises(bpmkp.InputError, match="did you mean 'choose'"):
        bpmkp.solve(INSTANCE, brancher=made(bpmkp.Brancher, chose=min))
    with pytest.raises(bpmkp.InputError, match="did you mean 'cuts'"):
        bpmkp.solve(INSTANCE, constraints=[made(bpmkp.Conshdlr, cut=min)])


def lightest_only(knapsack, values):
    return [int(np.argmin(np.where(values > 0, WEIGHTS, 99)))]


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"allows": lambda _, items: len(items) != 2 or 4 not in items}, r"their part \[\d, 4\]"),
        ({"allows": lambda _, items: 2 not in items or 4 in items}, "refuses their part"),
        ({"allows": lambda _, items: items[0] != 3}, "must not depend on their order"),
        ({"penalty": lambda _, items: 0.5}, r"for the items \[.*more decimals"),
        ({"penalty": lambda _, items: int(np.random.default_rng().integers(9))}, "two answers"),
        ({"allows": by_volume, "supports": lambda _: True}, "claims LIGHTER_ITEMS"),
        (
            {
                "allows": lambda knapsack, items: len(items) <= 1 + knapsack,
                "supports": lambda shortcut: shortcut is bpmkp.Shortcut.ALIKE_KNAPSACKS,
            },
            "claims ALIKE_KNAPSACKS",
        ),
        ({"best_pattern": lightest_only}, "is allowed and worth more"),
        ({"best_pattern": lambda _, values: range(5)}, "against its capacity"),
        ({"price": lambda problem, *_: [Priced([], 0)] * problem.num_types}, "the bound 0"),
    ],
)
def test_check_plugin_finds_a_counterexample(methods, message):
    with pytest.raises(bpmkp.InputError, match=message):
        bpmkp.check_plugin(INSTANCE, made(**methods))


def test_check_plugin_finds_a_cut_that_an_acceptable_choice_breaks():
    def cuts(taken):
        if taken[0] > taken[3]:
            yield bpmkp.Cut({0: 1}, 0)

    for instance in INSTANCE, bpmkp.generate("fk", items=200, knapsacks=10, seed=1):
        with pytest.raises(bpmkp.InputError, match=r"yields Cut\(\{0: 1\}, 0\).* but accepts"):
            bpmkp.check_plugin(instance, constraints=[made(bpmkp.Conshdlr, cuts=cuts)])


def test_a_solve_refuses_a_best_pattern_that_is_not_the_best():
    with pytest.raises(bpmkp.InvalidSolution, match="best_pattern missed the items"):
        packing(
            INSTANCE, pricer=made(allows=by_volume, best_pattern=lightest_only), shortcuts=False
        )


@pytest.mark.filterwarnings("error")
def test_correct_plugins_pass_under_any_keys():
    for seed in range(8):
        case = mixed(seed, "best_pattern", *["penalty", "cuts"][: seed % 3])
        bpmkp.check_plugin(case.instance, **case.plugins())
        data = drawn(seed, "rule", "penalty", "cuts")
        bpmkp.check_plugin(bpmkp.Instance(**data.arguments()), **plugins_for(data))
    bpmkp.check_plugin(INSTANCE, Enumerating())
