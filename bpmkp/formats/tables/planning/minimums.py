"""The columns of minimums: a minimum load of the knapsacks, and a minimum quantity of the items."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from bpmkp.formats.choices import Choices
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.tables.columns import Column, are_decimal
from bpmkp.formats.tables.planning.conversion import ratio_between
from bpmkp.formats.tables.planning.heading import Fit, Heading, heading_of
from bpmkp.formats.tables.planning.losses import read_column
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.planning.pairing import Resource
from bpmkp.formats.tables.planning.survey import BLANKS, Survey
from bpmkp.formats.tables.vocabulary import sections

MIN_QUANTITY = "min quantity"
_GAPS = dict.fromkeys(("blank", "dash"), Numeral(0))
_VAGUE = (None, "load")  # the names of measures that may stand for any resource


def role_of(resource: Resource) -> str:
    """The role of the column that has this resource's minimum."""
    return "min load" if resource.use == "weight" else f"min {resource.use}"


def assign_min_quantity(items: Survey) -> None:
    """With "Min qty", the quantity may be called "Max qty". Alone, it is the quantity too."""
    found = [
        at for at in items.free() if _is_count(items, at, _without_minimum(items.headings[at]))
    ]
    if not found or "quantity" in items.declined:
        return
    items.assign(MIN_QUANTITY, found[0])
    for at in items.free() if "quantity" not in items.table else ():
        heading = items.headings[at]
        if "limit" in heading.tags and _is_count(items, at, heading):
            items.assign("quantity", at)
            return
    if "quantity" not in items.table:
        items.warn(found[0], "has no column 'Max qty' beside it, so no more than this is packed")


def assign_min_loads(knapsacks: Survey, resources: Sequence[Resource]) -> None:
    for at in knapsacks.free():
        bare = _without_minimum(knapsacks.headings[at])
        if bare and "item" not in bare.nouns and knapsacks.holds_numbers(at):
            resource = _limited(bare, _kind_at(knapsacks, at), resources)
            if resource and role_of(resource) not in knapsacks.table:
                knapsacks.assign(role_of(resource), at)


def quantity_keys(items: Survey, most: Column | None, choices: Choices) -> dict[str, Any]:
    """The minimum quantities, with the quantities that go with them."""
    least = read_column(items, MIN_QUANTITY, "count", choices, _GAPS)
    if least.unit and not least.unit.family:
        least = least.holding(each * least.unit.size for each in least.fractions())
    if most is None:
        cells = zip(items.table.cells(MIN_QUANTITY), least.values, strict=True)
        return {
            "min_quantities": least.values,
            "quantities": [it if cell else 1 for cell, it in cells],
        }
    # Beside a plain quantity, a blank is no minimum, and `pack` then packs every copy.
    blank = 0 if "limit" in items.heading("quantity").tags else None
    rows = list(zip(*map(items.table.cells, (MIN_QUANTITY, "quantity")), least.values, strict=True))
    return {
        "min_quantities": [blank if cell in BLANKS else it for cell, _, it in rows],
        "quantities": [
            stated if cell else max(it, 1)
            for (_, cell, it), stated in zip(rows, most.values, strict=True)
        ],
    }


def min_loads(
    knapsacks: Survey,
    resource: Resource,
    columns: tuple[Mapping[str, Column], Mapping[str, Column]],
    choices: Choices,
) -> list[Any]:
    """A resource's minimums in the items' unit, given the columns of the items and the knapsacks.

    One with no end of decimals there is rounded up, which admits exactly the same loads.
    """
    role, use, limit = role_of(resource), columns[0][resource.use], columns[1][resource.limit]
    least = read_column(knapsacks, role, resource.pair.kind, choices, _GAPS)
    if least.unit and least.unit.kind == "share" != resource.pair.kind:
        shares = zip(least.fractions(), limit.fractions(), strict=True)
        values = [share * capacity / 100 for share, capacity in shares]
        knapsacks.remarks[role] = "of the capacity"
    else:
        unit = least.unit or limit.stated  # a bare number is in the unit of the capacity beside it
        stated = Column(least.cells, least.values, unit, unit)
        ratio = ratio_between(stated, use, resource.use, is_memory=resource.pair.name == "memory")
        values = [value * ratio for value in least.fractions()]
    if not are_decimal(values):
        scale = 10 ** use.digits()[1]
        values = [Fraction(math.ceil(value * scale), scale) for value in values]
    return [value or None for value in least.holding(values).values]


def _without_minimum(heading: Heading) -> Heading | None:
    """What a header like "Min load" is the minimum of."""
    words = [word for word in heading.words if word not in sections("hint")["minimum"]]
    is_minimum = heading.hints_at("minimum") and words
    return heading_of(" ".join(words)) if is_minimum else None


def _is_count(items: Survey, at: int, heading: Heading | None) -> bool:
    return (
        bool(heading and heading.role("quantity"))
        and _kind_at(items, at) in ("", "count")
        and items.holds_numbers(at)
    )


def _kind_at(survey: Survey, at: int) -> str:
    unit = survey.unit(at)
    return unit.kind if unit else ""


def _limited(bare: Heading, kind: str, resources: Sequence[Resource]) -> Resource | None:
    """The resource that a minimum is for. A minimum length is not one, but that of an offcut."""
    measure = measure_in(bare)
    is_fill = bare.hints_at("fill")
    if not is_fill and (
        measure is None or measure.fit > Fit.KNOWN or measure.named_kind == "length"
    ):
        return None
    if measure and not is_fill and measure.name not in _VAGUE:
        named = [each for each in resources if each.pair.name == measure.name]
        kind = kind or measure.kind
        if named or not kind or kind == "share":
            return next(iter(named), None)
    if kind in ("", "share"):
        return resources[0]
    fitting = [each for each in resources if each.pair.kind == kind]
    return next(iter(fitting), None if resources[0].pair.kind else resources[0])
