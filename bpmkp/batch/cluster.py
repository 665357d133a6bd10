"""A batch on a Dask cluster.

Each thread of a Dask worker hands its calls to a local worker process. So a crash, a hang or a
lack of memory is the same single failure as on one machine, and takes no Dask worker down. The
calls of a Dask worker that is lost are run again by the scheduler.
"""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, Future, KilledWorker, get_client, get_worker

from bpmkp.batch.failure import Failure
from bpmkp.batch.local import Workers
from bpmkp.batch.worker import Limits
from bpmkp.common.errors import InputError
from bpmkp.common.signals import heed, held

CONNECT_SECONDS = 10
RECOUNT_SECONDS = 1  # how soon workers that join are given calls
CALLS_PER_THREAD = 2  # one running, and one on its way
ASKING_SECONDS = 0.5  # how soon a call that is given up is ended
CANCELLED = pickle.dumps(Failure("error", "it was cancelled"))

_thread = threading.local()


def run_on_cluster(
    calls: Iterator[tuple[int, bytes]], scheduler: str, limits: Limits
) -> Generator[tuple[int, Any], None, None]:
    with leaving(connect(scheduler)) as client:
        yield from _outcomes(client, calls, limits)


def connect(scheduler: str) -> Client:
    try:
        return Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler!r} ({error}); start one with `dask scheduler`"
        ) from None


@contextmanager
def leaving(client: Client) -> Iterator[Client]:
    """Close the client afterwards. Dask would log tracebacks if its scheduler is lost by then."""
    with _without_tracebacks("distributed.batched"):
        try:
            yield client
        finally:
            with _without_tracebacks("distributed.client"):
                client.close()


@contextmanager
def _without_tracebacks(name: str) -> Iterator[None]:
    """Drop those records of this logger that carry one."""

    def is_plain(record: logging.LogRecord) -> bool:
        return record.exc_info is None

    logging.getLogger(name).addFilter(is_plain)
    try:
        yield
    finally:
        logging.getLogger(name).removeFilter(is_plain)


@contextmanager
def connected(client: Client) -> Iterator[None]:
    """Watch for a lost scheduler, which shows as one of several errors, depending on when the
    client notices."""
    try:
        yield
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise InputError("the connection to the Dask scheduler was lost") from None


def _outcomes(
    client: Client, calls: Iterator[tuple[int, bytes]], limits: Limits
) -> Iterator[tuple[int, Any]]:
    running: dict[Future, int] = {}
    finished: SimpleQueue[Future] = SimpleQueue()
    while True:
        with connected(client):
            window = CALLS_PER_THREAD * max(1, sum(client.nthreads().values()))
        for index, call in islice(calls, max(0, window - len(running))):
            with connected(client):
                future = submit(client, _run, call, limits)
                future.add_done_callback(finished.put)
            running[future] = index
        if not running:
            return
        with suppress(Empty):
            future = finished.get(timeout=RECOUNT_SECONDS)
            outcome = outcome_of(client, future)
            with held():  # so that no value is half used
                yield running.pop(future), outcome
        heed()


def submit(client: Client, function: Callable[..., bytes], *arguments: Any) -> Future:
    """Start a task, which gets its own key as a last argument."""
    key = f"bpmkp-{uuid.uuid4().hex}"
    with warnings.catch_warnings():
        # Dask suggests scattering a large call, but scattered data die with their worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(partial(function, *arguments, key), key=key)


def outcome_of(client: Client, future: Future) -> Any:
    try:
        with connected(client):
            return pickle.loads(future.result())
    except KilledWorker:
        return Failure("crash", "every Dask worker that tried it was lost")
    except InputError:
        raise
    except Exception as error:
        return Failure.of(error)


def _run(call: bytes, limits: Limits, key: str) -> bytes:
    """On a Dask worker: the call's pickled outcome. It is ended if its client gives it up."""
    workers = getattr(_thread, "workers", None)
    if workers is None or workers.limits != limits:
        if workers is not None:
            workers.close()
        workers = _thread.workers = Workers(limits)
    workers.submit(0, call)
    for _ in while_wanted(key):
        for _, reply in workers.poll():
            return reply
    workers.close()
    del _thread.workers
    return CANCELLED


def while_wanted(key: str) -> Iterator[None]:
    """On a Dask worker: a loop that ends once the scheduler no longer has this task running here.

    That is so when its client has cancelled it or died, and when the scheduler itself is lost.
    """
    address = get_worker().address
    while True:
        end = time.monotonic() + ASKING_SECONDS
        while time.monotonic() < end:
            yield
        try:
            running = get_client().processing([address])
        except Exception:  # Dask has no one class for a lost connection
            return
        # The answer has the worker's address with its host name resolved.
        if not any(key in keys for keys in running.values()):
            return
