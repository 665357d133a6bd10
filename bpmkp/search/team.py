"""What a search knows of the other workers on its instance."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple


class Event(Enum):
    """What became of a try at a packing. One that succeeds shows as a solution instead."""

    STARTED = auto()
    UNDECIDED = auto()
    REFUTED = auto()
    CUT = auto()
    """The LP refuted the packing before any try. The key then holds the multipliers of the cut."""


class Try(NamedTuple):
    """One worker's word on one packing, which `key` names by its content."""

    key: bytes
    event: Event
    effort: int


class Team:
    """One worker's view of all who search an instance. Only a refutation here bears on a proof."""

    def __init__(self, exchange: Callable[[], None]) -> None:
        self.exchange = exchange
        """This function hears and tells the news. It raises `Stopped` once the search is closed."""
        self.place, self.size = 0, 1
        """`place` is this worker's number among those that are present, and `size` is their
        count."""
        self.on_news: Callable[[], None] | None = None
        """This is called after each exchange. It may raise, to break off work that is now
        pointless."""
        self.tries: list[Try] = []
        """These are all the tries that are known, oldest first."""
        self._efforts: dict[tuple[bytes, Event], int] = {}

    def record(self, news: Try) -> None:
        if news.effort > self.effort(news.key, news.event):
            self._efforts[news.key, news.event] = news.effort
            self.tries.append(news)

    def effort(self, key: bytes, event: Event) -> int:
        """The greatest effort of a try that came to this, or 0."""
        return self._efforts.get((key, event), 0)

    def has_started(self, key: bytes) -> bool:
        return (key, Event.STARTED) in self._efforts

    def has_refuted(self, key: bytes) -> bool:
        return (key, Event.REFUTED) in self._efforts
