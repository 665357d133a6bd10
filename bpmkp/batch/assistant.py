"""A worker's part in the solve of one instance: a whole search of its own, with its own seed."""

import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from typing import NamedTuple

from bpmkp.batch.failure import Failure
from bpmkp.batch.messages import PARENT, Line, drained
from bpmkp.batch.news import TIMING, Correspondent, Roster
from bpmkp.common.errors import InputError
from bpmkp.methods.request import Request
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.search import AnySearch
from bpmkp.search.team import Team

Run = Callable[[AnySearch, Scaling, Request], None]


class Order(NamedTuple):
    """What a worker is to do. It loads the pickles itself, so as to say which one fails."""

    number: int
    version: str
    run: Run
    instance: bytes
    request: bytes
    plugins: str
    """This text names the plug-ins."""


def assist(order: Order) -> InputError | None:
    """Search until the instance is closed or the time is up. A refusal is returned as itself."""
    if order.version != version("bpmkp"):
        return InputError(
            f"a worker has bpmkp {version('bpmkp')}, and this process has {order.version}; "
            "install the same on both"
        )
    try:
        request: Request = pickle.loads(order.request)
    except Exception as error:
        return InputError(
            f"a worker cannot load the plug-in {order.plugins} ({Failure.of(error).detail}); "
            "install its module where the workers run"
        )
    deadline = Deadline()
    scaling = Scaling.of(pickle.loads(order.instance), request.rule, request.conditions)
    request.seed += order.number
    search = request.search_of(scaling, deadline)
    assistant = Assistant(search, order.number, PARENT)
    with suppress(Stopped):
        assistant.exchange()
        order.run(search, scaling, request)
    assistant.speak()
    return None


class Assistant:
    """It joins a search to the caller's, by an exchange at each tick of the deadline."""

    def __init__(self, search: AnySearch, number: int, line: Line) -> None:
        self._search, self._number, self._line = search, number, line
        self._team = search.team = Team(self.exchange)
        self._own = Correspondent(search, self._team)
        self._next_word = 0.0
        self._is_busy = False
        search.deadline.on_tick = self.exchange

    def exchange(self) -> None:
        if self._is_busy:  # a plug-in that checks a solution may check the deadline
            return
        self._is_busy = True
        try:
            for news in map(pickle.loads, drained(self._line.notes)):
                if isinstance(news, Roster):
                    self._take_place(news)
                else:
                    self._own.hear(news)
        finally:
            self._is_busy = False
        if self._own.has_news or time.monotonic() >= self._next_word:
            self.speak()
        self._own.act()

    def speak(self) -> None:
        self._next_word = time.monotonic() + TIMING.heartbeat
        self._line.tell(self._own.latest().pickled())

    def _take_place(self, roster: Roster) -> None:
        """A roster that has waited overstates the time left, so the earliest end stands."""
        self._team.place, self._team.size = roster.numbers.index(self._number), len(roster.numbers)
        deadline = self._search.deadline
        deadline.end = min(deadline.end, time.perf_counter() + roster.seconds - TIMING.margin)
