"""Columns of numbers with their units, and exact conversion between them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bpmkp.common.errors import EntryError, InputError
from bpmkp.formats.notes import Cure, Note, Place, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.units import Unit
from bpmkp.instance.amounts import FLOAT_DIGITS, parse_amounts


@dataclass(frozen=True)
class Cells:
    """The text of a column of numbers, or of an option that lists some."""

    name: Place
    """This names the whole column, or the option."""
    texts: Sequence[str]
    place: Callable[[int], Any]
    unit: Unit | None = None
    """The header states this unit."""
    kind: str = ""
    """The units are expected to be of this kind, if that is known."""
    between_commas: bool = False
    is_memory: bool = False
    """In a column of memory, a GB has 1024 MB."""

    def place_of(self, text: str) -> Place:
        """That of the first cell that holds this text."""
        place: Place = self.place(self.texts.index(text))
        return place

    def error(self, text: str, cause: str, *cures: Cure) -> InputError:
        return refusal(self.place_of(text), f"{quoted(text)} {cause}", *cures)


@dataclass(frozen=True)
class Column:
    """Exact numbers, in a form that `Instance` takes."""

    cells: Cells
    values: Any
    unit: Unit | None = None
    """The values are in this unit."""
    stated: Unit | None = None
    """A bare number beside the values is in this unit. It is None too if their units are mixed."""

    bare_cell: str | None = None
    """This cell has taken the unit of other cells, for want of one of its own."""
    notes: tuple[Note, ...] = ()
    """The notes say what was assumed in reading the cells."""

    @property
    def is_mixed(self) -> bool:
        return self.unit is not None and self.stated is None

    def fractions(self) -> list[Fraction]:
        digits, decimals = self.digits()
        scale = 10**decimals
        return [Fraction(each, scale) for each in digits.tolist()]

    def digits(self) -> tuple[Any, int]:
        """The values as integers, and the decimals by which those are shifted."""
        try:
            amounts = parse_amounts(str(self.cells.name), self.values)
        except EntryError as error:
            raise InputError(f"{self.cells.place(error.index)}: {error.cause}") from None
        return amounts.digits, amounts.decimals

    def holding(self, values: Iterable[Fraction]) -> "Column":
        """With other values, which must be decimals."""
        return replace(self, values=list(map(as_number, values)))

    def converted(self, ratio: Fraction, unit: Unit | None) -> "Column | None":
        """In another unit, or None if some value would have no end of decimals there."""
        if ratio == 1:
            return replace(self, unit=unit)
        values = [value * ratio for value in self.fractions()]
        return replace(self.holding(values), unit=unit) if are_decimal(values) else None


def are_decimal(values: Iterable[Fraction]) -> bool:
    """Whether all have finitely many decimals."""
    denominators = {value.denominator for value in values}
    return not any(pow(10, each.bit_length(), each) for each in denominators)


def as_number(value: Fraction) -> float | Decimal:
    """A decimal fraction as a float if that prints as it, since floats are quicker."""
    decimals = 0
    while 10**decimals % value.denominator:
        decimals += 1 + decimals // FLOAT_DIGITS
    digits = value.numerator * 10**decimals // value.denominator
    if abs(digits) < 10**FLOAT_DIGITS and decimals <= FLOAT_DIGITS:
        return digits / 10**decimals
    sign, figures, _ = Decimal(digits).as_tuple()
    return Decimal((sign, figures, -decimals))
