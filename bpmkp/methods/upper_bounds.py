"""The values of the papers' relaxations, without presolve.

L1 and L2 (Lalonde, Côté and Gendron, §2) are the pattern master's LP without and with the
aggregate knapsack.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from bpmkp.bounds.cardinality import ub1, ub2
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.bounds.linear import linear_bound
from bpmkp.bounds.pooled.bound import tighten_by_lifted_lp
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.common.errors import InputError
from bpmkp.instance.instance import Instance
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.master_lp import Infeasible
from bpmkp.methods.request import Request
from bpmkp.packing.packers import COMPLETE
from bpmkp.problem.scaling import Scaling
from bpmkp.published.masters.apart import told_apart
from bpmkp.published.masters.smoothing import converged_value
from bpmkp.recipe import Options
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.search import Search, SearchOf, TypedSearch

DIGITS = 6  # of a unit of profit; what follows is the LP's noise


def upper_bounds(instance: Instance, time_limit: float | None = None) -> dict[str, float]:
    """Upper bounds on the optimum, by name.

    The papers' bounds are "linear" and "surrogate", and also "lagrangian" with costs, "ub1" and
    "ub2" with cardinalities, and "l1" and "l2" with neither. An instance with more than they know,
    such as further resources or conflicts, has "pooled" instead. A relaxation that proves the
    instance infeasible has the value −inf. One that the time limit cuts short is left out.

    Raises:
        InputError: If an argument is invalid.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"upper_bounds takes an Instance, not {type(instance).__name__}")
    deadline = Deadline(Request(time_limit).time_limit)
    scaling, bounds = Scaling.of(instance), {}
    with suppress(Stopped):
        for name, value in (_typed_values if scaling.typed_features else _values)(
            scaling, deadline
        ):
            if value > -math.inf:
                value = float(round(Fraction(value), DIGITS) * scaling.profit_unit)
            bounds[name] = value
    return bounds


def _typed_values(scaling: Scaling, deadline: Deadline) -> Iterator[tuple[str, float]]:
    search: TypedSearch = SearchOf(scaling.typed, deadline)
    tighten_by_lifted_lp(search)
    yield "pooled", -math.inf if search.closed and search.solution is None else search.bound


def _values(scaling: Scaling, deadline: Deadline) -> Iterator[tuple[str, float]]:
    problem = scaling.problem
    costly, counted = problem.costs.any(), scaling.instance.cardinalities is not None
    too_heavy = problem.weights @ problem.required > problem.capacities.sum()
    linear = -math.inf if too_heavy else linear_bound(problem, deadline)
    yield "linear", linear
    if costly:
        yield "lagrangian", -math.inf if too_heavy else lagrangian(problem).value
    if counted:
        yield "ub1", ub1(problem)
        yield "ub2", -math.inf if too_heavy else ub2(problem)
    pooled = pooled_optimum(problem, deadline)
    surrogate = -math.inf if pooled is None else pooled.bound
    yield "surrogate", surrogate
    if not (costly or counted):
        # The minima hold in theory, and keep the LP's tolerances from disturbing the order.
        search, options = told_apart(Search(problem, deadline)), Options(scaling)
        l1 = min(linear, _pattern_bound(search, options, aggregate=False))
        yield "l1", l1
        yield "l2", min(l1, surrogate, _pattern_bound(search, options, aggregate=True))


def _pattern_bound(search: Search, options: Options, *, aggregate: bool) -> float:
    table = options.load(search, "pricer", "table")
    pricer = options.load(search, "pricer", "aggregate") if aggregate else None
    checks = Checks(search, COMPLETE, 0)
    master = ChoiceMaster(search, checks, table, (), pricer, counted=False, exchanges=False)
    try:
        return converged_value(master)
    except Infeasible:
        return -math.inf
