"""The columns that may hold a weight, a capacity or another resource."""

from dataclasses import dataclass, replace
from functools import lru_cache

from bpmkp.formats.tables.planning.heading import Fit, Heading, Rank
from bpmkp.formats.tables.units import MONEY, Unit
from bpmkp.formats.tables.vocabulary import sections


@dataclass(frozen=True)
class Measure:
    """A column of amounts, of which a knapsack may hold only so much."""

    heading: Heading
    name: str | None
    """The header gives the measure this name, like "volume". It is None for a mere "Capacity"."""
    rank: Rank
    is_limit: bool
    unit: Unit | None
    position: int | None = None
    """The column has this position, which is None if the amounts do not come from a table."""

    @property
    def fit(self) -> Fit:
        return self.rank[0]

    @property
    def named_kind(self) -> str:
        return sections("measure")[self.name].kind if self.name else ""

    @property
    def kind(self) -> str:
        """Of its unit, or else of the units that its name calls for; empty if nothing shows it."""
        return self.unit.kind if self.unit else self.named_kind

    @property
    def is_specific(self) -> bool:
        """Whether its name says more than its unit, as "Memory" does and "Size" does not."""
        return bool(self.named_kind) and self.named_kind == self.kind


@lru_cache(maxsize=4096)
def measure_in(heading: Heading) -> Measure | None:
    """What the header alone says, or None if that is no measure."""
    vague = sections("measure")["load"]
    words = tuple(word for word in heading.words if word not in vague)
    measure = measure_in(replace(heading, words=words)) if words != heading.words else None
    if measure and measure.is_specific and measure.fit == Fit.KNOWN:  # "CPU demand"
        return replace(measure, heading=heading)
    named = [
        (rank[0], order, name, group == "limit")
        for group in ("limit", "measure")
        for order, (name, words) in enumerate(sections(group).items())
        if (rank := heading.rank(words))
    ]
    remark = " ".join(heading.remark)
    remarked = next((name for name, words in sections("measure").items() if remark in words), None)
    fit, _, name, is_limit = (
        min(named) if named else (_fit_without_name(heading), 0, remarked, False)
    )
    is_limit = is_limit or bool(heading.tags & {"limit", "available"})
    for role in ("weight", "capacity"):
        if heading.is_plain(role):
            return Measure(
                heading, name, heading.role(role) or (Fit.PLAIN, 0), is_limit, heading.unit
            )
    if fit is None or heading.tags & {"id", "address", "other"}:
        return None
    return Measure(heading, name, (fit, 0), is_limit, heading.unit)


def is_loss(heading: Heading) -> bool:
    """Whether a header names the spacing or a trim, which have a measure's unit but are none."""
    return bool(heading.role("spacing")) or is_trim(heading)


def is_trim(heading: Heading) -> bool:
    """Whether a header names the trim of both ends, or that of one."""
    words = tuple(word for word in heading.words if word not in sections("hint")["end"])
    return bool(replace(heading, words=words, tags=frozenset()).role("trim"))


def _fit_without_name(heading: Heading) -> Fit | None:
    """For "Hours", "Capacity" or "Cargo (kg)", but not "Max parcels", "Pcs" or "Value (€)"."""
    unit, says_limit = heading.unit, "limit" in heading.tags
    if unit and unit.kind != MONEY:
        is_measure = unit.kind != "count"
    else:
        is_measure = says_limit and "item" not in heading.nouns
    if not is_measure or heading.role("profit") or is_loss(heading):
        return None
    return Fit.KNOWN if not heading.subject or heading.role("quantity") else Fit.BY_UNIT
