"""A dive on the pattern master: fix patterns of the LP's solution, and solve it again.

Whole patterns are fixed first, so the work does not grow with the quantities. A fixing that lets
the bound fall below the target is undone, and a few others are tried (Sadykov and others, 2019).
"""

import itertools
import math
from collections import Counter
from collections.abc import Generator, Iterable, Iterator

import numpy as np

from bpmkp.masters.master_lp import Infeasible
from bpmkp.masters.patterns.decisions import Fixed
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.pattern_lp import PatternLp
from bpmkp.masters.patterns.store import Pattern
from bpmkp.tree.master import INTEGRAL, Domain, fractional

Fixings = tuple[Fixed, ...]


def dive(lp: PatternLp, start: Domain, aim: float = -math.inf) -> Generator[None, None, Fixings]:
    """Offer the plan that it finds, if that is worth the aim. It pauses after each LP.

    Returns the most that it could fix while the LP still promised as much as at first.
    """
    master, search = lp.master, lp.master.search
    random, promised = np.random.default_rng(search.seed()), -math.inf
    fixed = sound = Fixings()
    ways: Iterable[Fixings] = [()]
    while not search.closed:
        for way in itertools.islice(ways, PARAMETERS.dive_tries):
            domain = Domain(start.lower, start.upper, fixed + way)
            if (yield from _promises(lp, domain, aim)):
                break
        else:
            break
        search.stats["dive_steps"] += 1
        value = master.reachable(math.floor(lp.objective + INTEGRAL * master.unit))
        fixed, promised = domain.decisions, max(promised, value)
        sound = fixed if value == promised else sound
        if not fractional(lp.column_values).any():
            search.offer(master.rounded_down(lp.values, lp.column_values))
            break
        ways = _ways(_choices(lp, random), _Rest(lp, domain))
    return sound


def _promises(lp: PatternLp, domain: Domain, aim: float) -> Generator[None, None, bool]:
    """Solve the LP as far as needed, and say whether its value reaches the aim and the target."""
    master, search = lp.master, lp.master.search
    yield
    try:
        for rounds, dual in enumerate(lp.duals(domain), 1):
            least = max(aim, search.target)
            if master.bound(dual, domain) < least:
                return False
            if lp.is_solved or rounds == PARAMETERS.dive_rounds:
                return lp.objective + PARAMETERS.gainful * master.unit * len(master.rows) >= least
            yield
    except Infeasible:
        pass
    return False


def _ways(choices: list[tuple[tuple[int, Pattern], float]], rest: "_Rest") -> Iterator[Fixings]:
    """The ways to go on, the boldest first."""
    # A few of the repeats are given back, since the last unit often lies in undoing them.
    repeats = (math.floor(share + INTEGRAL) - PARAMETERS.given_back for _, share in choices)
    bulk = rest.fixing(Fixed(*key, times) for (key, _), times in zip(choices, repeats, strict=True))
    sure = [Fixed(*key, 1) for key, share in choices if share > PARAMETERS.sure_share]
    batch = rest.fixing(sure[: int(sum(share for _, share in choices) * PARAMETERS.batch_share)])
    if bulk:
        yield bulk
    while len(batch) > 1:
        yield batch
        batch = batch[: len(batch) // PARAMETERS.batch_divisor]
    yield from filter(None, (rest.fixing([Fixed(*key, 1)]) for key, _ in choices))


def _choices(lp: PatternLp, random: np.random.Generator) -> list[tuple[tuple[int, Pattern], float]]:
    """The patterns that the LP uses beyond what is fixed, with their shares, the surest first."""
    store, shares = lp.master.store, lp.column_values.copy()
    for column, times in lp.held.items():
        shares[column] -= times
    columns = np.flatnonzero(shares > INTEGRAL)
    ranks = np.minimum(shares[columns], 1) + PARAMETERS.dive_noise * random.random(len(columns))
    columns = columns[np.argsort(-ranks)]
    ranked = zip(columns.tolist(), shares[columns].tolist(), strict=True)
    return [(store.patterns[column], share) for column, share in ranked]


class _Rest:
    """The copies that the LP takes and the knapsacks, as far as they are not yet fixed."""

    def __init__(self, lp: PatternLp, domain: Domain) -> None:
        master = lp.master
        left = master.subproblem(domain).problem
        taken = np.ceil(master.taken(lp.values) - INTEGRAL).astype(np.int64)
        self._copies = (taken - master.problem.quantities + left.quantities).tolist()
        self._copies += [0] * len(master.tags)
        self._counts, self._may_trim = left.counts.tolist(), not left.has_exact_loads

    def fixing(self, wishes: Iterable[Fixed]) -> Fixings:
        """As much of these fixings as is left. The first may lose items that have run out."""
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
