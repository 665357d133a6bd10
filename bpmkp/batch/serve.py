"""The inside of a worker process: calls come on standard input, and outcomes go back.

The first message back is empty, and says that the process is ready.
"""

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue

from bpmkp.batch.failure import Failure
from bpmkp.batch.messages import PARENT, Message, receive, send


def kill_group(leader: int) -> None:
    """End a worker process, and whatever it started."""
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def serve(memory_limit: int | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A supervisor sends SIGTERM to every process. The parent then asks for the best plan so far.
    signal.signal(signal.SIGTERM, lambda *_: None)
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
