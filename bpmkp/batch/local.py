"""A batch on this machine's processes.

No library's pool would do. In those of `concurrent.futures` and loky, one crash fails every call.
Pebble's survives it, and is as quick as this one, but its workers ignore Ctrl-C, so a stopped solve
could not return its best plan, and it carries no notes to or from a running call.
"""

import pickle
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from bpmkp.batch.failure import Failure
from bpmkp.batch.worker import Limits, Worker
from bpmkp.common.signals import heed, held

POLL_SECONDS = 0.1
GRACE_SECONDS = 3.0  # a solve answers Ctrl-C within a second; this allows for a busy machine


class Workers:
    """Workers that start when they are needed, serve many calls, and are replaced if they die."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.busy: dict[Worker, int] = {}
        self._idle: list[Worker] = []
        self._finished: SimpleQueue[Worker] = SimpleQueue()

    def submit(self, index: int, call: bytes) -> None:
        worker = self._idle.pop() if self._idle else Worker(self.limits, self._finished)
        self.busy[worker] = index
        worker.submit(call)

    def poll(self) -> Iterator[tuple[int, bytes]]:
        """The index and pickled outcome of a call, if one ends within `POLL_SECONDS`."""
        for worker in self.busy:
            worker.end_if_hung()
        with suppress(Empty):
            worker = self._finished.get(timeout=POLL_SECONDS)
            if worker.usable:
                self._idle.append(worker)
            else:
                worker.close()
            yield self.busy.pop(worker), worker.reply

    def close(self) -> None:
        for worker in (*self.busy, *self._idle):
            worker.close()


def run_locally(
    calls: Iterator[tuple[int, bytes]], jobs: int, limits: Limits
) -> Generator[tuple[int, Any], None, None]:
    with closing(Workers(limits)) as workers:
        try:
            while True:
                for index, call in islice(calls, jobs - len(workers.busy)):
                    workers.submit(index, call)
                if not workers.busy:
                    return
                with held():  # so that no value is lost on its way, or half used
                    for index, reply in workers.poll():
                        yield index, pickle.loads(reply)
                heed()
        except KeyboardInterrupt:
            yield from _best_so_far(workers)
            raise


def _best_so_far(workers: Workers) -> Iterator[tuple[int, Any]]:
    """The values that the running calls return when they are interrupted."""
    awaited = {worker for worker in workers.busy if worker.interrupt()}
    end = time.monotonic() + GRACE_SECONDS
    while awaited & workers.busy.keys() and time.monotonic() < end:
        for index, reply in workers.poll():
            outcome = pickle.loads(reply)
            if not isinstance(outcome, Failure):
                yield index, outcome
