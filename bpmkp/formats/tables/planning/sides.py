"""The two kinds of table, and how the header of each is recognised."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from bpmkp.formats.tables.headers import HEADER_ROWS, SEARCHED_COLUMNS, Layout, positions_of
from bpmkp.formats.tables.planning.heading import Fit, Heading, heading_of
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.vocabulary import sections

ITEM_ROLES = ("weight", "profit", "quantity", "required", "name")
KNAPSACK_ROLES = ("capacity", "cost", "cardinality", "count", "available", "knapsack-name")


@dataclass(frozen=True)
class Side(Layout):
    """Items or knapsacks. It matches only the user's own headers; `roles` does the rest."""

    is_open: ClassVar[bool] = True

    @classmethod
    def items(cls, chosen: Mapping[str, str]) -> "Side":
        return cls(dict.fromkeys(ITEM_ROLES, ()), "weight", chosen)

    @classmethod
    def knapsacks(cls, chosen: Mapping[str, str]) -> "Side":
        return cls(dict.fromkeys(KNAPSACK_ROLES, ()), "capacity", chosen)

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
        """The first row that looks most like a header with a measure, and how much it does."""
        scores = [self.score(row) for row in rows[:HEADER_ROWS]]
        best = max(scores, default=0)
        return (scores.index(best), best) if best else None

    def score(self, row: Sequence[str]) -> int:
        """0 for a row that is no header. A plain header counts most, unless it stands alone."""
        headings = headings_in(row)
        known = sum(map(_is_known, headings))
        if self.is_named_in(row):
            named = sum(self._is_own(heading) for heading in headings)
            cells = sum(map(bool, row))
            return (2 * SEARCHED_COLUMNS if cells > 1 else 0) + max(named, 1) * 4 + min(known, 3)
        numbers = sum(cell[:1].isdigit() for cell in row[:SEARCHED_COLUMNS])
        is_header = not self.chosen.get(self.key) and any(map(measure_in, headings))
        return known * 4 if is_header and known > 2 * numbers else 0

    def is_named_in(self, row: Sequence[str]) -> bool:
        """Whether the row has the key column under a plain header, or under the user's own."""
        if header := self.chosen.get(self.key):
            return bool(positions_of(header, row[:SEARCHED_COLUMNS]))
        return any(heading.is_plain(self.key) for heading in headings_in(row))

    def _is_own(self, heading: Heading) -> bool:
        chosen = (header for role, header in self.chosen.items() if role in self.headers)
        is_chosen = any(positions_of(header, [heading.title]) for header in chosen if header)
        return is_chosen or any(map(heading.is_plain, self.headers))


def headings_in(row: Sequence[str]) -> list[Heading]:
    """Of the cells that could be headers."""
    return [heading_of(cell) for cell in row[:SEARCHED_COLUMNS] if cell and not cell[0].isdigit()]


def knapsack_signs(row: Sequence[str], title: str | None = None) -> int:
    """Positive if a header, with its sheet's title, speaks more of knapsacks than of items."""
    signs = 0
    for heading in headings_in(row):
        measure = measure_in(heading)
        if measure and measure.is_limit and measure.fit <= Fit.KNOWN:
            signs += 2
        elif heading.is_plain("profit") or heading.role("required"):
            signs -= 2
        else:
            signs += _sign(heading)
    return signs + 2 * _sign(heading_of(title or ""))


def _sign(heading: Heading) -> int:
    return ("knapsack" in heading.nouns) - ("item" in heading.nouns)


def _is_known(heading: Heading) -> bool:
    is_noun = bool(heading.nouns) and not heading.subject
    roles = map(heading.role, sections("role"))
    return is_noun or "id" in heading.tags or measure_in(heading) is not None or any(roles)
