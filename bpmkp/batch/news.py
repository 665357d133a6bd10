"""What the workers on one instance tell each other.

A bound is sent as `Search.bound`, which holds for the whole instance and assumes nothing. A
solution is sent whole, and is checked again by whoever hears it. So news can be lost, late or
repeated, and only time is lost.
"""

import pickle
from dataclasses import dataclass
from typing import Any

from bpmkp.search.deadline import Stopped
from bpmkp.search.search import AnySearch
from bpmkp.search.team import Team, Try

CLOSED = "closed"  # the deadline's reason when news end a search in the middle of a step


@dataclass(frozen=True)
class Parameters:
    """The timing of a team, in seconds."""

    alone: float = 0.2
    """The caller works so long before it starts workers. Nearly all instances are closed by
    then."""
    heartbeat: float = 1.0
    """A worker speaks at least so often, as long as it checks its deadline."""
    silence: float = 5.0
    """After so long without a word, the others take over a worker's searches."""
    margin: float = 0.25
    """Workers stop so long before the time limit, so that their last solutions arrive."""


TIMING = Parameters()


@dataclass(frozen=True)
class News:
    """What a search has learnt since it last spoke."""

    value: int
    solution: Any
    """This solution has the value. It is None if it has been sent before or there is none."""
    bound: int
    tries: list[Try]
    stats: dict[str, int]
    is_first: bool

    def pickled(self) -> bytes:
        return pickle.dumps(self, pickle.HIGHEST_PROTOCOL)


@dataclass(frozen=True)
class Roster:
    """The numbers of the workers that are present, the caller's 0 first, and the time left."""

    numbers: tuple[int, ...]
    seconds: float


class Correspondent:
    """One search's side of the exchange."""

    def __init__(self, search: AnySearch, team: Team) -> None:
        self.search, self.team = search, team
        self._told: tuple[int, int, int] | None = None

    @property
    def has_news(self) -> bool:
        return self._told != self._state()

    def everything(self) -> News:
        """All the news, for someone who has heard nothing yet."""
        search = self.search
        tries, stats = list(self.team.tries), dict(search.stats)
        return News(search.value, search.solution, search.bound, tries, stats, is_first=True)

    def latest(self) -> News:
        """What is new since the last call."""
        search, told = self.search, self._told
        self._told = self._state()
        if told is None:
            return self.everything()
        solution = search.solution if search.value > told[0] else None
        tries, stats = self.team.tries[told[2] :], dict(search.stats)
        return News(search.value, solution, search.bound, tries, stats, is_first=False)

    def hear(self, news: News) -> bool:
        """Take the news in, unless they speak of a better solution than can be verified here."""
        return self.search.scheduler.run("workers", self._take_in, news)

    def _take_in(self, news: News) -> bool:
        if news.value > self.search.value:
            self.search.offer(news.solution)
        if news.value > self.search.value:
            return False
        self.search.tighten(news.bound)
        for each in news.tries:
            self.team.record(each)
        return True

    def act(self) -> None:
        """After an exchange, unwind whatever it has made pointless."""
        if self.search.closed:
            self.search.deadline.stop(CLOSED)
            raise Stopped
        if self.team.on_news:
            self.team.on_news()

    def _state(self) -> tuple[int, int, int]:
        return self.search.value, self.search.bound, len(self.team.tries)
