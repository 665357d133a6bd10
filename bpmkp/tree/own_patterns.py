"""Pricing through a user's `best_pattern`, in any subproblem.

`best_pattern` knows the capacity, the cardinality and `allows`. It knows nothing of the instance's
other keys, of a penalty, or of what the tree has decided. So it solves a relaxation: its answer
bounds every pattern, and is the best one if it happens to keep the rest. If not, a small search
asks again with other values. An item is left out by a value of 0, and forced in by a large one.
"""

import heapq
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.plan import Plan
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.owners import Owners, StandIns
from bpmkp.tree.priced import Priced
from bpmkp.tree.rule_watch import shown

QUESTION_EFFORT = 0.2  # what one call of `best_pattern` is reckoned to take
MOST_QUESTIONS = 200  # for one type in one round
FURTHER_PATTERNS = 8  # for a type with several knapsacks, each of items that the others left
ROUNDING = 2.0**-40  # of a sum of values
TOLERANCE = 1e-4  # of a pattern's worth and of a unit: a `best_pattern` that misses more is refused
NO_FLOOR = 1e300  # no pattern is worth so much, so the built-in pricer does not search

BestPattern = Callable[[int, Floats], Ints]
BuiltIn = Callable[[TypedProblem, Floats, Floats, float], list[Priced]]


class OwnPricing:
    """One solve's pricing through `best_pattern`. The built-in pricer settles what that cannot."""

    def __init__(self, scaling: Scaling, best_pattern: BestPattern, built_in: BuiltIn) -> None:
        self._scaling, self._best_pattern, self._built_in = scaling, best_pattern, built_in
        self._stand_ins = StandIns(scaling)
        self._subproblem: TypedProblem | None = None
        self._owners: Owners | None = None
        self._rounds = [0, 0]
        """So many rounds have found no pattern, and so many have found some."""

    def price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        if subproblem is not self._subproblem:
            self._subproblem, self._owners = subproblem, self._stand_ins.owners(subproblem)
        # `best_pattern` bounds nothing where holding a label is itself worth something.
        if self._owners is None or (values[:, subproblem.num_items :] > 0).any():
            return self._built_in(subproblem, values, floors, effort)
        most = int(min(max(effort / QUESTION_EFFORT, 1), MOST_QUESTIONS))
        searches = [
            _Search(subproblem, kind, values[kind % len(values)], self._owners, self._best_pattern)
            for kind in range(subproblem.num_types)
        ]
        for search, floor in zip(searches, floors.tolist(), strict=True):
            search.run(max(floor, 0), most)
        is_open = np.array([each.is_open for each in searches], dtype=np.bool_)
        # Proofs rest on the user's word, so rounds 1, 2, 4, ... of each sort get a second opinion.
        has_found = any(each.has_found for each in searches)
        self._rounds[has_found] += 1
        is_checked = self._rounds[has_found].bit_count() == 1 and not self._scaling.rounds_weights
        if not (is_checked or is_open.any()):
            return [each.answer() for each in searches]
        limits = np.where(is_open | is_checked, floors, NO_FLOOR)
        others = self._built_in(subproblem, values, limits, effort if is_open.any() else 1)
        return [each.answer(other) for each, other in zip(searches, others, strict=True)]


class _Branch(NamedTuple):
    """The patterns that lack some items and hold others."""

    left_out: tuple[int, ...] = ()
    forced: tuple[int, ...] = ()


class _Search:
    """The search for one type's best pattern, with the branch of the best bound first."""

    def __init__(
        self, problem: TypedProblem, kind: int, values: Floats, owners: Owners, ask: BestPattern
    ) -> None:
        self._problem, self._kind, self._owners, self._ask = problem, kind, owners, ask
        self._copies = problem.most_copies(kind)
        # What follows the items' values is for holding a label, which is worth at most 0 here.
        self._values, self._of_labels = values[: problem.num_items], values[problem.num_items :]
        self._gains = np.maximum(self._values, 0) * (self._copies > 0)
        self._found: list[list[int]] = []
        self._bound = self._premium = 0.0
        self._questions = 0
        self.is_open = False
        """This is true if no pattern was found, though there may be one."""

    @property
    def has_found(self) -> bool:
        return bool(self._found)

    def run(self, floor: float, most_questions: int) -> None:
        if self._problem.counts[self._kind] == 0:
            return
        heap = [(-np.inf, _Branch())]
        while heap and self._questions < most_questions and not self._found:
            bound, copies, partial = self._relaxed(branch := heapq.heappop(heap)[1])
            self._premium = self._premium or 2 * bound
            is_best = self._record(copies, floor) >= bound * (1 - ROUNDING)
            if is_best or bound <= floor:
                self._bound = max(self._bound, bound)
            elif children := list(self._children(branch, copies, partial)):
                for child in children:
                    heapq.heappush(heap, (-bound, child))
            else:
                heap.append((-bound, branch))
                break
        self._bound = max([self._bound, *(-negated for negated, _ in heap)])
        if self._found:
            self._add_further_patterns(floor)
        else:
            self.is_open = bool(heap)

    def answer(self, built_in: Priced | None = None) -> Priced:
        """The result, joined with that of the built-in pricer if it was asked."""
        bound = self._bound + ROUNDING * (self._bound + self._premium)
        if built_in is None:
            return Priced(self._found, bound, self._questions * QUESTION_EFFORT)
        for pattern in built_in.patterns:
            worth = self._worth(pattern)
            if worth > bound + TOLERANCE * (bound + 1) and not self._problem.rounds_weights:
                raise InvalidSolution(
                    f"best_pattern missed the items {shown(self._problem.user_items(pattern))} in "
                    f"knapsack {self._problem.knapsack_ids[self._kind]}, which are worth more than "
                    "its answer; it must return the best, and a rule belongs in allows"
                )
            bound = max(bound, worth)
        bound = min(bound, built_in.bound) if self.is_open else bound
        effort = built_in.effort + self._questions * QUESTION_EFFORT
        return Priced(self._found + built_in.patterns, bound, effort)

    def _relaxed(self, branch: _Branch) -> tuple[float, Ints, Ints]:
        """A bound, the whole copies in the user's answer, and the items that it holds a part of."""
        gains, owners = self._gains.copy(), self._owners
        gains[list(branch.left_out)] = 0
        gains[list(branch.forced)] += self._premium
        worth, owner_of = owners.spread(gains)
        self._questions += 1
        answer = self._ask(int(self._problem.knapsack_ids[self._kind]), worth)
        copies, parts = np.divmod(np.bincount(owner_of[answer], minlength=len(gains)), owners.sizes)
        bound = float(worth[answer].sum()) - self._premium * len(branch.forced)
        return bound, np.minimum(copies, self._copies), np.flatnonzero(parts)

    def _record(self, copies: Ints, floor: float) -> float:
        """Keep the load if it is a pattern above the floor, and return its worth. Otherwise 0."""
        pattern = np.repeat(np.arange(len(copies)), copies).tolist()
        if self._values @ copies <= floor:
            return 0
        if not self._problem.holds(Plan.of([(self._kind, pattern, 1)])):
            return 0
        if (worth := self._worth(pattern)) <= floor:
            return 0
        self._found.append(pattern)
        return worth

    def _worth(self, pattern: list[int]) -> float:
        problem, items = self._problem, np.array(pattern, dtype=np.int64)
        worth = float(self._values[items].sum())
        if problem.labels is not None:
            worth += float(self._of_labels[problem.labels.of_items(items)].sum())
        return worth - ((problem.has_penalty and problem.penalty(self._kind, items)) or 0)

    def _children(self, branch: _Branch, copies: Ints, partial: Ints) -> Iterator[_Branch]:
        """Branches that hold every pattern of this one between them. There may be none to ask."""
        left_out, forced = branch
        items = np.flatnonzero(copies)
        if (clashes := self._problem.clashes(items)) is not None:
            for pair in np.argwhere(np.triu(clashes, 1))[:1]:
                free = [item for item in items[pair].tolist() if item not in forced]
                yield from (_Branch((*left_out, item), forced) for item in free)
                return
        for item in partial.tolist():
            if item not in forced and self._owners.can_force(item):
                yield _Branch((*left_out, item), forced)
                yield _Branch(left_out, (*forced, item))
                return

    def _add_further_patterns(self, floor: float) -> None:
        for _ in range(min(FURTHER_PATTERNS, self._problem.counts[self._kind] - 1)):
            held = tuple({item for pattern in self._found for item in pattern})
            if self._record(self._relaxed(_Branch(held))[1], floor) <= floor:
                break
