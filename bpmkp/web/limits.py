"""How much the page accepts. Past these limits comes a message."""

from dataclasses import dataclass

MAX_UPLOAD_BYTES = 8 << 20  # for each of a job's two files
MAX_REQUEST_BYTES = 48 << 20  # a job with two files, and two more that replace them, in base64
MAX_ROWS = 50_000  # of a table
MAX_CELLS = 1_000_000  # of a table, counting the empty ones
MAX_COPIES = 100_000  # in a plan
DEFAULT_SECONDS = 10
MAX_SECONDS = 3600


@dataclass(frozen=True)
class Limits:
    """The limits on the solves of one server."""

    running: int = 2
    waiting: int = 2
    """A browser opens six connections to a server, and each solve holds one of them."""
    memory_bytes: int = 4 << 30
    """For each solve."""
    grace_seconds: float = 10.0
    """A solve that goes on for so long after it should have stopped is killed."""
