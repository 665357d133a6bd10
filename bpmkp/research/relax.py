"""The pattern master's LP at the root, without presolve and in the user's numbering."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Floats
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import Instance
from bpmkp.masters.master_lp import Infeasible
from bpmkp.masters.patterns.master import PatternMaster
from bpmkp.masters.patterns.pattern_lp import PatternLp
from bpmkp.masters.patterns.searches import FEATURES
from bpmkp.methods.request import Request
from bpmkp.problem.scaling import Scaling
from bpmkp.recipe import Options
from bpmkp.research.attached import attached, refuse_beyond
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.search import SearchOf, TypedSearch
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.master import INTEGRAL, Dual
from bpmkp.tree.node import Column
from bpmkp.tree.pricer import Pricer

DIGITS = 6  # of a unit of profit; what follows is the LP's noise
CLOSE = 1e-6  # of the bound: an LP whose value is so near has converged


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The linear program over patterns, in the user's units and numbering.

    Attributes:
        bound: No solution is worth more. It is −inf if the LP proves that there is none.
        duals: For each item, what one more copy would add to the bound.
        columns: The patterns that the LP's solution uses, each with its value there.
        converged: Whether the bound is the LP's optimum, which the columns then reach.
    """

    bound: float
    duals: Floats
    columns: list[Column]
    converged: bool


def relax(
    instance: Instance,
    pricer: Pricer | str | None = None,
    constraints: Iterable[Conshdlr | str] = (),
    time_limit: float | None = None,
) -> Relaxation:
    """Solve the linear program over patterns by column generation.

    A limit or Ctrl-C leaves it unconverged, with a bound that holds all the same. A constraint adds
    the cuts that it yields against the LP's rounded choice of items.

    Raises:
        InputError: If an argument is invalid.
    """
    request = Request(time_limit=time_limit, pricer=pricer, constraints=constraints)
    deadline = Deadline(time_limit)
    with deadline.catching_interrupts(), attached("relax", instance, request, deadline) as scaling:
        refuse_beyond("relax", scaling.typed, Feature.named(FEATURES))
        search: TypedSearch = SearchOf(scaling.typed, deadline)
        bound = _in_user_units(scaling, scaling.typed.value_range[1])
        latest = Relaxation(bound, np.zeros(instance.num_items), [], converged=False)
        with suppress(Stopped):
            pricer = request.pricer or Options(scaling).load(search, "pricer", "table")
            root = _Root(scaling, PatternMaster(search, pricer))
            try:
                root.solve()
            except Infeasible:
                return replace(latest, bound=-math.inf, converged=True)
            finally:
                latest = root.relaxation() or latest
        return latest


class _Root:
    """Column generation to its end. The solver's own stops once the rounded bound is known."""

    def __init__(self, scaling: Scaling, master: PatternMaster) -> None:
        self._scaling, self._master, self._lp = scaling, master, PatternLp(master)
        self._best: Dual | None = None
        self._bound = math.inf

    def solve(self) -> None:
        master, lp = self._master, self._lp
        rows, columns = len(master.rows), -1
        for dual in lp.duals(master.domain):
            if dual.value(master.domain) <= self._bound:
                self._best, self._bound = dual, dual.value(master.domain)
            if len(master.columns) == columns or self._is_closed():
                master.enforce(lp.values, last=False)
                if len(master.rows) == rows:
                    return
            rows, columns = len(master.rows), len(master.columns)

    def relaxation(self) -> Relaxation | None:
        """The state so far, or None before the first bound."""
        if self._best is None:
            return None
        bound = min(self._bound, self._master.problem.value_range[1])
        duals, columns = self._duals(self._best), list(self._columns())
        return Relaxation(_in_user_units(self._scaling, bound), duals, columns, self._is_closed())

    def _is_closed(self) -> bool:
        bound = min(self._bound, self._master.problem.value_range[1])
        return bool(abs(bound - self._lp.objective) <= CLOSE * max(abs(bound), self._master.unit))

    def _duals(self, dual: Dual) -> Floats:
        """Items that stay together share their dual equally."""
        master, problem = self._master, self._master.problem
        values = master.item_values(dual.multipliers, farkas=True)[0, : problem.num_items]
        gains = master.best_profits - values
        of_optional = dual.gains[master.t] + dual.gains[master.counters].sum()
        gains[master.optional] = np.maximum(of_optional, 0)
        duals = np.zeros(self._scaling.instance.num_items)
        duals[problem.item_ids] = gains
        for item, members in problem.merged.items():
            duals[list(members)] = gains[item] / len(members)
        return duals * float(self._scaling.profit_unit)

    def _columns(self) -> Iterator[Column]:
        """The LP may hold more of an item than it takes, so the spare copies are stripped."""
        master, lp = self._master, self._lp
        used = np.flatnonzero(lp.column_values > INTEGRAL).tolist()
        values = {master.store.patterns[each]: float(lp.column_values[each]) for each in used}
        spare = -master.taken(lp.values)
        for (_, pattern), value in values.items():
            np.add.at(spare, list(pattern), value)
        for item in np.flatnonzero(spare > INTEGRAL).tolist():
            _strip(values, item, float(spare[item]))
        for (kind, pattern), value in sorted(values.items()):
            if pattern and value > INTEGRAL:
                yield Column(kind, np.sort(master.problem.user_items(pattern)), value)


def _strip(values: dict[tuple[int, tuple[int, ...]], float], item: int, spare: float) -> None:
    """Move so much value from patterns with the item to the same with one copy less."""
    holders = [key for key, value in values.items() if item in key[1] and value > 0]
    while holders and spare > INTEGRAL:
        kind, pattern = holders.pop()
        less = kind, tuple(sorted((Counter(pattern) - Counter([item])).elements()))
        moved = min(spare, values[kind, pattern])
        values[kind, pattern] -= moved
        values[less] = values.get(less, 0) + moved
        spare -= moved
        holders += [less] * (item in less[1])


def _in_user_units(scaling: Scaling, value: float) -> float:
    return float(round(Fraction(value), DIGITS) * scaling.profit_unit)
