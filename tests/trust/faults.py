"""Ways in which an LP may give up or be wrong. Each takes pytest's `monkeypatch`."""

import numpy as np

from bpmkp.lp.dense import DenseProgram
from bpmkp.lp.guarded import GuardedModel
from bpmkp.lp.soplex import LinearProgram
from bpmkp.tree.scip_master import ScipMaster


def the_light_lp_fails(monkeypatch, odds=1):
    rng = np.random.default_rng(0)

    def failing(solve):
        return lambda lp, **how: rng.random() >= odds and solve(lp, **how)

    for owner in (LinearProgram, DenseProgram):
        monkeypatch.setattr(owner, "solve", failing(owner.solve))


def the_light_lp_fails_at_times(monkeypatch):
    the_light_lp_fails(monkeypatch, odds=0.3)


def the_duals_of_both_lps_are_wrong(monkeypatch):
    rng = np.random.default_rng(0)

    def noisy(read):
        return lambda lp: (duals := read(lp)) * rng.uniform(0.7, 1.3, len(duals))

    light = (LinearProgram, "duals"), (DenseProgram, "duals")
    for owner, name in (*light, (ScipMaster, "multipliers"), (ScipMaster, "ray")):
        monkeypatch.setattr(owner, name, noisy(getattr(owner, name)))


def the_lp_in_scip_runs_out_of_pivots(monkeypatch):
    solve = GuardedModel._solve

    def hurried(model):
        model.setParam("lp/iterlim", 1)
        solve(model)

    monkeypatch.setattr(GuardedModel, "_solve", hurried)


def scip_ends_with_an_error_of_its_lp(monkeypatch):
    solve = GuardedModel._solve

    def failing(model):
        if model.getParam("lp/solvefreq") >= 0 and model.getParam("lp/disablecutoff") == 1:
            raise Exception("SCIP: error in LP solver!")
        solve(model)

    monkeypatch.setattr(GuardedModel, "_solve", failing)


FAULTS = [
    the_light_lp_fails,
    the_light_lp_fails_at_times,
    the_duals_of_both_lps_are_wrong,
    the_lp_in_scip_runs_out_of_pivots,
    scip_ends_with_an_error_of_its_lp,
]
