"""The local search, for every key of the model. docs/local-search.md describes it.

This file decides which rounds to run and for how long. The rounds are those of `Improver`.
"""

import itertools
from dataclasses import dataclass

from bpmkp.plugins import Feature, Improver, Plan, ProblemHeuristic, Search, TypedSearch


@dataclass(frozen=True)
class RoundParameters:
    """What decides the rounds of a turn. An effort of 1 is about a millisecond."""

    heats: tuple[float, ...] = (1, 1, 2, 0.6)
    """The temperature is multiplied by each of these in turn, since the right one is only
    guessed."""
    small: int = 60
    """With so few copies, restarts at very different heats beat one long run."""
    small_heats: tuple[float, ...] = (2, 6, 1, 24)
    """These factors on the temperature take the place of `heats` on a small problem."""
    hint_heat: float = 0.3
    """A round from a hint has this factor on the temperature, low enough to keep what is good in
    it."""
    hint_share: float = 0.3
    """A hint gets only this share of the effort, since most hints lead nowhere."""
    shortest: float = 2
    """A round that squeezes gets at least this effort. Most of the first ones succeed within it."""
    after_success: float = 0.8
    """A squeeze that succeeds multiplies the effort by this, to keep it near what a success
    takes."""
    after_failure: float = 1.5
    """A squeeze that fails multiplies the effort of the next by this."""
    least_rest: float = 1 / 8
    """Less than this share of a turn is not worth another round."""
    copies_per_item: int = 3
    """So many copies of an item count towards a problem's size. More only repeat loads."""
    cubed_copies_per_effort: int = 400
    """The useful effort grows as the cube of the copies, divided by this: 20 copies use up an
    effort of 20, and 100 copies one of 2,500."""
    copies_per_effort: int = 50
    """A turn gets an effort of at least 1 for so many copies, so that it goes through much of the
    plan once, where most of the gain lies."""
    longest_pass: float = 1000
    """A turn is raised to at most this effort for the sake of going through the plan."""
    tiny: float = 3
    """Any problem is worth this effort, which is one short round at each heat."""
    rule_slowdown: float = 4
    """Under a user's rule the useful effort is so many times more, since the rule takes most of
    it."""
    turn: float = 16
    """One call beside a method gets this effort, and the method repeats the call in its tree."""


ROUNDS = RoundParameters()
CHARGES = Feature.named("penalty classes")


class LocalSearch(ProblemHeuristic):
    """Anneals on trades between knapsacks, and ejects items to close a knapsack."""

    features = Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_loads min_quantities classes conditions"
    )

    _rounds: "_Rounds | None" = None

    def improve(self, search: TypedSearch, effort: float) -> None:
        """Go on for about `effort` milliseconds, counted in steps, while the search is open.

        A tiny problem gets less, and a large plan enough to go through it once.
        """
        if search.closed or search.problem.num_items == 0 or search.problem.num_types == 0:
            return
        if self._rounds is None or self._rounds.search is not search:
            self._rounds = _Rounds(search)
        self._rounds.run(effort)

    def assign(self, search: Search) -> None:
        """Beside a method, it takes one short turn whenever it is called."""
        self.improve(search.typed, ROUNDS.turn)

    def is_spent(self, effort: float) -> bool:
        """Whether the problem is too small for a turn of this effort to find anything new."""
        return self._rounds is None or effort > self._rounds.useful_effort()


class _Rounds:
    """The state of the local search on one search."""

    def __init__(self, search: TypedSearch) -> None:
        self.search, self._improver = search, Improver(search)
        self._incumbent: Plan | None = None
        self._is_small = self.size() <= ROUNDS.small
        self._heats = itertools.cycle(ROUNDS.small_heats if self._is_small else ROUNDS.heats)
        self._length: float = ROUNDS.shortest
        problem = search.problem
        fixed_profit = problem.required.all() and len(problem.profits) == 1
        self._by_cost = bool(fixed_profit and problem.costs.any())
        self._is_fleet_fixed = problem.num_types == 1 and not problem.features & CHARGES

    def size(self) -> int:
        """The copies that matter."""
        items = self.search.problem.num_items
        return max(items, min(self._improver.copies, ROUNDS.copies_per_item * items))

    def useful_effort(self) -> float:
        """More than this at once would find nothing new in so small a problem."""
        slowdown = ROUNDS.rule_slowdown if Feature.RULE in self.search.problem.features else 1
        return slowdown * (ROUNDS.tiny + self.size() ** 3 / ROUNDS.cubed_copies_per_effort)

    def run(self, effort: float) -> None:
        search, improver = self.search, self._improver
        least = min(self.size() / ROUNDS.copies_per_effort, ROUNDS.longest_pass)
        effort = min(max(effort, least), self.useful_effort())
        end = improver.spent + effort
        if search.incumbent is not None and search.incumbent is not self._incumbent:
            improver.consider(search.incumbent)
        if search.hints:
            self._follow_hints(ROUNDS.hint_share * effort)
        while not search.closed and (left := end - improver.spent) > ROUNDS.least_rest * effort:
            if self._by_cost or improver.lacks_items:
                self._pack(left)
            elif self._is_small:
                improver.anneal(effort / len(ROUNDS.small_heats), next(self._heats))
            else:
                improver.anneal(left / improver.rounds_for(left), next(self._heats))
        self._incumbent = search.incumbent

    def _follow_hints(self, effort: float) -> None:
        """Give the latest hint a round. The earlier ones are not worth their own."""
        hints = list(self.search.hints)
        self.search.hints.clear()
        for hint in hints:
            self._improver.consider(hint)
        if self.search.closed:
            return
        if self._by_cost:
            self._improver.squeeze(effort, hints[-1])
        else:
            self._improver.anneal(effort, ROUNDS.hint_heat, hints[-1])

    def _pack(self, most: float) -> None:
        """Squeeze in short rounds while they succeed, since each gains little, and else in
        longer."""
        effort, improver = min(self._length, most), self._improver
        better = improver.squeeze(effort)
        if not self.search.closed and (improver.lacks_items or not self._is_fleet_fixed):
            better |= improver.anneal(min(effort, most / 2), next(self._heats))
        if better:
            self._length = max(ROUNDS.shortest, ROUNDS.after_success * self._length)
        else:
            self._length = max(self._length, ROUNDS.after_failure * effort)
