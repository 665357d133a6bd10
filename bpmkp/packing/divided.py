"""A packing check that several workers may come upon, and that only one of them need make.

No worker hands a packing to another. It says what it starts, and the others pass over that try as
if they had made it in vain. They keep the packing on their own lists, and come back to it with
twice the effort. So the workers spread over the packings, and nobody waits for one that is lost.
"""

import hashlib
from collections.abc import Callable

import numpy as np

from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.team import Event, Team, Try


class _Pointless(BaseException):
    """Unwinds a try. It is no `Exception`, so that a user's stage lets it pass."""


def packing_key(problem: Problem) -> bytes:
    """A digest of all that decides whether the items fit, whatever their order and numbering."""
    named = problem.rule is not None
    limits = np.minimum(problem.cardinalities, problem.num_items)
    items = np.column_stack([problem.weights, named * problem.item_ids])
    knapsacks = np.column_stack([problem.capacities, limits, named * problem.knapsack_ids])
    digest = hashlib.blake2b(b"%d " % problem.num_items, digest_size=16)
    for rows in (items, knapsacks):
        digest.update(rows[np.lexsort(rows.T)].astype("<i8").tobytes())
    return digest.digest()


def is_taken(team: Team, key: bytes, effort: int, first_effort: int) -> bool:
    """Whether a try of this effort has failed already, or is the next one and is under way.

    Any number of workers may make the try after that, each with its own seed. Otherwise the
    effort would double with each worker.
    """
    team.exchange()
    failed = team.effort(key, Event.UNDECIDED)
    running = min(team.effort(key, Event.STARTED), max(2 * failed, first_effort))
    return effort <= max(failed, running) and not team.has_refuted(key)


def try_openly(
    team: Team, key: bytes, effort: int, pack: Callable[[], Answer], matters: Callable[[], bool]
) -> Answer:
    """Call `pack` and tell the others, but break it off once their news make it pointless."""

    def break_off() -> None:
        if team.has_refuted(key) or not matters():
            team.on_news = None
            raise _Pointless

    if team.has_refuted(key):
        return DOES_NOT_FIT
    team.record(Try(key, Event.STARTED, effort))
    team.exchange()
    team.on_news = break_off if matters() else None
    try:
        answer = pack()
    except _Pointless:
        return DOES_NOT_FIT if team.has_refuted(key) else UNDECIDED
    finally:
        team.on_news = None
    if answer.verdict is not Verdict.FITS:
        refuted = answer.verdict is Verdict.DOES_NOT_FIT
        team.record(Try(key, Event.REFUTED if refuted else Event.UNDECIDED, effort))
    return answer
