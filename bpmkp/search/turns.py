"""The order of a solve: quick steps in a row, and then searches that take turns.

Every round of turns has twice the effort of the one before. So a poor guess at which search suits
the instance costs only a constant factor. An effort of 1 is about a millisecond. It is counted in
steps and never timed, so that a seed fixes the result.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from bpmkp.search.search import AnySearch
from bpmkp.search.team import Team

ELSEWHERE = 1 / 16  # of the effort, for another worker's share; above 0, so each can finish alone
LEAST_FAVOUR = 0.2  # of its effort, what is left to a fading search that has long found nothing
LAST_EFFORT = 2**40  # a round gets this far only if the searches have nothing left to do

Step = Callable[[AnySearch], AnySearch | None]
"""A step that shrinks the problem returns the search of what is left."""
Run = Callable[[int], object]
"""Each call goes on with a search for about so much effort."""


@dataclass
class Share:
    """A search that goes on where it stopped, and its part in each round."""

    run: Run
    factor: float = 1
    """The search gets the effort of the round times this."""
    start: float = 0
    """The search sits out the rounds of less effort than this."""
    once: bool = False
    """This is true if the search has only one turn to take."""
    fades: bool = False
    """A search that fades looks for solutions, and gets half as much after each turn without
    one."""
    for_all: bool = False
    """If this is true, every worker runs the search in full, and they divide its work as they
    go."""
    _favour: float = 1

    def take(self, search: AnySearch, effort: float) -> None:
        """Take a turn in a round of this effort."""
        if effort < self.start or self._favour == 0:
            return
        before = search.value
        self.run(max(1, round(effort * self.factor * self._favour)))
        if self.once:
            self._favour = 0
        elif self.fades:
            self._favour = 1 if search.value > before else max(LEAST_FAVOUR, self._favour / 2)


def take_steps(search: AnySearch, steps: Iterable[Step]) -> AnySearch:
    """The search that is left after these steps, or after the one that closes it."""
    for step in steps:
        search.deadline.check()
        search = step(search) or search
        if search.closed:
            break
    return search


def take_turns(search: AnySearch, shares: Sequence[Share], first: int) -> None:
    """Go on until the search is closed, or none of the shares can do any more."""
    effort = first
    while effort <= LAST_EFFORT and not search.closed:
        take_round(search, shares, effort, search.top.team)
        effort *= 2


def take_round(
    search: AnySearch, shares: Sequence[Share], effort: float, team: Team | None = None
) -> None:
    """Give each share one turn. In a team, this worker gives the others' shares only a little."""
    for number, share in enumerate(shares):
        if search.closed:
            return
        search.deadline.check()
        share.take(search, effort if _is_ours(shares, number, team) else effort * ELSEWHERE)


def _is_ours(shares: Sequence[Share], number: int, team: Team | None) -> bool:
    """The shares are dealt out, largest first, each to the worker with the least so far."""
    if team is None or shares[number].for_all:
        return True
    sizes = ((it.factor * (not it.once), n) for n, it in enumerate(shares) if not it.for_all)
    dealt = sorted(sizes, reverse=True)
    loads, owners = [0.0] * min(team.size, len(dealt)), {}
    for factor, each in dealt:
        owners[each] = loads.index(min(loads))
        loads[owners[each]] += factor
    return owners[number] == team.place % len(loads)
