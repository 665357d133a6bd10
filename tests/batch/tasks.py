"""What the tests' worker processes run."""

import os
import signal
import time
from pathlib import Path


def act(task):
    match task:
        case "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        case "hang":
            time.sleep(600)
        case "memory":
            return len(bytearray(2**32))
        case "error":
            raise ValueError("two\nlines")
        case "threads":
            print("noise")
            return os.environ["OPENBLAS_NUM_THREADS"]
        case "pid":
            return os.getpid()
        case Path():
            return wait_for_interrupt(task)
        case float():
            time.sleep(task)
    return task


def wait_for_interrupt(path):
    try:
        path.with_suffix(".new").write_text(str(os.getpid()))
        path.with_suffix(".new").rename(path)
        time.sleep(600)
    except KeyboardInterrupt:
        return "best so far"


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def has_ended(pid):
    """A process that nobody has waited for yet has ended too."""
    try:
        os.kill(pid, 0)
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except ProcessLookupError:
        return True
    except FileNotFoundError:
        return False
