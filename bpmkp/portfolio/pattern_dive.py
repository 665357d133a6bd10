"""A dive on the pattern master: fix patterns of the LP's solution, and solve it again.

Whole patterns are fixed first, so the work does not grow with the quantities. When the bound falls
below the target the dive backs up, and may pass over the LP's first choice a few times in all
(limited discrepancies; Sadykov and others, 2019).
"""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from bpmkp.masters.patterns.decisions import Fixed
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.relaxation import PatternLp
from bpmkp.masters.patterns.store import NO_TYPE, Pattern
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
) -> Iterator[None]:
    """Offer the plans that it finds, of those worth the aim. It pauses after each LP."""
    master, search = lp.master, lp.master.search
    random = np.random.default_rng(search.seed())
    steps, deepest = [_Step((), frozenset(), discrepancies)], 0
    while steps and not search.closed:
        step = steps.pop()
        extra = slice(len(start.lower), None)
        domain = Domain(
            np.append(start.lower, master.domain.lower[extra]),
            np.append(start.upper, master.domain.upper[extra]),
            step.fixed,
        )
        if not (yield from _promises(lp, domain, aim)):
            if len(step.fixed) > deepest:
                deepest = len(step.fixed)
                search.hints.append(Plan.of(step.fixed))
            continue
        search.stats["dive_steps"] += 1
        if not fractional(lp.column_values).any():
            search.offer(master.rounded_down(lp.values, lp.column_values))
        if lp.objective + 1 > search.target:
            steps += reversed(list(_children(lp, domain, step, random)))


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
) -> Iterator[_Step]:
    master = lp.master
    left = master.subproblem(domain).problem
    shares = lp.column_values.copy()
    for each in step.fixed:
        shares[master.column(each.type, each.pattern)] -= each.times
    columns = np.flatnonzero((shares > INTEGRAL) & (master.store.types[: len(shares)] != NO_TYPE))
    ranks = np.minimum(shares[columns], 1) + PARAMETERS.dive_noise * random.random(len(columns))
    ranked = ((master.store.patterns[each], shares[each]) for each in columns[np.argsort(-ranks)])
    choices = [
        (key[0], key[1], float(share)) for key, share in ranked if key not in step.passed_over
    ]
    wanted = (
        np.ceil(master.taken(lp.values) - INTEGRAL) - master.problem.quantities + left.quantities
    )
    copies = Counter(dict(enumerate(wanted.astype(np.int64).tolist())))
    counts = left.counts.tolist()

    def fixing(chosen: list[tuple[int, Pattern, int]]) -> tuple[Fixed, ...]:
        """As many of these as the items and knapsacks that are left allow."""
        spare, free = copies.copy(), counts.copy()
        fixed: list[Fixed] = []
        for kind, pattern, times in chosen:
            own = Counter(item for item in pattern if item < left.num_items)
            kept = own if fixed or left.has_penalty else own & spare
            times = min(
                times, free[kind], *(spare[item] // number for item, number in kept.items())
            )
            if kept and times > 0:
                fixed.append(Fixed(kind, tuple(sorted(kept.elements())), times))
                spare.subtract({item: times * number for item, number in kept.items()})
                free[kind] -= times
        return tuple(fixed)

    # A few of the repeats are given back, since the last unit often lies in undoing them.
    given_back = PARAMETERS.given_back
    bulk = fixing(
        [
            (kind, pattern, math.floor(share + INTEGRAL) - given_back)
            for kind, pattern, share in choices
        ]
    )
    if bulk:
        yield _Step(step.fixed + bulk, step.passed_over, step.discrepancies)
        return
    sure = [(kind, pattern, 1) for kind, pattern, share in choices if share > PARAMETERS.sure_share]
    batch = fixing(sure[: int(shares[columns].sum() * PARAMETERS.batch_share)])
    ways = [batch] if len(batch) > 1 else []
    for kind, pattern, _ in choices:
        if len(ways) <= step.discrepancies and (single := fixing([(kind, pattern, 1)])):
            ways.append(single)
    passed_over = step.passed_over
    for number, way in enumerate(ways):
        yield _Step(step.fixed + way, passed_over, step.discrepancies - number)
        passed_over |= {way[0][:2]}
    if not ways:
        master.search.offer(Plan.of(step.fixed))
