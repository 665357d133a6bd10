"""Standard output, standard error and the exit status."""

import io
import os
import shutil
import sys
from enum import IntEnum
from typing import TextIO

from bpmkp.common.errors import InputError
from bpmkp.formats.plans.labels import printable


class Exit(IntEnum):
    """The exit statuses, from the best to the worst."""

    ANSWER = 0
    NO_ANSWER = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def prepare_output() -> None:
    """Let standard output take any character, and lose nothing if a signal breaks a write off."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper):
        return
    stream.reconfigure(errors="replace")
    # Under `python -u`, the rest of a partial write is dropped without a word.
    if stream is sys.__stdout__ and isinstance(stream.buffer, io.FileIO):
        buffer = io.BufferedWriter(io.FileIO(stream.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, stream.encoding, "replace", line_buffering=True)


def say(text: str) -> None:
    """Print a part of the answer."""
    try:
        print(text, flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"standard output cannot be written: {error.strerror}") from None


def log(line: str) -> None:
    """Print on standard error. If that is closed or full, the answer still comes."""
    if sys.stderr is not None:
        try:
            print(line, file=sys.stderr)
        except OSError:
            _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Discard what cannot be written, or Python would fail once more when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(problem: object) -> None:
    log(f"bpmkp: {printable(str(problem))}")


def warn(remark: object) -> None:
    complain(f"warning: {remark}")


def is_terminal(stream: TextIO | None) -> bool:
    """A stream that was closed before the start is None."""
    return stream is not None and stream.isatty()


def terminal_width() -> int | None:
    """None unless the answer goes to a terminal."""
    return max(40, shutil.get_terminal_size().columns) if is_terminal(sys.stdout) else None
