"""What a table's columns hold, as far as their headers and first cells show, and which are used."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

from bpmkp.formats.notes import Cure, Note, doubt, refusal
from bpmkp.formats.numerals import numeral, quoted
from bpmkp.formats.tables.columns import Cells
from bpmkp.formats.tables.grid import Formatted, Measured
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.heading import Fit, Heading, heading_of
from bpmkp.formats.tables.planning.measures import Measure, is_loss, measure_in
from bpmkp.formats.tables.table import Table
from bpmkp.formats.tables.units import MONEY, Unit, unit_named
from bpmkp.formats.tables.vocabulary import folded, sections

BLANKS = ("", "-", "–", "—")

_SAMPLE = 100
_TIME_OF_DAY = re.compile(r"(?:0?[5-9]|1[0-9]|2[0-3]):[0-5][0-9](?::00)?")


def flag_of(cell: str) -> bool | None:
    """Yes or no, or None if the cell says neither."""
    word, words = folded(cell), sections("cell")
    return True if word in words["yes"] else False if word in words["no"] else None


def is_unlimited(cell: str) -> bool:
    return folded(cell) in sections("cell")["unlimited"]


class Survey:
    """A table while its columns get their roles, which go into `table.positions`."""

    def __init__(self, table: Table, ignored: Iterable[str]) -> None:
        self.table = table
        self.headings = [heading_of(title) for title in table.header]
        self.ignored = {at for title in ignored for at in positions_of(title, table.header)}
        """These columns are known to be of no use."""
        self.declined = set(table.layout.chosen)
        """No column is sought for these roles."""
        self.serving: dict[int, str] = {}
        """These columns have no role of their own but serve one, or give a rule."""
        self.remarks: dict[str, str] = {}
        """A role's remark says what was done to its numbers."""
        self.assumed: dict[str, str] = {}
        """Roles without a unit have taken these from the other table."""
        self.as_shown: dict[int, Fraction] = {}
        """These columns are read as their number format shows them, each with its scale."""
        self.memories: set[str] = set()
        """In these roles a GB has 1024 MB."""
        self.other_names: list[str] = []
        """These are the cells of a column that could have been the name, but tells fewer rows
        apart."""
        self.loss_kind = ""
        """The spacing or the trim is given in this kind of unit, if it has any."""
        self._samples: dict[int, list[str]] = {}
        self.unit_columns = self._unit_columns()
        """This maps a column of numbers to the column that gives their units."""

    @property
    def name(self) -> str:
        return self.table.grid.name

    @property
    def is_items(self) -> bool:
        return self.table.layout.key == "weight"

    def note(self, note: Note) -> None:
        self.table.grid.source.notes.append(note)

    def warn(self, position: int, cause: str, *cures: Cure, index: int | None = None) -> None:
        """Note a doubt about a column or one of its cells, which --accept settles too."""
        self.note(doubt(self.table.place_at(position, index), cause, *cures))

    def called(self, position: int) -> str:
        """The column, as the subject of a sentence."""
        return f"the column {quoted(self.table.place_at(position).column or '')}"

    def leave_out(self, indices: Iterable[int], reason: str) -> None:
        self.table.leave_out(indices, reason)
        self._samples.clear()

    def free(self) -> list[int]:
        """The columns that have no role so far."""
        taken = {*self.table.positions.values(), *self.serving, *self.ignored}
        return [at for at in range(len(self.headings)) if at not in taken]

    def assign(self, role: str, position: int) -> None:
        self.table.positions[role] = position
        if position in self.unit_columns:
            self.serving[self.unit_columns[position]] = "units"

    def decline(self, role: str) -> None:
        """Give no column this role, and say nothing of those that fit it."""
        self.declined.add(role)
        if role in self.table:
            self.ignored.add(self.table.positions.pop(role))

    def heading(self, role: str) -> Heading:
        return self.headings[self.table.positions[role]]

    def find(self, header: str, flag: str) -> int:
        """The column that the user names in an option."""
        positions = positions_of(header, self.table.header)
        if len(positions) > 1:
            raise self.table.tie(flag, positions, "give the whole header, or a position like #3")
        if not positions:
            cause = f"there is no column {quoted(header)} for {flag} among {self.titles()}"
            raise refusal(self.table.grid.place, cause)
        return positions[0]

    def titles(self) -> str:
        return ", ".join([quoted(cell) for cell in self.table.header if cell][:12]) or "empty cells"

    def sample(self, position: int) -> list[str]:
        """Its first cells that are not blank."""
        if position not in self._samples:
            cells = (row[position] for row in self.table.rows if position < len(row))
            filled = (cell for cell in cells if cell not in BLANKS)
            self._samples[position] = list(islice(filled, _SAMPLE))
        return self._samples[position]

    def holds_numbers(self, position: int) -> bool:
        """Whether at least half of the cells are amounts, so that any other is a mistake."""
        kind, cells = self._kind(position), self.sample(position)
        numbers = sum(units_in(cell, kind) is not None or is_unlimited(cell) for cell in cells)
        return numbers > 0 and 2 * numbers >= len(cells)

    def holds_amounts(self, position: int) -> bool:
        """Whether every cell that is not blank is an amount."""
        kind, cells = self._kind(position), self.sample(position)
        return bool(cells) and all(units_in(cell, kind) is not None for cell in cells)

    def holds_flags(self, position: int) -> bool:
        """Whether at least half of the cells say yes or no, and none is another number."""
        cells = self.sample(position)
        others = [cell for cell in cells if flag_of(cell) is None]
        is_mostly = bool(cells) and 2 * len(others) <= len(cells)
        return is_mostly and all(units_in(cell) is None for cell in others)

    def is_identifier(self, position: int) -> bool:
        """Whether numbers here only identify something.

        A lone "Number" may be a count, and so may small ones under "No." and an unknown word,
        and any under a word like "Qty".
        """
        heading, cells = self.headings[position], self.sample(position)
        says_number = [word in sections("header")["number"] for word in heading.words]
        is_run = any(cells == list(map(str, range(n, n + len(cells)))) for n in (0, 1))
        is_small = all(cell.isdigit() and len(cell) < 3 for cell in cells)
        says_count = any(word in sections("role")["quantity"] for word in heading.core)
        if (says_count or (heading.subject and says_number[0] and is_small)) and not is_run:
            return False
        if heading.core or not all(says_number):
            return bool(heading.tags & {"id", "address"})
        return bool(heading.words) and (is_run or not self.holds_numbers(position))

    def holds_units(self, position: int) -> bool:
        units = [unit_named(cell) for cell in self.sample(position) if len(cell) < 20]
        return any(unit and unit.kind != "count" for unit in units)

    def unit(self, position: int) -> Unit | None:
        """That of the header, or else the first that the cells show."""
        kind = self._kind(position)
        if position in self.unit_columns:
            shown = (unit_named(cell, kind) for cell in self.sample(self.unit_columns[position]))
        else:
            shown = (unit for cell in self.sample(position) for unit in units_in(cell, kind) or ())
        return self.headings[position].unit or next(filter(None, shown), None)

    def per(self, position: int) -> Unit | None:
        """What the column is a rate of, by its header or its number format."""
        formats = (cell.per for cell in self.sample(position) if isinstance(cell, Measured))
        return self.headings[position].per or next(filter(None, formats), None)

    def measure(self, position: int) -> Measure:
        """A column that the user has named as one."""
        heading = self.headings[position]
        said = measure_in(heading) or Measure(heading, None, (Fit.CHOSEN, 0), False, None)
        return replace(said, rank=(Fit.CHOSEN, 0), unit=self.unit(position), position=position)

    def measures(self) -> list[Measure]:
        """The free columns that may be measures."""
        found = []
        for at in self.free():
            said = measure_in(self.headings[at]) or self._measure_by_cells(at)
            if said and (said.fit == Fit.PLAIN or not self.table.rows or self.holds_numbers(at)):
                is_vague = not said.is_limit and self._holds_times_of_day(at)
                rank = (Fit.BY_UNIT, 0) if is_vague else said.rank
                found.append(replace(said, rank=rank, unit=self.unit(at), position=at))
        return found

    def cells(self, role: str, kind: str = "", defaults: Mapping[str, str] | None = None) -> Cells:
        """A role's cells with their units, and `defaults` for "blank", "dash" and "unlimited"."""
        position = self.table.positions[role]
        texts, name = self.table.cells_at(position), self.table.place_at(position)
        if scale := self.as_shown.get(position):
            texts = [_as_shown(cell, scale) for cell in texts]
        if defaults:
            words = {c: defaults.get(_meaning(c)) for c in set(texts) if not c[-1:].isdigit()}
            if any(words.values()):
                texts = [words.get(cell) or cell for cell in texts]
        if position in self.unit_columns:
            units = self.table.cells_at(self.unit_columns[position])
            texts = [_with_unit(*pair) for pair in zip(texts, units, strict=True)]
            name = replace(name, units=self.table.header[self.unit_columns[position]])
        place = partial(self.table.place_at, position)
        unit, has_commas = self.headings[position].unit, self.table.grid.delimiter == ","
        return Cells(name, texts, place, unit, kind, has_commas, role in self.memories)

    def _holds_times_of_day(self, position: int) -> bool:
        cells = self.sample(position)
        return bool(cells) and all(map(_TIME_OF_DAY.fullmatch, cells))

    def _kind(self, position: int) -> str:
        heading = self.headings[position]
        if measure := measure_in(heading):
            return measure.kind
        return MONEY if heading.role("profit") or heading.role("cost") else ""

    def _measure_by_cells(self, position: int) -> Measure | None:
        """A column under an unknown header, whose cells have a unit."""
        heading = self.headings[position]
        if heading.tags & {"id", "address", "other"} or is_loss(heading):
            return None
        unit = self.unit(position)
        if unit is None or unit.kind in (MONEY, "count", "share") or heading.role("profit"):
            return None
        fit = Fit.KNOWN if heading.role("quantity") or not heading.subject else Fit.BY_UNIT
        return Measure(heading, None, (fit, 0), "available" in heading.tags, unit)

    def _unit_columns(self) -> dict[int, int]:
        """A column of units belongs to the nearest column of numbers that its units suit."""
        found: dict[int, int] = {}
        for at, heading in enumerate(self.headings):
            is_named = heading.role("unit") or any(
                w in sections("role")["unit"] for w in heading.words
            )
            if not is_named or at in self.ignored or not self.holds_units(at):
                continue
            kinds = {unit.kind for unit in map(unit_named, self.sample(at)) if unit}
            nearest = sorted(range(len(self.headings)), key=lambda other: abs(other - at + 0.25))
            for other in nearest[1:4]:
                theirs = self.headings[other]
                is_amount = measure_in(theirs) or theirs.role("quantity") or self._kind(other)
                suits = self._kind(other) in kinds or (not self._kind(other) and MONEY not in kinds)
                if is_amount and suits and self.holds_numbers(other):
                    is_count = theirs.role("quantity") and any(map(measure_in, self.headings))
                    found |= {} if theirs.unit or is_count else {other: at}
                    break
        return found


def _as_shown(cell: str, scale: Fraction) -> str:
    is_scaled = isinstance(cell, Formatted) and cell.scale == scale
    return numeral(Fraction(cell) * scale) if is_scaled else cell


def _meaning(cell: str) -> str:
    if cell in BLANKS:
        return "dash" if cell else "blank"
    return "unlimited" if is_unlimited(cell) else ""


def _with_unit(cell: str, unit: str) -> str:
    """A stored number gets a fourth decimal, so that its point cannot pass for a separator."""
    if unit in BLANKS or not cell[-1:].isdigit():
        return cell
    is_stored = type(cell) is not str and cell[-4:-3] == "."
    return f"{cell}{'0' if is_stored else ''} {unit}"
