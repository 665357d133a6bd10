"""Ctrl-C and SIGTERM, which both ask to stop and to hand over the best plan so far.

The first signal goes to the solve that is running, or waits while an answer is on its way out.
At any other time it raises `KeyboardInterrupt`, and so does a later Ctrl-C. A later SIGTERM does
nothing, since `timeout` and other supervisors send it twice and have SIGKILL for insisting.

Only the command line handles SIGTERM. In a library call, it must still end the host program.
"""

# The wrappers in `signal` take ten times as long, which shows in a solve of a millisecond.
import _signal  # type: ignore[import-not-found]
import threading
from _signal import SIGINT, SIGTERM
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DEFAULTS = {SIGINT: _signal.default_int_handler, SIGTERM: _signal.SIG_DFL}


class Handler:
    """The handler of those signals that the program neither handles nor ignores."""

    def __init__(self) -> None:
        self.numbers: list[int] = []
        """The handler handles these signals."""
        self.received = 0
        """This is the number of the first signal that came, or 0."""
        self.stop: Callable[[], None] | None = None
        """This function stops the running solve."""
        self.is_holding = False

    def __call__(self, number: int, _: object) -> None:
        if self.received:
            if number == SIGINT:
                raise KeyboardInterrupt
            return
        self.received = number
        if self.stop:
            self.stop()
        elif not self.is_holding:
            raise KeyboardInterrupt


# Signals reach only the main thread, so any other has no handler.
_thread = threading.local()


def _handler() -> Handler | None:
    return getattr(_thread, "handler", None)


@contextmanager
def handling(*numbers: int) -> Iterator[Handler]:
    """Handle these signals meanwhile. Inside another such block, its handler stays in charge."""
    if outer := _handler():
        yield outer
        return
    handler = Handler()
    if threading.current_thread() is threading.main_thread():
        handler.numbers = [each for each in numbers if _signal.getsignal(each) == _DEFAULTS[each]]
    try:
        _thread.handler = handler
        for number in handler.numbers:
            _signal.signal(number, handler)
        yield handler
    finally:
        _thread.handler = None
        for number in handler.numbers:
            _signal.signal(number, _DEFAULTS[number])


@contextmanager
def stopping(stop: Callable[[], None]) -> Iterator[bool]:
    """Meanwhile the first signal calls `stop`. Yields whether any signal can do so.

    If one solve runs inside another, the signal goes to the outer one.
    """
    with handling(SIGINT) as handler:
        if handler.stop or not handler.numbers:
            yield False
            return
        try:
            handler.stop = stop
            if handler.received:
                stop()
            yield True
        finally:
            handler.stop = None


@contextmanager
def held(is_holding: bool = True) -> Iterator[None]:
    """Meanwhile the first signal raises nothing, until `heed`. `held(False)` lifts that again."""
    handler = _handler() or Handler()
    before, handler.is_holding = handler.is_holding, is_holding
    try:
        yield
    finally:
        handler.is_holding = before


def was_signalled() -> bool:
    """Whether a signal has come."""
    return bool((handler := _handler()) and handler.received)


def heed() -> None:
    """Raise `KeyboardInterrupt` if a signal has come."""
    if was_signalled():
        raise KeyboardInterrupt


def handled() -> set[int]:
    """The signals that are being handled."""
    return set(handler.numbers) if (handler := _handler()) else set()
