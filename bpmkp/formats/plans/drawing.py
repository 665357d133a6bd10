"""The drawings on the sheets: a bar for each load, and stock that is cut, to scale."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.bars import Bars, Segment
from bpmkp.formats.plans.labels import shortened, width
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.plan import Load
from bpmkp.instance.instance import exact, spacing_in

_PAGE_BARS = 2000  # beyond, a browser takes seconds to lay the picture out
_ROOMY_ROWS = 30  # with more, the bars are drawn thin
_CHARACTERS = 130  # across the picture
_SHORTEST_LABEL = 12  # a name that would be cut shorter shows only on hovering
_LONGEST_LABEL = 30
_NAMED_ITEMS = 8  # on hovering over a piece that holds several
_DIGITS = 100  # across a printed drawing
_NARROWEST = 0.016  # of a drawing: the copies of a narrower piece are drawn as one


class Piece(NamedTuple):
    """A part of a bar. It starts and is as wide as these shares of its track."""

    start: float
    width: float
    css: str
    title: str
    """This shows on hovering."""
    text: str = ""
    name: str = ""
    """This stands under the text."""


class Track(NamedTuple):
    """One resource of one load."""

    length: float
    pieces: list[Piece]
    use: str


class Row(NamedTuple):
    """One load in the picture."""

    title: str
    short_title: str
    is_empty: bool
    tracks: list[Track]


class Picture:
    """A row for each of the first loads, with a bar for each resource."""

    def __init__(self, overview: Overview, title: Callable[[Load], str], rows: int | None) -> None:
        resources = range(len(overview.resource_titles))
        self._overview, self._title = overview, title
        self._loads = overview.loads[: rows or max(1, _PAGE_BARS // len(resources))]
        self._bars = [Bars(overview.instance, each, self._loads) for each in resources]
        self.is_dense = len(self._loads) > _ROOMY_ROWS
        self.more = sum(load.times for load in overview.loads[len(self._loads) :])
        """So many knapsacks are not drawn."""

    def rows(self) -> Iterator[Row]:
        for load in self._loads:
            tracks = [
                Track(
                    bars.length(load) / bars.longest,
                    [self._piece(bars, it) for it in bars.segments(load)],
                    str(use),
                )
                for bars, use in zip(self._bars, load.uses, strict=True)
            ]
            title = self._title(load)
            yield Row(title, shortened(title, _LONGEST_LABEL), not load.copies, tracks)

    def _piece(self, bars: Bars, segment: Segment) -> Piece:
        overview = self._overview
        names = [overview.item_labels[item] for item in segment.items[:_NAMED_ITEMS]]
        rest = len(segment.items) - len(names)
        text = ", ".join(names) + (f" and {rest:,} more" if rest else "")
        start, end = segment.start / bars.longest, segment.end / bars.longest
        css = "required" if overview.marked[segment.items[-1]] else "item"
        title = f"item {text}" if overview.instance.item_names is None else text
        room = int((end - start) * _CHARACTERS / len(self._bars)) - 1
        return Piece(
            start, end - start, css, title, text * (room >= min(_SHORTEST_LABEL, width(text)))
        )


def pieces_of(
    overview: Overview, load: Load, rest: Fraction, word: str, longest: Fraction | int
) -> list[Piece]:
    """The pieces of one bar with the longest first, and then its rest under this word."""
    instance, whole = overview.instance, load.capacity or 1
    lengths, kerf = exact(instance, "weights", load.type), spacing_in(instance, load.type)

    def piece(start: Fraction, length: Fraction, css: str, text: str, name: str) -> Piece:
        is_upright = length / longest * _DIGITS < len(text) + 1
        css += " narrow" * (length / longest < _NARROWEST / 1.5) + " upright" * is_upright
        shares = float(start / whole), float(length / whole)
        return Piece(*shares, css, f"{name} {text}".strip(), text, "" if is_upright else name)

    pieces, start = [], Fraction(0)
    for item in sorted(load.copies, key=lambda item: -lengths[item]):
        length, copies = lengths[item], load.copies[item]
        name = overview.item_labels[item] if instance.item_names else ""
        run = copies if length / longest < _NARROWEST else 1
        text = numeral(length) if run == 1 else f"{run} × {numeral(length)}"
        for _ in range(copies // run):
            pieces.append(piece(start, run * (length + kerf) - kerf, "piece", text, name))
            start += run * (length + kerf)
    return pieces + [piece(load.capacity - rest, rest, f"rest {word}", numeral(rest), word)] * bool(
        rest
    )
