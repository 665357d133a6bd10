"""The two kinds of table, and how the header of each is recognised."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from bpmkp.formats.choices import ITEM_ROLES, KNAPSACK_ROLES, Choices
from bpmkp.formats.tables.headers import HEADER_ROWS, SEARCHED_COLUMNS, Layout, positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.heading import Fit, Heading, heading_of, is_plain
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.vocabulary import sections

_SURE = 5 * SEARCHED_COLUMNS  # more than any number of known words scores
_WORD_AFTER = re.compile(r" [^\W\d_]{2}")
_UNSPLIT = re.compile(r"[,;\t|] ?[0-9.]+ ?[,;\t|]")  # a row of data, under the wrong delimiter


@dataclass(frozen=True)
class Side(Layout):
    """Items or knapsacks. It matches only the user's own headers; `roles` does the rest."""

    is_open: ClassVar[bool] = True

    @classmethod
    def items(cls, choices: Choices) -> "Side":
        return cls(dict.fromkeys(ITEM_ROLES, ()), "weight", choices.columns or {})

    @classmethod
    def knapsacks(cls, choices: Choices) -> "Side":
        return cls(dict.fromkeys(KNAPSACK_ROLES, ()), "capacity", choices.columns or {})

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
        """The first row that looks most like a header with a measure, and how much it does."""
        rows = rows[:HEADER_ROWS]
        scores = list(map(self._plain_score, rows))
        if max(scores, default=0) < _SURE:
            scores = [
                score or self._other_score(row) for score, row in zip(scores, rows, strict=True)
            ]
        best = max(scores, default=0)
        return (scores.index(best), best) if best else None

    def is_named_in(self, row: Sequence[str]) -> bool:
        """Whether the row has the key column under a plain header, or under the user's own."""
        if header := self.chosen.get(self.key):
            return bool(positions_of(header, row[:SEARCHED_COLUMNS]))
        return any(is_plain(cell, self.key) for cell in _words_in(row))

    def _plain_score(self, row: Sequence[str]) -> int:
        """A row that has the key column is sure to be a header, unless that stands alone."""
        if not self.is_named_in(row):
            return 0
        headings = headings_in(row)
        named, known = sum(map(self._is_own, headings)), sum(map(_is_known, headings))
        return (_SURE if sum(map(bool, row)) > 1 else 0) + 4 * max(named, 1) + min(known, 3)

    def _other_score(self, row: Sequence[str]) -> int:
        """Another must have a measure, and far more known words than numbers."""
        least = 2 * sum(map(is_figure, row[:SEARCHED_COLUMNS]))
        if self.chosen.get(self.key) or len(_words_in(row)) <= least:
            return 0
        headings = [each for each in headings_in(row) if not _UNSPLIT.search(each.title)]
        known = sum(map(_is_known, headings)) if any(map(measure_in, headings)) else 0
        return 4 * known if known > least else 0

    def _is_own(self, heading: Heading) -> bool:
        chosen = (header for role, header in self.chosen.items() if role in self.headers)
        is_chosen = any(positions_of(header, [heading.title]) for header in chosen if header)
        return is_chosen or any(map(heading.is_plain, self.headers))


def is_figure(cell: str) -> bool:
    """Whether a cell is an amount, a date or the like. A header like "2 way" is none."""
    return cell[:1].isdigit() and (not _WORD_AFTER.search(cell) or units_in(cell) is not None)


def headings_in(row: Sequence[str]) -> list[Heading]:
    """Of the cells that could be headers."""
    return list(map(heading_of, _words_in(row)))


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


def _words_in(row: Sequence[str]) -> list[str]:
    return [cell for cell in row[:SEARCHED_COLUMNS] if cell and not cell[0].isdigit()]


def _sign(heading: Heading) -> int:
    return ("knapsack" in heading.nouns) - ("item" in heading.nouns)


def _is_known(heading: Heading) -> bool:
    is_noun = bool(heading.nouns) and not heading.subject
    roles = map(heading.role, sections("role"))
    return is_noun or "id" in heading.tags or measure_in(heading) is not None or any(roles)
