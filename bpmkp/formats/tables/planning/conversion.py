"""Bringing the knapsacks' numbers into the items' units."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from bpmkp.formats.notes import refusal
from bpmkp.formats.tables.columns import Column, are_decimal
from bpmkp.formats.tables.units import Unit


def ratio_between(theirs: Column, ours: Column, role: str, *, is_memory: bool = False) -> Fraction:
    """What another column's numbers are multiplied by, to be in the unit of the items' column."""
    for mixed, bare in ((ours, theirs), (theirs, ours)):
        if mixed.is_mixed and bare.unit is None:
            example = (
                "480min or 8:00" if mixed.unit and mixed.unit.kind == "time" else f"8{mixed.unit}"
            )
            raise refusal(
                mixed.cells.name,
                f"mixes units, so {bare.cells.name} needs a unit; "
                f"give one in its header or with each number, like {example}",
            )
    unit, wanted = theirs.unit or ours.stated, ours.unit or theirs.stated
    if unit is None or wanted is None:
        return Fraction(1)
    ratio = unit.binary().ratio(wanted.binary()) if is_memory else unit.ratio(wanted)
    if ratio is None:
        cure = "write tonnes or short tons" if "ton" in (unit.name, wanted.name) else ""
        raise refusal(
            theirs.cells.name,
            f"is in {unit}, but the {role} in {ours.cells.name} is in "
            f"{wanted}; {cure if cure and unit.kind == wanted.kind else 'convert one of them'}",
        )
    return ratio


def limit_for(
    use: Column,
    limit: Column,
    ratio: Fraction,
    spacing: Column | None,
    trims: Sequence[Fraction] = (),
) -> Column:
    """The limit in the items' unit, less the trims, which are in that unit already.

    One with no end of decimals there is rounded down to the last decimal of the items' numbers,
    which admits exactly the same loads.
    """
    unit = use.unit or limit.unit
    if ratio == 1 and not trims:
        return replace(limit, unit=unit)
    values = [value * ratio for value in limit.fractions()]
    if trims:  # a negative limit stays so, and is refused by its place
        values = [max(min(v, Fraction(0)), v - trim) for v, trim in zip(values, trims, strict=True)]
    if not are_decimal(values):
        scale = 10 ** max(column.digits()[1] for column in (use, spacing) if column)
        values = [Fraction(math.floor(value * scale), scale) for value in values]
    return replace(limit.holding(values), unit=unit)


def with_spacing(weight: Column, spacing: Column) -> tuple[Column, Column]:
    """Both in one unit: that of the weights, unless the spacing has no end of decimals there."""
    ratio = ratio_between(spacing, weight, "weight")
    if converted := spacing.converted(ratio, weight.unit):
        return weight, converted
    ours, theirs = weight.unit, spacing.unit or weight.stated
    assert ours and theirs
    for unit in filter(None, (theirs, theirs.resized(Fraction(1)))):
        both = _in(weight, ours, unit), _in(spacing, theirs, unit)
        if both[0] and both[1]:
            return both[0], both[1]
    raise refusal(spacing.cells.name, f"cannot be written in {ours}; give it in {ours}")


def _in(column: Column, own: Unit, unit: Unit) -> Column | None:
    return column.converted(own.size / unit.size, unit)
