"""The worker processes of one instance, and the way to them on this machine."""

import os
import pickle
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, NamedTuple, Protocol

from bpmkp.batch.failure import Failure
from bpmkp.batch.messages import drained
from bpmkp.batch.worker import Limits, Worker

PROCESSES_PER_CORE = 2  # more would only take memory, and time from each other


class Ended(NamedTuple):
    """A worker's call has ended, with a value or a `Failure`."""

    outcome: Any


class Crew(Protocol):
    """Workers that are numbered from 1. No method waits for any of them."""

    def start(self, call: Callable[[int], bytes]) -> None:
        """Have each worker run the call of its number."""

    def tell(self, number: int, note: bytes) -> None: ...

    def heard(self) -> list[tuple[int, bytes | Ended]]:
        """The notes and ends that have arrived. Number 0 ends if the way to all is lost."""
        ...

    def close(self) -> None:
        """End the workers. It may be called again."""


class LocalCrew:
    """A crew of child processes."""

    def __init__(self, jobs: int) -> None:
        self._size = min(jobs, PROCESSES_PER_CORE * (os.cpu_count() or 1)) - 1
        self._workers: dict[int, Worker] = {}
        self._finished: SimpleQueue[Worker] = SimpleQueue()
        self._unborn: list[tuple[int, bytes | Ended]] = []

    def start(self, call: Callable[[int], bytes]) -> None:
        for number in range(1, self._size + 1):
            try:
                self._workers[number] = Worker(Limits(), self._finished)
            except OSError as error:
                self._unborn.append((number, Ended(Failure.of(error))))
                return
            self._workers[number].submit(call(number))

    def tell(self, number: int, note: bytes) -> None:
        self._workers[number].tell(note)

    def heard(self) -> list[tuple[int, bytes | Ended]]:
        finished = drained(self._finished)
        found, self._unborn = self._unborn, []
        for number, worker in self._workers.items():
            found += [(number, note) for note in drained(worker.notes)]
            if worker in finished:
                found.append((number, Ended(pickle.loads(worker.reply))))
        return found

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].close()
