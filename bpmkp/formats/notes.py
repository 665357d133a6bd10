"""What a reader has to say about a file, as data: its place, its cause and its cures."""

import shlex
from dataclasses import dataclass, replace
from typing import NamedTuple

from bpmkp.common.errors import InputError
from bpmkp.formats.numerals import quoted


@dataclass(frozen=True)
class Place:
    """A file or an option, and as much as is known of where in it."""

    file: str
    sheet: str | None = None
    row: int | None = None
    """The row has this number, as a spreadsheet shows it."""
    column: str | None = None
    """The column has this header."""
    units: str | None = None
    """Another column, with this header, gives the units of this one."""

    def __str__(self) -> str:
        text = self.file + ("" if self.sheet is None else f", sheet {self.sheet!r}")
        text += "" if self.row is None else f", row {self.row}"
        text += "" if self.column is None else f", column {quoted(self.column)}"
        return text + ("" if self.units is None else f" with {quoted(self.units)}")


class Option(NamedTuple):
    """A long option of the command line, without its dashes. A switch has no value."""

    name: str
    value: str | None = None

    def __str__(self) -> str:
        if self.value is None:
            return f"--{self.name}"
        return f"--{self.name}{'=' if self.value[:1] == '-' else ' '}{shlex.quote(self.value)}"


@dataclass(frozen=True)
class Cure:
    """One way to settle a note. Without options, it is an edit that only the user can make."""

    words: str
    """The words say when or why to take the options, like "if it is the weight", or else the
    edit."""
    added: tuple[Option, ...] = ()
    dropped: tuple[Option, ...] = ()
    command: str = ""
    """This is the command line so far, if the message is to show the whole new one."""

    def __str__(self) -> str:
        added, dropped = (" ".join(map(str, each)) for each in (self.added, self.dropped))
        if self.command:
            return f"{self.words}, as in: {self.command} {added}"
        if dropped:
            return f"{self.words}, use {added} in place of {dropped}"
        return f"{self.words}, add {added}" if added else self.words


@dataclass(frozen=True)
class Note:
    """An assumption, something that was not used, or the reason for a refusal."""

    place: Place
    cause: str
    cures: tuple[Cure, ...] = ()

    def __str__(self) -> str:
        """One line, which does not repeat a row or a column that the cause names."""
        place = self.place
        if place.column is not None and f"the column {quoted(place.column)}" in self.cause:
            place = replace(place, column=None)
        if f"row {place.row}" in self.cause:
            place = replace(place, row=None)
        return "; ".join([f"{place}: {self.cause}", *map(str, self.cures)])


class Refusal(InputError):
    """An `InputError` that has its place and its cures as data."""

    def __init__(self, note: Note) -> None:
        super().__init__(note)
        self.note = note


def refusal(place: Place, cause: str, *cures: Cure) -> Refusal:
    return Refusal(Note(place, cause, cures))


def adding(words: str, name: str, value: str | None = None) -> Cure:
    """The cure that adds one option."""
    return Cure(words, (Option(name, value),))


def doubt(place: Place, cause: str, *cures: Cure) -> Note:
    """A note on how a column was read. Its last cure says that this reading is right."""
    accepting = [adding("if that is right", "accept", place.column)] if place.column else []
    return Note(place, cause, (*cures, *accepting))
