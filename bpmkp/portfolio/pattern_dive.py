"""A dive on the pattern master: fix patterns of the LP's solution, and solve it again.

Whole patterns are fixed first, so the work does not grow with the quantities. When the bound falls
below the target the dive backs up, and may pass over the LP's first choice a few times in all
(limited discrepancies; Sadykov and others, 2019).
"""

import itertools
import math
from collections import Counter
from collections.abc import Generator, Iterable
from dataclasses import dataclass, replace

import numpy as np

from bpmkp.masters.patterns.decisions import Fixed
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.relaxation import PatternLp
from bpmkp.masters.patterns.store import Pattern
from bpmkp.masters.relaxation import Infeasible
from bpmkp.model.plan import Plan
from bpmkp.tree.master import INTEGRAL, Domain, fractional


@dataclass(frozen=True)
class _Step:
    fixed: tuple[Fixed, ...]
    passed_over: frozenset[tuple[int, Pattern]]
    discrepancies: int
    """Those still allowed."""


def dive(
    lp: PatternLp, start: Domain, discrepancies: int, aim: float = -math.inf
) -> Generator[None, None, tuple[Fixed, ...]]:
    """Offer the plans that it finds, of those worth the aim. It pauses after each LP.

    Returns the most that it could fix while the LP still promised as much as at first.
    """
    master, search = lp.master, lp.master.search
    random = np.random.default_rng(search.seed())
    steps, promised = [_Step((), frozenset(), discrepancies)], math.inf
    deepest: tuple[Fixed, ...] = ()
    while steps and not search.closed:
        step, tags = steps.pop(), slice(len(start.lower), None)
        lower = np.append(start.lower, master.domain.lower[tags])
        domain = Domain(lower, np.append(start.upper, master.domain.upper[tags]), step.fixed)
        if not (yield from _promises(lp, domain, aim)):
            continue
        search.stats["dive_steps"] += 1
        value = master.reachable(math.floor(lp.objective + INTEGRAL * master.unit))
        promised = promised if step.fixed else value
        if value >= promised and len(step.fixed) > len(deepest):
            deepest = step.fixed
        if not fractional(lp.column_values).any():
            search.offer(master.rounded_down(lp.values, lp.column_values))
        if lp.objective + 1 > search.target:
            steps += reversed(_children(lp, domain, step, random))
    return deepest


def _promises(lp: PatternLp, domain: Domain, aim: float) -> Generator[None, None, bool]:
    """Solve the LP as far as needed, and say whether its value reaches the aim and the target."""
    master, search = lp.master, lp.master.search
    for _ in range(PARAMETERS.dive_rounds):
        yield
        if len(domain.lower) < len(master.profits):
            return False
        try:
            dual = lp.round(domain)
        except Infeasible:
            return False
        if dual is None or master.bound(dual, domain) < max(aim, search.target):
            return False
        if lp.is_solved:
            break
    return lp.objective + PARAMETERS.gainful * master.unit * len(master.rows) >= max(
        aim, search.target
    )


def _children(
    lp: PatternLp, domain: Domain, step: _Step, random: np.random.Generator
) -> list[_Step]:
    """The ways to go on, the most promising first."""
    choices, rest = _choices(lp, step, random), _Rest(lp, domain)
    # A few of the repeats are given back, since the last unit often lies in undoing them.
    bulk = rest.fixing(
        Fixed(kind, pattern, math.floor(share + INTEGRAL) - PARAMETERS.given_back)
        for (kind, pattern), share in choices
    )
    if bulk:
        return [replace(step, fixed=step.fixed + bulk)]
    sure = [Fixed(*key, 1) for key, share in choices if share > PARAMETERS.sure_share]
    batch = rest.fixing(sure[: int(sum(share for _, share in choices) * PARAMETERS.batch_share)])
    singles = filter(None, (rest.fixing([Fixed(*key, 1)]) for key, _ in choices))
    ways = itertools.chain([batch] if len(batch) > 1 else [], singles)
    children, passed_over = [], step.passed_over
    for number, way in enumerate(itertools.islice(ways, step.discrepancies + 1)):
        children.append(_Step(step.fixed + way, passed_over, step.discrepancies - number))
        passed_over |= {way[0][:2]}
    if not children:
        lp.master.search.offer(Plan.of(step.fixed))
    return children


def _choices(
    lp: PatternLp, step: _Step, random: np.random.Generator
) -> list[tuple[tuple[int, Pattern], float]]:
    """The patterns that the LP uses beyond what is fixed, with their shares, the surest first."""
    store, shares = lp.master.store, lp.column_values.copy()
    for column, times in lp.held.items():
        shares[column] -= times
    columns = np.flatnonzero(shares > INTEGRAL)
    ranks = np.minimum(shares[columns], 1) + PARAMETERS.dive_noise * random.random(len(columns))
    columns = columns[np.argsort(-ranks)]
    ranked = zip(columns.tolist(), shares[columns].tolist(), strict=True)
    found = ((store.patterns[column], share) for column, share in ranked)
    return [(key, share) for key, share in found if key not in step.passed_over]


class _Rest:
    """The copies that the LP takes and the knapsacks, as far as they are not yet fixed."""

    def __init__(self, lp: PatternLp, domain: Domain) -> None:
        master = lp.master
        left = master.subproblem(domain).problem
        taken = np.ceil(master.taken(lp.values) - INTEGRAL).astype(np.int64)
        self._copies = (taken - master.problem.quantities + left.quantities).tolist()
        self._copies += [0] * len(master.tags)
        self._counts, self._may_trim = left.counts.tolist(), not left.has_penalty

    def fixing(self, wishes: Iterable[Fixed]) -> tuple[Fixed, ...]:
        """As much of these as there is left for. The first may lose items that have run out."""
        spare, free = self._copies.copy(), self._counts.copy()
        fixed: list[Fixed] = []
        for kind, pattern, times in (each for each in wishes if each.times > 0):
            held = Counter(pattern)
            if self._may_trim and not fixed:
                held = Counter({item: min(held[item], spare[item]) for item in held}) + Counter()
            times = min(times, free[kind], *(spare[item] // held[item] for item in held))
            if held and times > 0:
                fixed.append(Fixed(kind, tuple(held.elements()), times))
                free[kind] -= times
                for item, copies in held.items():
                    spare[item] -= times * copies
        return tuple(fixed)
