"""Which loads, empty knapsacks and copies left out make up the next part of a plan."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bpmkp.common.arrays import Ints, sum_by, unpacked
from bpmkp.instance.plan import Plan
from bpmkp.primal.local.guide import Scales
from bpmkp.problem.typed import TypedProblem

FEWEST_OUTSIDE = 60  # copies, so that even a small part has a choice
OUTSIDE_SHARE = 0.35  # of the packed copies: the rest of the outside is too poor to get in
SHARE_UNDER_RULES = 1.5  # there, a poor copy may come with a good one
GAIN_NOISE = 0.1  # of the worth of a copy
NOISE_UNDER_RULES = 1.0
FEWEST_ITEMS_OUTSIDE = 8  # so that the copies of the best few do not take all the places
REPEATING = 1.5  # so a third of the samples repeat as often as can be
FEWEST_EMPTY = 24  # knapsacks, of all types together
MORE_TO_CHOOSE = 5  # of each type, where the choice of types is all that counts
EMPTY_SHARE = 0.15  # of the loads
DRAWN_REPEATS = 4  # times a load's fair share of a sample: the most of its repeats in the draw


class Sample(NamedTuple):
    """Single knapsacks and copies of a plan, and the `rest` of it."""

    types: Ints
    """Each knapsack has its type here, and the types are in increasing order."""
    items: Ints
    """Each copy has its item here, and the copies are in a random order."""
    homes: Ints
    """Each copy has its knapsack here, or `UNPACKED`."""
    rest: Plan
    times: int
    """The plan holds the sample so many times, and gains so many times whatever improves it."""

    @property
    def is_empty(self) -> bool:
        return len(self.types) == 0 or len(self.items) == 0

    @classmethod
    def of(
        cls, problem: TypedProblem, plan: Plan, scales: Scales, copies: int, random: Generator
    ) -> "Sample":
        """A sample of the plan with about so many packed copies."""
        times = _times(plan, copies, random)
        taken = _loads(problem, replace(plan, times=plan.times // times), scales, copies, random)
        rest = _repeats(plan, plan.times - times * taken)
        types, packed, homes = _repeats(plan, taken).to_homes()
        copies_taken = plan.taken(problem.num_items)
        lacking = np.maximum(problem.needed - copies_taken, 0) // times
        left = (problem.quantities - np.maximum(problem.needed, copies_taken)) // times
        # A round fails unless it places all that is missing, so a mere part is given only some.
        whole = len(rest) == 0 and lacking.sum() <= copies
        missing = _missing(lacking, int(copies ** (whole or random.random())), random)
        items = np.concatenate(
            [packed, missing, _optional(problem, left, scales, len(packed), random)]
        )
        more = MORE_TO_CHOOSE if problem.num_types > 1 and problem.required.all() else 0
        spare = (problem.counts - plan.used(problem.num_types)) // times
        types = np.append(types, _empty(spare, len(types), len(missing) + more, random))
        by_type, shuffled = np.argsort(types, kind="stable"), random.permutation(len(items))
        homes = np.append(np.argsort(by_type)[homes], unpacked(len(items) - len(packed)))
        return cls(types[by_type], items[shuffled], homes[shuffled], rest, times)


def _repeats(plan: Plan, times: Ints) -> Plan:
    loads = np.flatnonzero(times)
    return plan.select(loads, times[loads])


def _times(plan: Plan, copies: int, random: Generator) -> int:
    """How often to repeat a sample: at random, up to the most that the repeated loads would
    fill."""
    lengths, most = sum_by(plan.loads, plan.copies, len(plan)), 1
    while lengths @ (plan.times // (2 * most)) >= copies / 2:
        most *= 2
    return round(most ** min(1, REPEATING * random.random()))


def _loads(
    problem: TypedProblem, plan: Plan, scales: Scales, copies: int, random: Generator
) -> Ints:
    """For each load, how many of its repeats to take: about so many copies, wasteful ones first."""
    lengths = sum_by(plan.loads, plan.copies, len(plan))
    packed = int(lengths @ plan.times)
    if packed <= copies:
        return plan.times
    drawn = 2 + DRAWN_REPEATS * copies / packed * plan.times
    offered = np.minimum(plan.times, drawn).astype(np.int64)
    loads = np.repeat(np.arange(len(plan)), offered * (lengths <= copies))
    usage = problem.usage(plan)
    rooms = np.maximum(problem.capacities[plan.types] - usage, 0)
    waste = (rooms * scales.prices[plan.types]).sum(axis=1) + 1e-9 * scales.worth
    loads = loads[np.argsort(random.exponential(size=len(loads)) / (waste + waste.mean())[loads])]
    return np.bincount(loads[np.cumsum(lengths[loads]) <= copies], minlength=len(plan))


def _missing(left: Ints, most: int, random: Generator) -> Ints:
    """Some of the required copies that are left out, as an item for each."""
    items = random.permutation(np.flatnonzero(left))[:most]
    return _repeated(items, left, most)


def _optional(
    problem: TypedProblem, left: Ints, scales: Scales, packed: int, random: Generator
) -> Ints:
    """The most promising of the other copies that are left out, as an item for each."""
    is_ruled = problem.labels is not None or problem.rows is not None or problem.has_cuts
    most = FEWEST_OUTSIDE + int((SHARE_UNDER_RULES if is_ruled else OUTSIDE_SHARE) * packed)
    items = np.flatnonzero(~problem.required & (left > 0) & (scales.gains > -np.inf))
    # The prices know nothing of a user's rules, so under those the poor items get their chance.
    noise = GAIN_NOISE if problem.variant is None and not is_ruled else NOISE_UNDER_RULES
    ranks = scales.gains[items] + noise * scales.worth * random.standard_normal(len(items))
    shares = np.minimum(left, max(most // FEWEST_ITEMS_OUTSIDE, most // max(len(items), 1)))
    return _repeated(items[np.argsort(-ranks)[:most]], shares, most)


def _empty(spare: Ints, loads: int, extra: int, random: Generator) -> Ints:
    """Some of the knapsacks that hold nothing, as a type for each."""
    most = FEWEST_EMPTY + int(EMPTY_SHARE * loads) + extra
    types = random.permutation(np.flatnonzero(spare > 0))[:most]
    each = min(1 + most // max(len(types), 1), 2 + int(EMPTY_SHARE * loads) + extra)
    return np.repeat(types, np.minimum(spare[types], each))


def _repeated(items: Ints, copies: Ints, most: int) -> Ints:
    ends = np.minimum(np.cumsum(np.minimum(copies[items], most)), most)
    return np.repeat(items, np.diff(ends, prepend=0))
