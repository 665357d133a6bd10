"""The inside of a worker process: calls come on standard input, and outcomes go back.

Each message holds one pickled byte string, so that a call which cannot be loaded fails alone.
The first message back is empty, and says that the process is ready. While a call runs, it and the
parent may send each other *notes*.
"""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, NamedTuple, TypeVar

from bpmkp.batch.failure import Failure

T = TypeVar("T")


class Message(NamedTuple):
    """A note, or else a call or its outcome."""

    content: bytes
    is_note: bool = False


class Line:
    """A worker process's connection to its parent."""

    def __init__(self) -> None:
        self.notes: SimpleQueue[bytes] = SimpleQueue()
        self.replies: IO[bytes]

    def tell(self, note: bytes) -> None:
        send(self.replies, Message(note, is_note=True))


PARENT = Line()


def drained(queue: SimpleQueue[T]) -> list[T]:
    """All that the queue holds now."""
    found = []
    with suppress(Empty):
        for _ in range(queue.qsize()):
            found.append(queue.get_nowait())
    return found


def send(stream: IO[bytes], message: Message) -> None:
    """A reader that has gone is no error here: the thread that listens to it will notice."""
    with suppress(OSError):
        pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
        stream.flush()


def receive(stream: IO[bytes]) -> Iterator[Message]:
    """The messages, until the other side closes or dies."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)


def kill_group(leader: int) -> None:
    """End a worker process, and whatever it started."""
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def serve(memory_limit: int | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = PARENT.replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a task prints must not mix with the replies
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    if memory_limit is not None and not limit_memory(memory_limit):
        print("warning: this system cannot limit memory, so there is no limit", file=sys.stderr)
    send(replies, Message(b""))
    while True:
        send(replies, Message(_outcome(calls.get())))


def _listen(calls: SimpleQueue[bytes]) -> None:
    """The input closes when the parent dies, however it dies, so no worker is left an orphan."""
    try:
        for message in receive(os.fdopen(os.dup(0), "rb")):
            (PARENT.notes if message.is_note else calls).put(message.content)
    finally:
        kill_group(os.getpid())


def limit_memory(limit: int) -> bool:
    """Cap the bytes that this process may allocate. False if the system has no such cap."""
    if sys.platform == "win32":
        return False
    import resource

    try:
        ceiling = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if ceiling == resource.RLIM_INFINITY or limit < ceiling:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, ceiling))
    except (OSError, ValueError):
        return False
    return True


def _outcome(call: bytes) -> bytes:
    try:
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            function, task = pickle.loads(call)
            value = function(task)
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except BaseException as error:
        return pickle.dumps(Failure.of(error))
