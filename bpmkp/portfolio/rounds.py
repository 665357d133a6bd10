"""Searches take turns, and every round of turns has more effort than the one before.

So a poor guess at which search suits the instance costs only a constant factor. An effort of 1 is
about a millisecond. It is counted in steps and never timed, so that a seed fixes the result.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bpmkp.model.search import AnySearch


class Share(NamedTuple):
    """A search that goes on where it stopped, and its part in each round."""

    run: Callable[[int], object]
    """It is given its effort."""
    factor: float = 1
    """On the round's effort."""
    start: float = 0
    """It sits out the rounds of less effort than this."""


def take_turns(search: AnySearch, shares: Sequence[Share], first: int, growth: float = 2) -> None:
    """Go on until the search is closed, which one of the shares must bring about in the end."""
    for effort in (first * growth**number for number in itertools.count()):
        for share in shares:
            search.deadline.check()
            if search.closed:
                return
            if effort >= share.start:
                share.run(max(1, round(effort * share.factor)))
