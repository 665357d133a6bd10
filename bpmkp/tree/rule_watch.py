"""The checks of a user's `allows` that are cheap enough for every solve.

The solver never adds to a set that was refused. So now and then the watch does, and if that load is
allowed, every proof would be void. It asks ever more rarely, and draws on no seed and no effort, so
the search goes the same way as without it.
"""

import random
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.instance.plan import Plan
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem

MOST_ADDED = 500  # copies in one trial
EARLY_TRIALS = (1, 4, 16)  # refusals of a single item, which is how a minimum load first shows
FIRST_TRIAL = 512  # refusals of any items; later trials come after `RARER` times as many
RARER = 8
SHORTER = 3  # after a full load, one with so many times fewer added copies is tried, and so on
TRIED_ALONE = 20  # items and knapsacks, in search of any answer that is true


class RuleWatch:
    """It is shown each answer of one solve that is not plainly `True`."""

    def __init__(self, name: str, allows: Callable[[int, Ints], Any], scaling: Scaling) -> None:
        self._name, self._allows, self._scaling = name, allows, scaling
        self._refusals, self._refusals_of_one, self._due = 0, 0, FIRST_TRIAL
        self._has_warned = False

    def judge(self, knapsack: int, items: Ints, answer: Any) -> bool:
        """What the answer counts as.

        Raises:
            InputError: If `allows` is seen to break its contract.
        """
        if answer is not False and answer is not np.False_:
            self._check_type(knapsack, items, answer)
            if answer:
                return True
        self._refusals += 1
        if self._refusals == self._due:
            self._due *= RARER
            self._try_more(knapsack, items)
        elif len(items) == 1:
            self._refusals_of_one += 1
            if self._refusals_of_one in EARLY_TRIALS:
                self._try_more(knapsack, items)
        return False

    def _check_type(self, knapsack: int, items: Ints, answer: Any) -> None:
        if self._has_warned or (isinstance(answer, int | np.integer) and answer in (0, 1)):
            return
        message = not_boolean(self._name, knapsack, items, answer)
        # `if fits: return True` is a sound rule, as long as it does say yes to something.
        if answer is None and not self._allows_anything():
            raise InputError(message)
        self._has_warned = True
        warnings.warn(f"{message}. It counts as {bool(answer)}", stacklevel=2)

    def _allows_anything(self) -> bool:
        with suppress(Exception):  # a rule need not expect an empty load
            if self._allows(0, np.empty(0, dtype=np.int64)):
                return True
        problem = self._scaling.typed
        return any(
            self._allows(kind, problem.user_items([item]))
            for kind in range(min(problem.num_types, TRIED_ALONE))
            for item in np.flatnonzero(problem.most_copies(kind))[:TRIED_ALONE].tolist()
        )

    def _try_more(self, knapsack: int, items: Ints) -> None:
        problem, rng = self._scaling.typed, random.Random(self._refusals)
        start = _as_groups(problem, items)
        if start is None:
            return
        # A minimum load may be beyond this knapsack, and show only in a larger one.
        for kind in dict.fromkeys([knapsack, int(problem.capacities[:, 0].argmax())]):
            if kind == knapsack or self._refuses_too(kind, start, items):
                for load in larger_loads(problem, kind, start, rng):
                    if self._allows(kind, problem.user_items(load)):
                        whole = problem.user_items(load)
                        raise InputError(not_hereditary(self._name, kind, items, whole))

    def _refuses_too(self, kind: int, start: list[int], items: Ints) -> bool:
        problem = self._scaling.typed
        is_plain = not problem.rules and problem.num_resources == len(problem.uses) == 1
        fits = is_plain or may_be_part(problem, kind, start)
        return fits and not self._allows(kind, items.copy())


def not_boolean(name: str, knapsack: int, items: Ints, answer: Any) -> str:
    return (
        f"{name}.allows returned {answer!r:.40} for the items {shown(items)} "
        f"in knapsack {knapsack}; return True or False"
    )


def not_hereditary(name: str, knapsack: int, part: Ints, whole: Ints) -> str:
    return (
        f"{name}.allows accepts the items {shown(whole)} in knapsack {knapsack}, but refuses their "
        f"part {shown(part)}; any part of an allowed set must be allowed, so put a minimum in "
        "penalty, which may return math.inf"
    )


def shown(items: Any, most: int = 40) -> str:
    """A list of items for a message, in rising order and cut short if it is long."""
    numbers = sorted(np.asarray(items).tolist())
    return f"[{', '.join(map(str, numbers[:most]))}{', ...' * (len(numbers) > most)}]"


def may_be_part(problem: TypedProblem, kind: int, items: list[int]) -> bool:
    """Whether the instance lets these items be in one load, so that `allows` may be asked."""
    return problem.fits(Plan.of([(kind, items, 1)]), as_part=True)


def larger_loads(
    problem: TypedProblem, kind: int, start: list[int], rng: random.Random
) -> Iterator[list[int]]:
    """A few loads that hold these items and more, and that keep to the instance.

    They lie on the ways to a full knapsack by the heaviest items, by the lightest and by any.
    """
    uses = problem.uses_in(kind)
    room = problem.capacities[kind] - uses[start].sum(axis=0)
    copies = problem.most_copies(kind) - np.bincount(start, minlength=problem.num_items)
    fitting = np.flatnonzero((copies > 0) & (uses <= room).all(axis=1))
    rising = fitting[np.argsort(uses[fitting, 0])]
    drawn = rising[rng.sample(range(len(rising)), min(len(rising), MOST_ADDED))]
    for order in (rising[::-1][:MOST_ADDED], rising[:MOST_ADDED], drawn):
        candidates = order.repeat(np.minimum(copies[order], MOST_ADDED))[:MOST_ADDED].tolist()
        load = _filled(problem, kind, start, candidates)
        added = len(load) - len(start)
        while added:
            part = load[: len(start) + added]
            if not problem.rules or may_be_part(problem, kind, part):
                yield part
            added //= SHORTER


def _filled(problem: TypedProblem, kind: int, start: list[int], candidates: list[int]) -> list[int]:
    """The load with each candidate in turn, if there is room for it and nothing clashes with it."""
    line = np.array(start + candidates, dtype=np.int64)
    uses, clashes = problem.uses_in(kind)[line], problem.clashes(line)
    taken = list(range(len(start)))
    room = (problem.capacities[kind] - uses[taken].sum(axis=0)).tolist()
    for place, use in enumerate(uses[len(start) :].tolist(), len(start)):
        if use[0] <= room[0]:
            left = [space - size for space, size in zip(room, use, strict=True)]
            if min(left) >= 0 and (clashes is None or not clashes[place, taken].any()):
                room = left
                taken.append(place)
    return line[taken].tolist()


def _as_groups(problem: TypedProblem, items: Ints) -> list[int] | None:
    """The user's items as those of the typed form. None if they are only part of a group."""
    if not problem.merged:
        return items.tolist()
    groups = np.searchsorted(problem.item_ids, items[np.isin(items, problem.item_ids)]).tolist()
    start = [each for each in groups if each not in problem.merged]
    start += problem.merged.keys() & set(groups)
    return start if sorted(problem.user_items(start).tolist()) == sorted(items.tolist()) else None
