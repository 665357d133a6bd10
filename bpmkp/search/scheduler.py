"""Searches take turns, and every round of turns has more effort than the one before.

So a poor guess at which search suits the instance costs only a constant factor. An effort of 1 is
about a millisecond. It is counted in steps and never timed, so that a seed fixes the result.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bpmkp.search.search import AnySearch
from bpmkp.search.team import Team

ELSEWHERE = 1 / 16  # of the effort, for another worker's share; above 0, so each can finish alone


class Share(NamedTuple):
    """A search that goes on where it stopped, and its part in each round."""

    run: Callable[[int], object]
    """It is given its effort."""
    factor: float = 1
    """On the round's effort."""
    start: float = 0
    """It sits out the rounds of less effort than this."""
    for_all: bool = False
    """Whether every worker runs it in full: they divide its work as they go."""


def fading(search: AnySearch, run: Callable[[int], object], least: float) -> Callable[[int], None]:
    """A search for solutions that gets half as much after a turn without one, down to a share."""
    share = 1.0

    def turn(effort: int) -> None:
        nonlocal share
        before = search.value
        run(max(1, round(effort * share)))
        share = 1 if search.value > before else max(least, share / 2)

    return turn


def take_turns(search: AnySearch, shares: Sequence[Share], first: int, growth: float = 2) -> None:
    """Go on until the search is closed, which one of the shares must bring about in the end."""
    for effort in (first * growth**number for number in itertools.count()):
        for number, share in enumerate(shares):
            search.deadline.check()
            if search.closed:
                return
            here = effort if _is_ours(shares, number, search.top.team) else effort * ELSEWHERE
            if here >= share.start:
                share.run(max(1, round(here * share.factor)))


def _is_ours(shares: Sequence[Share], number: int, team: Team | None) -> bool:
    """The shares are dealt out, largest first, each to the worker with the least so far."""
    if team is None or shares[number].for_all:
        return True
    dealt = sorted(((it.factor, n) for n, it in enumerate(shares) if not it.for_all), reverse=True)
    loads, owners = [0.0] * min(team.size, len(dealt)), {}
    for factor, each in dealt:
        owners[each] = loads.index(min(loads))
        loads[owners[each]] += factor
    return owners[number] == team.place % len(loads)
