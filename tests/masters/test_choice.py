from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import bpmkp
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.diving import DivableMaster
from bpmkp.masters.choice.packing_conshdlr import no_good
from bpmkp.masters.master_lp import Infeasible
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packers import COMPLETE
from bpmkp.pricers.table import Table
from bpmkp.problem.scaling import Scaling
from bpmkp.tree.conshdlr import Choice
from bpmkp.tree.master import Domain
from tests.problems import Parity, random_problem, search_of, solutions


def master_of(problem, pools=()):
    pricer, search = Table(), search_of(problem)
    return DivableMaster(search, Checks(search, COMPLETE, 100), pricer, pools)


def packable_choices(master):
    """Every (t, y) that some solution has, with any further knapsacks open."""
    rows, choices = solutions(master.search.problem)[0], set()
    for row in rows:
        openings = [(1,) if knapsack in row else (0, 1) for knapsack in master.costly]
        taken = tuple((row[master.optional] >= 0).tolist())
        choices.update(taken + opened for opened in product(*openings))
    return choices


@pytest.mark.parametrize("rule", [None, Parity()], ids=["plain", "rule"])
def test_no_good_keeps_every_packable_set(rule):
    cuts = with_y = extended = 0
    for seed in range(120):
        master = master_of(replace(random_problem(seed), rule=rule))
        packable, items = packable_choices(master), len(master.t)
        size = items + len(master.y)
        points = np.array(list(packable), dtype=int).reshape(len(packable), size)
        for choice in set(product((0, 1), repeat=size)) - packable:
            chosen = np.array(choice, dtype=bool)
            master.add_cut(no_good(Choice(master.search, *master.choice(chosen * 1.0), 0, 0)))
            variables, coefficients, limit = master.rows[-1]
            assert chosen[variables] @ coefficients > limit
            assert (points[:, variables] @ coefficients <= limit).all(), (seed, choice)
            cuts += 1
            with_y += bool(len(points)) and (variables >= items).any()
            extended += (variables < items).sum() > chosen[:items].sum()
    assert min(cuts, with_y) > 100
    assert bool(extended) == (rule is None)


@pytest.mark.parametrize("pooled", [False, True], ids=["patterns", "pool"])
def test_the_roots_dual_bounds_every_packable_choice(pooled):
    refuted = bounded = 0
    for problem in map(random_problem, range(150)):
        if problem.num_items and problem.num_knapsacks:
            pools = [np.unique(problem.knapsack_kinds).tolist()] if pooled else []
            master = master_of(problem, pools)
            packable = packable_choices(master)
            try:
                dual = master.relaxation.solve(master.domain)
            except Infeasible:
                assert not packable
                refuted += 1
                continue
            for choice in packable if dual else ():
                lower, upper = master.domain.lower.copy(), master.domain.upper.copy()
                lower[: len(choice)] = upper[: len(choice)] = choice
                value = master.offset + int(master.profits @ lower)
                assert dual.bound(Domain(lower, upper)) >= value
                bounded += 1
    assert refuted > 3
    assert bounded > 500


def test_a_choice_worth_more_than_the_bound_is_refuted_without_the_packer():
    instance = bpmkp.Instance([5, 5, 5], [6, 6, 6], [10, 10])
    search = search_of(Scaling.of(instance).problem)
    search.tighten(10)
    checks, knapsacks = Checks(search, COMPLETE, 100), np.arange(2)
    assert checks.check(np.arange(3), knapsacks) is Verdict.DOES_NOT_FIT
    assert search.stats["packings"] == 0
    assert checks.check(np.arange(2), knapsacks) is Verdict.FITS
