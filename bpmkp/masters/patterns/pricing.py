"""Pricing for the pattern master: from the LP's duals to columns and a safe bound.

The bound takes any values for the item rows, and raises each type's multiplier to the pricer's
bound on its best pattern. The point that is priced is smoothed towards the best dual so far
(Wentges, 1997).
"""

import itertools
import math
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.masters.patterns.decisions import Decision, Fixed
from bpmkp.masters.patterns.formulation import Formulation
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.store import Pattern
from bpmkp.tree.master import INTEGRAL, Domain, Dual
from bpmkp.tree.priced import Charges
from bpmkp.tree.pricer import Pricer

TIE = 1e-13  # of a pattern's worth: sums in another order differ by less
MOST_TIES = 4  # times that the floors are raised past patterns that gain too little to be added


class Pricing:
    """One master's pricing: it asks the pricer, and remembers the best dual."""

    def __init__(self, master: Formulation, pricer: Pricer) -> None:
        self._master, self._pricer = master, pricer
        self.most_effort = math.inf
        """One round may spend this on one type. Past it, a bound stands in for the best pattern."""
        self._best: tuple[tuple[Decision, ...], Dual] | None = None

    def forget(self) -> None:
        self._best = None

    def ray(self, multipliers: Floats, domain: Domain) -> Dual:
        """Price Farkas multipliers."""
        return self._priced(multipliers, multipliers, domain, self.most_effort, farkas=True)

    def dual(self, multipliers: Floats, domain: Domain) -> Dual:
        """Price the LP's duals, and return the best dual that is known to hold in the domain."""
        master, best = self._master, self._known(domain)
        points = [(multipliers, self.most_effort if self._matters(multipliers, domain) else 0)]
        if best is not None and len(best.multipliers) == len(multipliers):
            smoothed = multipliers + PARAMETERS.smoothing * (best.multipliers - multipliers)
            points.insert(0, (smoothed, 0))
        columns = len(master.columns)
        for point, most_effort in points:
            dual = self._priced(point, multipliers, domain, most_effort, farkas=False)
            if best is None or dual.value(domain) < best.value(domain):
                best = dual
            if len(master.columns) > columns:
                break
        assert best is not None
        self._best = domain.decisions, best
        return best

    def _known(self, domain: Domain) -> Dual | None:
        if self._best is None:
            return None
        decisions, dual = self._best
        # Decisions are tuples, so two of different kinds may be equal.
        same = [one is other for one, other in zip(decisions, domain.decisions, strict=False)]
        return dual if sum(same) == len(decisions) else None

    def _matters(self, multipliers: Floats, domain: Domain) -> bool:
        """Whether exact pricing could rule the domain out, or at the root lower its bound."""
        master = self._master
        lp = self._with_fixed(master.dual(multipliers, farkas=False), domain, farkas=False)
        value = master.reachable(math.floor(lp.value(domain) + INTEGRAL * master.unit))
        return value < (master.search.bound if domain is master.domain else master.search.target)

    def _priced(
        self, point: Floats, judged: Floats, domain: Domain, most_effort: float, *, farkas: bool
    ) -> Dual:
        """The dual at a point. Its patterns are added if they gain under the `judged` duals."""
        master, rows = self._master, self._master.type_rows
        subproblem = master.subproblem(domain)
        problem = subproblem.problem.free_of_charge if farkas else subproblem.problem
        of_rows, worth = (master.item_values(each, farkas=farkas) for each in (point, judged))
        values, floors = subproblem.values(of_rows), point[rows]
        if problem.labels is not None:
            values = np.hstack([values, np.tile(master.label_values(point), (len(values), 1))])
        least_gain = 0.0 if farkas else PARAMETERS.gainful * master.unit
        effort, columns, asked = PARAMETERS.pricing_effort, len(master.columns), floors.copy()
        cuts = master.subset_rows.charges(point, of_rows.shape[1])
        self._pricer.cut_charges = cuts and Charges(cuts.prices, subproblem.values(cuts.members))
        for attempt in itertools.count():
            answers = self._pricer.checked_price(problem, values, asked, effort)
            master.spent += sum(answer.effort for answer in answers)
            is_hasty = False
            for kind, answer in enumerate(answers):
                patterns = [subproblem.expanded(each) for each in answer.patterns]
                worths = [self._worth(worth, judged, kind, each, farkas) for each in patterns]
                for pattern, its_worth in zip(patterns, worths, strict=True):
                    if its_worth > judged[rows[kind]] + least_gain:
                        master.column(kind, pattern)
                if patterns and point is judged and len(master.columns) == columns:
                    # They only tie with the floor, and may have ended the search too soon.
                    asked[kind] = max(worths) + TIE * abs(max(worths))
                    is_hasty |= answer.bound > asked[kind] + least_gain and attempt < MOST_TIES
            cut_short = effort < most_effort and any(each.effort >= effort for each in answers)
            if len(master.columns) > columns or not (is_hasty or cut_short):
                break
            effort = effort if is_hasty else min(PARAMETERS.pricing_growth * effort, most_effort)
        # A value may be the small sum of large ones, whose rounding the pricer does not see.
        copies = np.append(self._most_copies, np.ones(len(master.tags)))
        error = float(np.abs(of_rows).max(axis=0) @ copies) * 2.0**-48
        bounds, raised = np.maximum([answer.bound for answer in answers], 0), point.copy()
        raised[rows] = np.where(problem.counts > 0, bounds + error, floors)
        # Patterns earn nothing above 0 themselves, so any share of a dual is one (Farley, 1990).
        share = float((floors / np.maximum(raised[rows], 1e-300))[master.costly].min(initial=1))
        shares = (1, share) if 0 < share < 1 and not farkas else (1,)
        duals = (master.dual(each * raised, farkas=farkas) for each in shares)
        fixed = (self._with_fixed(dual, domain, farkas=farkas) for dual in duals)
        return min(fixed, key=lambda dual: dual.value(domain))

    @cached_property
    def _most_copies(self) -> Ints:
        """For each item, no fewer copies than any pattern holds."""
        problem = self._master.problem
        weights, room = problem.uses.min(axis=0)[:, 0], problem.capacities.max(initial=0)
        fitting = np.where(weights > 0, room // np.maximum(weights, 1), problem.quantities)
        return np.minimum(problem.quantities, fitting)

    def _worth(
        self, values: Floats, multipliers: Floats, kind: int, pattern: Pattern, farkas: bool
    ) -> float:
        master, worth = self._master, float(values[kind % len(values)].take(pattern).sum())
        if master.problem.has_penalty and not farkas:
            worth -= master.problem.penalty(kind, master.own_items(pattern)) or 0
        return worth - master.charge(pattern, multipliers)

    def _with_fixed(self, dual: Dual, domain: Domain, *, farkas: bool) -> Dual:
        """The dual, with what a dive's fixed patterns gain or lose under it."""
        if not domain.decisions or not isinstance(domain.decisions[0], Fixed):
            return dual
        master, multipliers = self._master, dual.multipliers
        problem, left = master.problem, master.subproblem(domain).problem
        values = master.item_values(multipliers, farkas=True)[0, : problem.num_items]
        gain = values @ (problem.quantities - left.quantities)
        gain -= multipliers[master.type_rows] @ (problem.counts - left.counts)
        if problem.labels is not None or master.subset_rows.subsets:
            fixed = domain.decisions
            gain -= sum(master.charge(each.pattern, multipliers) * each.times for each in fixed)
        if not farkas and (len(problem.profits) > 1 or problem.has_penalty):
            profits = master.column_profits
            gain += sum(profits[master.column(*each[:2])] * each.times for each in domain.decisions)
        return Dual(multipliers, dual.gains, dual.constant + gain + INTEGRAL * master.unit)
