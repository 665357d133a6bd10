"""One worker process, seen from outside."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from bpmkp.batch.failure import Failure
from bpmkp.batch.messages import Message, receive, send
from bpmkp.batch.serve import kill_group
from bpmkp.common.errors import InputError

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


@dataclass(frozen=True)
class Limits:
    """What one task may use."""

    hang_seconds: float | None = None
    memory_limit: int | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not value > 0:
                raise InputError(f"{name} must be above 0, not {value!r}")


class Worker:
    """A child process that runs calls.

    Runs one call at a time. When the call ends, the worker puts itself in `finished`.

    The process has a session of its own: Ctrl-C reaches it only through `interrupt`, and
    `close` also ends the processes that it started.
    """

    def __init__(self, limits: Limits, finished: SimpleQueue["Worker"]) -> None:
        self.limits, self._finished = limits, finished
        self.reply = b""
        """This is the pickled outcome of the last call."""
        self.notes: SimpleQueue[bytes] = SimpleQueue()
        """The call has sent these notes. All are here before it counts as finished."""
        self.usable = True
        self._started = math.inf
        self._hung = False
        self._calls: SimpleQueue[bytes] = SimpleQueue()
        self._outgoing: SimpleQueue[Message | None] = SimpleQueue()
        memory_limit = limits.memory_limit and int(limits.memory_limit)
        # The solver is imported first, so that this counts against no limit of a call.
        program = f"import bpmkp.solve; from bpmkp.batch.serve import serve; serve({memory_limit})"
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
        )
        for target in (self._converse, self._write):
            threading.Thread(target=target, daemon=True).start()

    def submit(self, call: bytes) -> None:
        self._calls.put(call)

    def tell(self, note: bytes) -> None:
        """Send the call a note. This never waits, whatever state the process is in."""
        self._outgoing.put(Message(note, is_note=True))

    def end_if_hung(self) -> None:
        """The clock runs only during the call, not while the process starts."""
        if time.monotonic() - self._started > (self.limits.hang_seconds or math.inf):
            self._hung = True
            kill_group(self._process.pid)

    def interrupt(self) -> bool:
        """Pass Ctrl-C on to the call, and say whether one was running."""
        running = self._started < math.inf and sys.platform != "win32"
        if running:
            self._process.send_signal(signal.SIGINT)
        return running

    def close(self) -> None:
        kill_group(self._process.pid)
        self._process.wait()
        self._calls.put(b"")
        self._outgoing.put(None)

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            while message := self._outgoing.get():
                send(stream, message)

    def _replies(self, messages: Iterator[Message]) -> Iterator[bytes]:
        for message in messages:
            if message.is_note:
                self.notes.put(message.content)
            else:
                yield message.content

    def _converse(self) -> None:
        """Every call gets exactly one reply, also if the process dies."""
        assert self._process.stdout
        with suppress(OSError), self._process.stdout as stream:
            replies = self._replies(receive(stream))
            next(replies, None)
            while call := self._calls.get():
                self._started = time.monotonic()
                self._outgoing.put(Message(call))
                reply = next(replies, None)
                self._started = math.inf
                self.usable = reply is not None and not self._hung
                self.reply = reply or pickle.dumps(self._cause_of_death())
                self._finished.put(self)

    def _cause_of_death(self) -> Failure:
        status = self._process.wait()
        if self._hung:
            return Failure("hang", f"no answer after {self.limits.hang_seconds:g} s")
        if status >= 0:
            return Failure("crash", f"its process exited with status {status}")
        return Failure("crash", f"its process was ended by a signal: {signal.strsignal(-status)}")
