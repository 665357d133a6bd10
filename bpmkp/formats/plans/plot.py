"""A picture of a plan: a bar for each knapsack, divided into items, against its capacity."""

import math
import warnings
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.plan import Load, labels, left_out, loads, verdict
from bpmkp.formats.plans.report import shortened
from bpmkp.model.result import Result

_PANEL_ROWS, _PANELS = 50, 4
_LABELLED_ROWS = 30  # with more, bars are too thin for the names of items
_TALL_ROWS = 12  # up to here, a bar has room for two lines
_NARROWEST_LABEL_PIXELS = 12
_FINEST = 1 / 300  # of the axis; narrower items are drawn together
_LONGEST_LABEL = 26
_BAR = 0.76
_OPTIONAL, _REQUIRED, _FREE = "#3b76af", "#b85c1e", "#e6e6e6"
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


def plot_bytes(format: str, result: Result, weight_title: str = "weight") -> bytes:
    """A "png" or an "svg"."""
    content = BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # an SVG's viewer brings its own fonts
        figure = _Picture(result, weight_title, needs_glyphs=format == "png").draw()
        figure.savefig(content, format=format, dpi=120)
    return content.getvalue()


class _Picture:
    def __init__(self, result: Result, weight_title: str, *, needs_glyphs: bool) -> None:
        self.result, self.instance = result, result.instance
        self.loads = loads(result)[: _PANEL_ROWS * _PANELS]
        self.names = labels(self.instance.knapsack_names, self.instance.num_knapsacks)
        self.item_names = labels(self.instance.item_names, self.instance.num_items)
        (self.weight_title,) = labels((weight_title,), 1)
        missing = _choose_fonts("".join([*self.names, *self.item_names, self.weight_title]))
        if needs_glyphs and missing:
            self.names = _drawable(self.names, missing)
            self.item_names = _drawable(self.item_names, missing)
            self.weight_title = "weight" if missing & set(weight_title) else self.weight_title
        self.longest = max((float(load.capacity) for load in self.loads), default=0) or 1
        self.is_roomy = len(self.loads) <= _LABELLED_ROWS

    def draw(self) -> Figure:
        panels = max(1, math.ceil(len(self.loads) / _PANEL_ROWS))
        rows = max(1, math.ceil(len(self.loads) / panels))
        row_inches = 0.5 if rows <= _TALL_ROWS else 0.32 if self.is_roomy else 0.19
        size = (max(12, 5.5 * panels), 1.6 + row_inches * rows)
        figure = Figure(figsize=size, layout="constrained")
        FigureCanvasAgg(figure)
        figure.suptitle(self._title(), x=0.01, ha="left", fontsize=12)
        kinds = {"item": _OPTIONAL, "required item": _REQUIRED, "free capacity": _FREE}
        if not self.instance.required.any():
            del kinds["required item"]
        handles = [Patch(color=colour, label=label) for label, colour in kinds.items()]
        figure.legend(handles=handles, loc="outside lower right", ncols=3, frameon=False)
        grid = figure.subplots(1, panels, squeeze=False, gridspec_kw={"wspace": 0.08})
        for panel, axes in enumerate(grid[0]):
            self._draw_panel(axes, self.loads[panel * rows : (panel + 1) * rows], rows)
        if self.is_roomy:
            figure.draw_without_rendering()
            self._label_items(figure.axes[0])
        return figure

    def _title(self) -> str:
        packed = sum(map(len, self.result.knapsacks or ()))
        counts = f"items packed: {packed:,}; left out: {sum(left_out(self.result).values()):,}"
        if len(self.loads) < self.instance.num_knapsacks:
            counts += f"; the first {len(self.loads)} of {self.instance.num_knapsacks:,} knapsacks"
        return f"{verdict(self.result)}\n{counts}"

    def _draw_panel(self, axes: Any, shown: list[Load], rows: int) -> None:
        boxes, colours = [], []
        for row, load in enumerate(shown):
            boxes.append(_box(row, 0, float(load.capacity)))
            colours.append(_FREE)
            for start, end, item in self._segments(load):
                boxes.append(_box(row, start, end))
                colours.append(_REQUIRED if self.instance.required[item] else _OPTIONAL)
        edge = 1.2 if self.is_roomy else 0.6
        axes.add_collection(PolyCollection(boxes, fc=colours, ec="white", linewidths=edge))
        axes.set(xlim=(0, self.longest), ylim=(rows - 0.5, -0.5))
        axes.set_xlabel(shortened(self.weight_title, 2 * _LONGEST_LABEL))
        size = 10 if self.is_roomy else 8
        names = [shortened(self.names[load.knapsack], _LONGEST_LABEL) for load in shown]
        axes.set_yticks(range(len(shown)), names, fontsize=size)
        figures = [f"{_figure(load.weight)} of {_figure(load.capacity)}" for load in shown]
        right = axes.secondary_yaxis("right")
        right.set_yticks(range(len(shown)), figures, fontsize=size, color="#444444")
        right.spines["right"].set_visible(False)

    def _segments(self, load: Load) -> list[tuple[float, float, int]]:
        """The start, end and item of each box: the heaviest first, and the finest merged."""
        weights = self.instance.weights
        segments: list[tuple[float, float, int]] = []
        start = end = 0.0
        for item in sorted(load.copies, key=lambda item: -weights[item]):
            for _ in range(load.copies[item]):
                end += float(weights[item])
                if end - start >= _FINEST * self.longest:
                    segments.append((start, end, item))
                    start = end
        return [*segments, (start, end, item)] if end > start else segments

    def _label_items(self, axes: Any) -> None:
        """Name each item whose box has room for enough of its name."""
        pixels = axes.get_window_extent().width / self.longest
        for row, load in enumerate(self.loads):
            for start, end, item in self._segments(load):
                room = (end - start) * pixels - 4
                if room < _NARROWEST_LABEL_PIXELS:
                    continue
                text = axes.text((start + end) / 2, row, "", ha="center", va="center")
                text.set(color="white", fontsize=8, in_layout=False)
                for form in _forms(self.item_names[item], len(self.loads) <= _TALL_ROWS):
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


def _figure(value: Any) -> str:
    exact = numeral(value)
    return exact if len(exact) <= 12 else f"{float(value):.6g}"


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
