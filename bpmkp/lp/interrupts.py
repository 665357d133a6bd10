"""Ctrl-C and SIGTERM inside a long LP.

Python runs a signal handler only between bytecodes, and SCIP makes no callback during an LP. But
Python writes each signal's number to a wake-up socket at once. A thread waits there, and breaks
off the LP; the handler then runs at the next callback. Without a signal the thread does nothing,
so it cannot change a result.
"""

import ctypes
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import pyscipopt.scip
from pyscipopt import SCIP_STAGE, Model

from bpmkp.common.signals import handled

REPEAT_SECONDS = 0.02  # SCIP forgets the request whenever it starts on a new phase


@contextmanager
def interruptible(model: Model) -> Iterator[None]:
    """Let a signal break off a solve that releases the GIL. This is for the main thread."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    finished = threading.Event()
    watcher = threading.Thread(
        target=_watch, args=(model, handled(), reader, finished), daemon=True
    )
    others = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
    try:
        if others != -1:  # an event loop is listening, and must not miss its signals
            signal.set_wakeup_fd(others)
        watcher.start()
        yield
    finally:
        signal.set_wakeup_fd(others)
        finished.set()
        writer.shutdown(socket.SHUT_WR)
        if watcher.is_alive():
            watcher.join()
        reader.close()
        writer.close()


def _watch(model: Model, ours: set[int], reader: socket.socket, finished: threading.Event) -> None:
    while numbers := reader.recv(64):
        while ours.intersection(numbers) and not finished.wait(REPEAT_SECONDS):
            if model.getStage() == SCIP_STAGE.SOLVING and (interrupt := _interrupt_lp()):
                interrupt(_address(model), 1)
            elif model.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
                model.interruptSolve()


@cache
def _interrupt_lp() -> Callable[[int, int], int] | None:
    """SCIPinterruptLP, which PySCIPOpt does not wrap. None where the loader cannot see it."""
    prototype = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_uint)
    try:
        return prototype(("SCIPinterruptLP", ctypes.CDLL(pyscipopt.scip.__file__)))
    except (AttributeError, OSError):
        return None


def _address(model: Model) -> int:
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    unwrap = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    return unwrap(model.to_ptr(give_ownership=False), b"scip")
