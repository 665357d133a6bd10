"""Which headers stand for which columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import ClassVar

from bpmkp.formats.tables.units import Unit, unit_named

HEADER_ROWS = 100  # a header is looked for this far down

BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SEPARATORS = re.compile(r"[\s_\-./:*?#\u200b]+")
_POSITION = re.compile(r"#([1-9][0-9]{0,5})")
CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
SEARCHED_COLUMNS = 1000
LONGEST_HEADER = 200


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    headers: Mapping[str, Sequence[str]]
    """Each column has groups of headers, separated by commas. An earlier group wins."""
    key: str
    """A table without this column is not of this kind."""
    chosen: Mapping[str, str] = field(default_factory=dict)
    """The user chose these headers for some columns. An empty one means that there is none."""
    is_open: ClassVar[bool] = False
    """This is true if the columns are measures and the like, which get their roles later."""

    def matches(self, row: Sequence[str]) -> dict[str, list[int]]:
        """For each column that the row names, the positions that name it equally well."""
        bare = [split_header(cell)[0] for cell in row]
        found = {
            column: positions_of(header, row)
            for column, header in self.chosen.items()
            if column in self.headers and header
        }
        taken = {at for positions in found.values() for at in positions}
        for column, groups in self.headers.items():
            for group in () if column in self.chosen else groups:
                names = group.split(", ")
                if same := [
                    at for at, cell in enumerate(bare) if cell in names and at not in taken
                ]:
                    found[column] = same
                    break
        return {column: positions for column, positions in found.items() if positions}

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
        """The first row that names the most columns, the key among them, and how many it names."""
        best = None
        for index, row in enumerate(rows[:HEADER_ROWS]):
            found = self.matches(row[:SEARCHED_COLUMNS])
            if self.key in found and (best is None or len(found) > best[1]):
                best = index, len(found)
        return best


def positions_of(header: str, row: Sequence[str]) -> list[int]:
    """Where the row has a header that the user names, with its unit or else without.

    "#3" names the third column, whatever its header.
    """
    if header not in row and (match := _POSITION.fullmatch(header)):
        return [int(match[1]) - 1] if int(match[1]) <= len(row) else []
    wanted = _folded(header)
    same = [at for at, cell in enumerate(row) if cell and cell == header]
    same = same or [at for at, cell in enumerate(row) if cell and _folded(cell) == wanted]
    return same or [at for at, cell in enumerate(row) if cell and split_header(cell)[0] == wanted]


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, Unit | None]:
    """The words of "Weight (kg)", "weight_kg" or "WEIGHT in kg" in lower case, and the unit."""
    header = unicodedata.normalize("NFKC", header[:LONGEST_HEADER])
    remarks = [word for remark in BRACKETED.findall(header) for word in _folded(remark).split()]
    unit = next(filter(None, map(unit_named, remarks)), None)
    words = _folded(BRACKETED.sub(" ", header).replace(",", ", ")).split()
    if len(words) == 1:
        spaced = _folded(CAMEL_CASE.sub(" ", header)).split()
        is_camel_case = len(spaced) == 2 and header[1:] != header[1:].upper()
        words = spaced if is_camel_case and not remarks else words
    if len(words) > 1 and (last := unit_named(words[-1])):
        unit, words = last, words[: -2 if words[-2] == "in" else -1]
    return " ".join(words).rstrip(","), unit


def _folded(header: str) -> str:
    return _SEPARATORS.sub(" ", unicodedata.normalize("NFKC", header)).strip().casefold()
