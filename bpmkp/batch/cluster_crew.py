"""The worker processes of one instance on a Dask cluster.

Each is the child of one Dask task, which carries its notes through queues on the scheduler: one
to each worker, and one back from all. A thread of the caller's does all the talking to Dask, so
that a slow or lost scheduler holds up neither the search nor its stop.
"""

import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from queue import Empty, SimpleQueue

from distributed import Future, Queue, get_client

from bpmkp.batch import cluster
from bpmkp.batch.crew import Ended
from bpmkp.batch.failure import Failure
from bpmkp.batch.messages import drained
from bpmkp.batch.worker import Limits, Worker
from bpmkp.common.errors import InputError

POLL_SECONDS = 0.04  # each look at a queue is a request to the scheduler
LEAVING_SECONDS = 0.3  # the wait for a scheduler to take the farewell; the thread goes on after it


class ClusterCrew:
    """A worker on each thread of the cluster, also on those that join later."""

    def __init__(self, scheduler: str, jobs: int) -> None:
        self._client = cluster.connect(scheduler)
        self._most = jobs - 1 or None
        self._name = f"bpmkp-{uuid.uuid4().hex}"
        self._call: Callable[[int], bytes] | None = None
        self._outgoing: SimpleQueue[tuple[int, bytes]] = SimpleQueue()
        self._incoming: SimpleQueue[tuple[int, bytes | Ended]] = SimpleQueue()
        self._queues: dict[int, Queue] = {}
        self._running: dict[int, Future] = {}
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def start(self, call: Callable[[int], bytes]) -> None:
        self._call = call

    def tell(self, number: int, note: bytes) -> None:
        self._outgoing.put((number, note))

    def heard(self) -> list[tuple[int, bytes | Ended]]:
        return drained(self._incoming)

    def close(self) -> None:
        if not self._closing.is_set():
            self._closing.set()
            self._thread.join(LEAVING_SECONDS)

    def _serve(self) -> None:
        """Closing the client cancels its tasks."""
        with cluster.leaving(self._client), ExitStack() as queues:
            try:
                with cluster.connected(self._client):
                    self._carry(queues)
            except Exception as error:
                detail = str(error) if isinstance(error, InputError) else Failure.of(error).detail
                self._incoming.put((0, Ended(Failure("crash", detail))))

    def _carry(self, queues: ExitStack) -> None:
        back, recount = queues.enter_context(closing(Queue(self._name, self._client))), 0.0
        while not self._closing.wait(POLL_SECONDS):
            if self._call is None:
                continue
            if time.monotonic() >= recount:
                recount = time.monotonic() + cluster.RECOUNT_SECONDS
                self._hire(self._call, queues)
            notes = defaultdict(list)
            for number, note in drained(self._outgoing):
                notes[number].append(note)
            for number, its_notes in notes.items():
                self._queues[number].put(its_notes)
            ended = [number for number, future in self._running.items() if future.done()]
            for number, its_notes in back.get(batch=True):
                for note in its_notes:
                    self._incoming.put((number, note))
            for number in ended:
                outcome = cluster.outcome_of(self._client, self._running.pop(number))
                self._incoming.put((number, Ended(outcome)))

    def _hire(self, call: Callable[[int], bytes], queues: ExitStack) -> None:
        """A call that has failed is not replaced, since the next would most likely fail too."""
        threads = sum(self._client.nthreads().values())
        for number in range(len(self._queues) + 1, min(threads, self._most or threads) + 1):
            if self._closing.is_set():
                return
            queue = Queue(f"{self._name}-{number}", self._client)
            self._queues[number] = queues.enter_context(closing(queue))
            task = call(number), self._name, number
            self._running[number] = cluster.submit(self._client, _attend, *task)


def _attend(call: bytes, name: str, number: int, key: str) -> bytes:
    """On a Dask worker: run the call in a child process, and carry its notes both ways."""
    finished: SimpleQueue[Worker] = SimpleQueue()
    with (
        closing(Worker(Limits(), finished)) as worker,
        closing(Queue(name, get_client())) as back,
        closing(Queue(f"{name}-{number}", get_client())) as own,
    ):
        worker.submit(call)
        for _ in cluster.while_wanted(key):
            ended = None
            with suppress(Empty):
                ended = finished.get(timeout=POLL_SECONDS)
            if notes := drained(worker.notes):
                back.put([number, notes])
            if ended:
                return worker.reply
            for notes in own.get(batch=True):
                for note in notes:
                    worker.tell(note)
    return cluster.CANCELLED
