"""A picture of a plan: a bar for each knapsack, divided into items, against its capacity."""

import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from textwrap import wrap
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.bars import FREE, OPTIONAL, REQUIRED, Bars
from bpmkp.formats.plans.labels import Caption, shortened
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.plan import Load, Use
from bpmkp.search.result import Result

_PANEL_ROWS = 50
_COLUMNS = 4  # of panels, side by side
_MOST_PANELS = 12
_LABELLED_ROWS = 30  # with more, bars are too thin for the names of items
_TALL_ROWS = 12  # up to here, a bar has room for two lines
_NARROWEST_LABEL_PIXELS = 12
_LONGEST_LABEL = 26
_TITLE_CHARACTERS = 10  # to an inch
_BAR = 0.76
_DPI = 120
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "bpmkp",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "ytick.major.size": 0,
}


class _Figure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return figure_bytes("png", self)


def plot_bytes(
    format: str, result: Result, captions: Sequence[Caption] = (), *, money: bool = True
) -> bytes:
    """A "png" or an "svg"."""
    return figure_bytes(
        format, figure_of(result, captions, needs_glyphs=format == "png", money=money)
    )


def figure_of(
    result: Result,
    captions: Sequence[Caption] = (),
    *,
    needs_glyphs: bool = True,
    money: bool = True,
) -> Figure:
    """If it `needs_glyphs`, a name that no installed font can draw is replaced by its number."""
    with _styled():
        return _Picture(Overview(result, captions, money=money), needs_glyphs=needs_glyphs).draw()


def figure_bytes(format: str, figure: Figure) -> bytes:
    content = BytesIO()
    with _styled():
        figure.savefig(content, format=format, dpi=_DPI)
    return content.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # an SVG's viewer brings its own fonts
        yield


class _Picture:
    """A panel for each resource and each block of up to 50 loads."""

    def __init__(self, overview: Overview, *, needs_glyphs: bool) -> None:
        self.overview = overview
        self.resource_titles = overview.resource_titles[:_MOST_PANELS]
        resources = len(self.resource_titles)
        self.loads = overview.loads[: _PANEL_ROWS * min(_COLUMNS, _MOST_PANELS // resources)]
        self.bars = [Bars(overview.instance, number, self.loads) for number in range(resources)]
        self.is_roomy = len(self.loads) <= _LABELLED_ROWS
        self.heading = self._heading()
        names = [*overview.knapsack_labels, *overview.item_labels, *self.resource_titles]
        missing = _choose_fonts("".join([*names, *self.heading]))
        if needs_glyphs and missing:
            overview.knapsack_labels = _drawable(overview.knapsack_labels, missing)
            overview.item_labels = _drawable(overview.item_labels, missing)
            self.resource_titles = [
                title if missing.isdisjoint(title) else f"resource {number}" if number else "weight"
                for number, title in enumerate(self.resource_titles)
            ]

    def draw(self) -> Figure:
        blocks = max(1, math.ceil(len(self.loads) / _PANEL_ROWS))
        rows = max(1, math.ceil(len(self.loads) / blocks))
        panels = list(itertools.product(range(blocks), self.bars))
        columns = min(len(panels), _COLUMNS // len(self.bars) * len(self.bars) or _COLUMNS)
        tiers = math.ceil(len(panels) / columns)
        inches = max(12, 5.5 * columns)
        heading = [
            line for each in self.heading for line in wrap(each, int(_TITLE_CHARACTERS * inches))
        ]
        row_inches = 0.5 if rows <= _TALL_ROWS else 0.32 if self.is_roomy else 0.19
        height = 0.6 + 0.2 * len(heading) + tiers * (0.6 + row_inches * rows)
        figure = _Figure(figsize=(inches, height), layout="constrained")
        FigureCanvasAgg(figure)
        figure.suptitle("\n".join(heading), x=0.01, ha="left", fontsize=12)
        self._add_legend(figure)
        grid = figure.add_gridspec(tiers, columns, wspace=0.08 if len(self.bars) == 1 else 0.03)
        for place, (block, bars) in enumerate(panels):
            shown = self.loads[block * rows : (block + 1) * rows]
            has_names = bars.number == 0 or place % columns == 0
            self._draw_panel(figure.add_subplot(grid[place]), bars, shown, rows, has_names)
        if self.is_roomy:
            figure.draw_without_rendering()
            for axes, bars in zip(figure.axes, self.bars, strict=True):
                self._label_items(axes, bars)
        return figure

    def _heading(self) -> list[str]:
        overview, tally = self.overview, self.overview.tally()
        if len(self.loads) < len(overview.loads):
            what = "knapsacks" if all(load.times == 1 for load in overview.loads) else "loads"
            tally += f"; the first {len(self.loads)} of {len(overview.loads):,} {what}"
        if len(self.bars) < len(overview.resource_titles):
            tally += f"; the first {len(self.bars)} of {len(overview.resource_titles)} resources"
        return [overview.headline(), tally, *overview.remarks(), *overview.notes()]

    def _add_legend(self, figure: Figure) -> None:
        kinds = {"item": OPTIONAL, "required item": REQUIRED, "free capacity": FREE}
        if not self.overview.marked.any():
            del kinds["required item"]
        handles = [Patch(color=colour, label=label) for label, colour in kinds.items()]
        figure.legend(handles=handles, loc="outside lower right", ncols=3, frameon=False)

    def _draw_panel(
        self, axes: Any, bars: Bars, shown: list[Load], rows: int, has_names: bool
    ) -> None:
        boxes, colours = [], []
        for row, load in enumerate(shown):
            boxes.append(_box(row, 0, bars.length(load)))
            colours.append(FREE)
            for start, end, items in bars.segments(load):
                boxes.append(_box(row, start, end))
                colours.append(REQUIRED if self.overview.marked[items[-1]] else OPTIONAL)
        edge = 1.2 if self.is_roomy else 0.6
        axes.add_collection(PolyCollection(boxes, fc=colours, ec="white", linewidths=edge))
        axes.set(xlim=(0, bars.longest), ylim=(rows - 0.5, -0.5))
        axes.set_xlabel(shortened(self.resource_titles[bars.number], 2 * _LONGEST_LABEL))
        size = 10 if self.is_roomy else 8
        titles = map(self.overview.title, shown if has_names else ())
        names = [shortened(title, _LONGEST_LABEL) for title in titles]
        axes.set_yticks(range(len(names)), names, fontsize=size)
        figures = [_figures(load.uses[bars.number]) for load in shown]
        right = axes.secondary_yaxis("right")
        right.set_yticks(range(len(shown)), figures, fontsize=size, color="#444444")
        right.spines["right"].set_visible(False)

    def _label_items(self, axes: Any, bars: Bars) -> None:
        """Name each item whose box has room for enough of its name."""
        pixels = axes.get_window_extent().width / bars.longest
        for row, load in enumerate(self.loads):
            for start, end, items in bars.segments(load):
                room = (end - start) * pixels - 4
                if room < _NARROWEST_LABEL_PIXELS:
                    continue
                text = axes.text((start + end) / 2, row, "", ha="center", va="center")
                text.set(color="white", fontsize=8, in_layout=False)
                name = self.overview.item_labels[items[-1]]
                for form in _forms(name, len(self.loads) <= _TALL_ROWS):
                    text.set_text(form)
                    if text.get_window_extent().width <= room:
                        break


def _forms(name: str, two_lines: bool) -> Iterator[str]:
    """Ever narrower ways to write a name, down to nothing."""
    name = shortened(name, 2 * _LONGEST_LABEL)
    yield name
    spaces = [at for at, each in enumerate(name) if each == " "]
    if two_lines and spaces:
        middle = min(spaces, key=lambda at: abs(2 * at - len(name)))
        yield f"{name[:middle]}\n{name[middle + 1 :]}"
    yield from (f"{name[:length].rstrip()}…" for length in range(len(name) - 2, 2, -2))
    yield ""


def _box(row: int, start: float, end: float) -> list[tuple[float, float]]:
    top, bottom = row - _BAR / 2, row + _BAR / 2
    return [(start, top), (end, top), (end, bottom), (start, bottom)]


def _figures(use: Use) -> str:
    """As the report has them, but with long numbers rounded."""
    exact = [numeral(value) for value in use if value is not None]
    return " of ".join(each if len(each) <= 12 else f"{float(each):.6g}" for each in exact)


def _choose_fonts(text: str) -> set[str]:
    """Use installed fonts that have the text's characters; return those that none has."""
    missing, families = set(text), ["DejaVu Sans"]
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    for font in sorted(fonts, key=lambda font: (font.name != families[0], font.name)):
        if missing and font.style == "normal" and font.weight == 400:
            glyphs = font_manager.get_font(font.fname).get_charmap()
            if found := {each for each in missing if ord(each) in glyphs}:
                missing -= found
                families.append(font.name)
    matplotlib.rcParams["font.family"] = [*dict.fromkeys(families), "sans-serif"]
    return missing


def _drawable(names: list[str], missing: set[str]) -> list[str]:
    """A number says more than a row of empty boxes."""
    return [name if missing.isdisjoint(name) else f"#{at}" for at, name in enumerate(names)]
