"""Where the news of all workers meet: in the caller, which checks them and passes them on."""

import pickle
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bpmkp.batch.crew import Crew, Ended
from bpmkp.batch.failure import Failure
from bpmkp.batch.news import TIMING, Correspondent, News, Roster
from bpmkp.common.errors import InputError
from bpmkp.search.deadline import Stopped
from bpmkp.search.search import AnySearch
from bpmkp.search.team import Team


class Hub:
    """The caller's side of the exchange, which knows who is present."""

    def __init__(self, search: AnySearch, crew: Crew, start: Callable[[], None]) -> None:
        self._search, self._crew = search, crew
        self._start: Callable[[], None] | None = start
        self._team = search.team = Team(self.exchange)
        self._own = Correspondent(search, self._team)
        self._present: dict[int, float] = {}
        """Each worker last spoke at this time."""
        self._stats: dict[int, dict[str, int]] = {}
        """These are the latest statistics of each worker that has ever spoken."""
        self._dismissed: set[int] = set()
        self._roster: tuple[int, ...] = (0,)
        self._is_busy = False

    def exchange(self) -> None:
        deadline = self._search.deadline
        if self._is_busy:  # a plug-in that checks a solution may check the deadline
            return
        if self._start is None:
            self._tell(self._hear())
            self._own.act()
        elif deadline.elapsed >= TIMING.alone and not self._search.closed:
            start, self._start = self._start, None
            start()

    def hear_last_words(self) -> None:
        """Hear the workers after a stop. A plug-in that checks the deadline may break that off."""
        with suppress(Stopped):
            self._hear()

    def add_stats(self) -> None:
        for stats in self._stats.values():
            self._search.stats.update(stats)
        self._search.stats["workers"] = 1 + len(self._stats)

    def _hear(self) -> set[int]:
        """Take in all that has arrived, and return the workers that need to be told everything."""
        newcomers, self._is_busy = set(), True
        try:
            for number, message in self._crew.heard():
                if isinstance(message, Ended):
                    self._dismiss(number, message.outcome)
                elif number not in self._dismissed and self._admit(number, pickle.loads(message)):
                    newcomers.add(number)
        finally:
            self._is_busy = False
        return newcomers

    def _admit(self, number: int, news: News) -> bool:
        """Take in one worker's news, and say whether it has just come, or come back."""
        is_new = news.is_first or number not in self._present
        self._present[number], self._stats[number] = time.monotonic(), news.stats
        if not self._own.hear(news):
            self._dismiss(number, Failure("error", "its solution does not hold in this process"))
        return is_new

    def _dismiss(self, number: int, outcome: Any) -> None:
        if isinstance(outcome, InputError) and not self._stats:
            raise outcome
        if outcome is not None and number not in self._dismissed:
            who = "a worker" if number else "its workers"
            cause = outcome.detail if isinstance(outcome, Failure) else outcome
            warnings.warn(f"the solve went on without {who}: {cause}", RuntimeWarning, stacklevel=1)
        for each in [number] if number else list(self._present):
            self._dismissed.add(each)
            self._present.pop(each, None)

    def _tell(self, newcomers: set[int]) -> None:
        since = time.monotonic() - TIMING.silence
        self._present = {number: last for number, last in self._present.items() if last >= since}
        present, roster = set(self._present), (0, *sorted(self._present))
        if present and self._own.has_news:
            self._send(present - newcomers, self._own.latest())
        if present & newcomers:
            self._send(present & newcomers, self._own.everything())
        if newcomers or roster != self._roster:
            self._roster, self._team.size = roster, len(roster)
            self._send(present, Roster(roster, self._search.deadline.remaining))

    def _send(self, numbers: set[int], message: News | Roster) -> None:
        note = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        for number in numbers:
            self._crew.tell(number, note)
