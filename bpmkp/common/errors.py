"""The errors and warnings that callers can catch."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and the cure."""


class EntryError(InputError):
    """One entry of an instance is at fault. A file reader can turn its place into a row."""

    def __init__(self, field: str, index: int, cause: str) -> None:
        super().__init__(field, index, cause)
        self.field, self.index, self.cause = field, index, cause

    def __str__(self) -> str:
        return f"{self.field}[{self.index}] {self.cause}"


class InvalidSolution(ValueError):
    """A solution breaks a rule of its instance. The message names the rule."""


class RoundingWarning(UserWarning):
    """Some numbers have more digits than the solver can keep."""


class CertificateWarning(UserWarning):
    """A certificate was asked for, and none was written. The message says why."""


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one if any is near."""
    names = sorted(known)
    nearest = difflib.get_close_matches(str(name), names, n=1)
    cure = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    cure = cure if names else "none is installed"
    return InputError(f"unknown {what} {name!r}; {cure}")
