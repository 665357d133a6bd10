"""The outcome of a task that gave no value."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Failure:
    """The process died ("crash"), overran ("hang"), ran out of "memory", or raised an "error"."""

    reason: Literal["crash", "hang", "memory", "error"]
    detail: str

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        if isinstance(error, MemoryError):
            return cls("memory", "it ran out of memory")
        return cls("error", " ".join(f"{type(error).__name__}: {error}".split()))

    def __str__(self) -> str:
        return f"{self.reason}: {self.detail}"
