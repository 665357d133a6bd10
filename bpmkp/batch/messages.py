"""What passes between a worker process and its parent.

Each message holds one pickled byte string, so that a call which cannot be loaded fails alone.
While a call runs, it and the parent may send each other *notes*.
"""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, NamedTuple, TypeVar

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
    """Send a message. A reader that has gone is no error: the thread that listens will notice."""
    with suppress(OSError):
        pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
        stream.flush()


def receive(stream: IO[bytes]) -> Iterator[Message]:
    """The messages, until the other side closes or dies."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)
