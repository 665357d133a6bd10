"""The part of the process that called `solve`, when workers join it on one instance.

It searches as it would alone, and it holds the result. At each tick of its deadline it hears what
the workers have found, checks it, and passes it on to all. It never waits for a worker, and never
gives up a part of the search to one. So it can lose any of them at any time.
"""

import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any, Self

from bpmkp.batch.assistant import Order, Run, assist
from bpmkp.batch.crew import Crew, Ended, LocalCrew
from bpmkp.batch.failure import Failure
from bpmkp.batch.news import CLOSED, TIMING, Correspondent, News, Roster
from bpmkp.batch.run import require_dask
from bpmkp.batch.sending import own_parts, sendable
from bpmkp.methods.request import Request
from bpmkp.model.deadline import Stopped
from bpmkp.model.errors import InputError
from bpmkp.model.instance import Instance
from bpmkp.model.search import AnySearch
from bpmkp.model.team import Team


class Caller:
    """The means to start workers, each of which calls `run`. Leaving a `with` block ends them.

    Raises:
        InputError: If a plug-in cannot be sent or the scheduler cannot be reached. This is found
            out at once, so that it does not depend on how hard the instance is.
    """

    def __init__(self, request: Request, run: Run) -> None:
        names = " or ".join(type(each).__name__ for each in own_parts(request))
        self._order = Order(0, "", run, b"", sendable(request), names)
        self._crew = _crew(request)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._crew.close()

    @contextmanager
    def helped(self, search: AnySearch, instance: Instance) -> Iterator[None]:
        """Meanwhile workers join the search, if it stays open for long enough."""
        deadline, report = search.deadline, search.deadline.on_tick
        hub = Hub(search, self._crew, lambda: self._start(instance))

        def tick() -> None:
            hub.exchange()
            if report:
                report()

        deadline.on_tick = tick
        try:
            yield
        except Stopped:
            if deadline.reason != CLOSED:
                hub.hear_last_words()
                raise
            deadline.reason = None
        finally:
            deadline.on_tick, search.team = report, None
            self._crew.close()
            hub.add_stats()

    def _start(self, instance: Instance) -> None:
        order = self._order._replace(version=version("bpmkp"), instance=pickle.dumps(instance))
        self._crew.start(lambda number: pickle.dumps((assist, order._replace(number=number))))


def _crew(request: Request) -> Crew:
    if request.scheduler is None:
        return LocalCrew(request.jobs)
    require_dask()
    from bpmkp.batch.cluster_crew import ClusterCrew

    return ClusterCrew(request.scheduler, request.jobs)


class Hub:
    """The caller's side of the exchange, which knows who is present."""

    def __init__(self, search: AnySearch, crew: Crew, start: Callable[[], None]) -> None:
        self._search, self._crew = search, crew
        self._start: Callable[[], None] | None = start
        self._team = search.team = Team(self.exchange)
        self._own = Correspondent(search, self._team)
        self._present: dict[int, float] = {}
        """When each worker last spoke."""
        self._stats: dict[int, dict[str, int]] = {}
        """The latest of each worker that has ever spoken."""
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
        """After a stop. A plug-in that checks the deadline may then break the hearing off."""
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
