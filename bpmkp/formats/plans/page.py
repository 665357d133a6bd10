"""A plan as HTML: one self-contained page, or a summary for a notebook.

The markup is built as a tree, whose serialiser escapes every text. The page has no script.
"""

import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.bars import FREE, OPTIONAL, REQUIRED, Bars, Segment
from bpmkp.formats.plans.labels import Caption, counted, printable, shortened, width
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.plan import Load
from bpmkp.formats.plans.verdict import verdict
from bpmkp.instance.instance import exact_resources
from bpmkp.search.result import Result, has_plan

_PAGE_BARS = 2000  # beyond, a browser takes seconds to lay the picture out
_NOTEBOOK_ROWS = 12
_ROOMY_ROWS = 30  # with more, the bars are drawn thin
_CHARACTERS = 130  # across the picture
_SHORTEST_LABEL = 12  # a name that would be cut shorter shows only on hovering
_LONGEST_LABEL = 30
_NAMED_ITEMS = 8  # on hovering over a piece that holds several
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page_bytes(name: str, result: Result, captions: Sequence[Caption] = ()) -> bytes:
    """The summary, the picture and a loading list for each knapsack."""
    overview, title = (
        Overview(result, captions),
        f"Plan for {printable(os.path.basename(name))}",
    )
    page = Element("html", lang="en")
    head = _add(page, "head")
    _add(head, "meta", charset="utf-8")
    SubElement(head, "meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY})
    _add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", title)
    _add(head, "style", _style())
    body = _add(page, "body", css="bpmkp")
    _add(body, "h1", title)
    _add_summary(body, overview)
    if overview.loads:
        _add(body, "h2", "Picture")
        rows = max(1, _PAGE_BARS // len(overview.resource_titles))
        _Picture(overview, rows, has_links=True).add_to(body)
    _add_lists(body, overview)
    return f"<!DOCTYPE html>\n{tostring(page, 'unicode', method='html')}\n".encode()


def summary_html(result: Result) -> str:
    """The verdict and the first few bars, as a part of a notebook's page."""
    overview, root = Overview(result), Element("div", {"class": "bpmkp"})
    _add(root, "style", _style())
    _add_summary(root, overview, _NOTEBOOK_ROWS)
    if overview.loads:
        _Picture(overview, _NOTEBOOK_ROWS, has_links=False).add_to(root)
    return tostring(root, "unicode", method="html")


def _add(parent: Element, tag: str, text: str = "", css: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, {"class": css} | attributes if css else attributes)
    element.text = text
    return element


def _style() -> str:
    colours = f".bpmkp {{ --optional: {OPTIONAL}; --required: {REQUIRED}; --free: {FREE}; }}\n"
    return colours + files(__package__).joinpath("page.css").read_text("utf-8")


def _add_summary(parent: Element, overview: Overview, rows: int | None = None) -> None:
    _add(parent, "p", verdict(overview.result), css="verdict")
    if not has_plan(overview.result):
        return
    for line in (overview.tally(), *overview.remarks()):
        _add(parent, "p", line)
    for line in overview.notes():
        _add(parent, "p", line, css="quiet")
    if stock := overview.stock():
        table = _add(parent, "table", css="stock")
        for cells in stock[:rows]:
            row = _add(table, "tr")
            for cell in cells:
                _add(row, "td", cell)
        if rest := len(stock) - len(table):
            _add(parent, "p", f"... and {counted(rest, 'more type')}", css="quiet")


class _Picture:
    """A table with a row for each load and a bar for each resource."""

    def __init__(self, overview: Overview, rows: int, *, has_links: bool) -> None:
        self.overview, self.loads, self.has_links = overview, overview.loads[:rows], has_links
        resources = range(len(overview.resource_titles))
        self.bars = [Bars(overview.instance, resource, self.loads) for resource in resources]

    def add_to(self, parent: Element) -> None:
        css = "picture" if len(self.loads) <= _ROOMY_ROWS else "picture dense"
        table = _add(_add(parent, "div", css=css), "table")
        header = _add(_add(table, "thead"), "tr")
        _add(header, "th")
        for title in self.overview.resource_titles:
            _add(header, "th", title, colspan="2")
        body = _add(table, "tbody")
        for number, load in enumerate(self.loads):
            self._add_row(_add(body, "tr"), number, load)
        if rest := sum(load.times for load in self.overview.loads[len(self.loads) :]):
            _add(parent, "p", f"... and {counted(rest, 'more knapsack')}", css="quiet")
        legend = _add(parent, "p", css="legend quiet")
        _add(legend, "span", css="item").tail = "item"
        if self.overview.marked.any():
            _add(legend, "span", css="required").tail = "required item"
        _add(legend, "span", css="free").tail = "free capacity"

    def _add_row(self, row: Element, number: int, load: Load) -> None:
        title = self.overview.title(load)
        name = _add(_add(row, "th", scope="row"), "a", shortened(title, _LONGEST_LABEL))
        name.set("title", title)
        if self.has_links and load.copies:
            name.set("href", f"#load-{number}")
        for bars, use in zip(self.bars, load.uses, strict=True):
            track = _add(_add(row, "td"), "div", css="track")
            _add(track, "span", css="free", style=_extent(0, bars.length(load) / bars.longest))
            for segment in bars.segments(load):
                self._add_segment(track, bars, segment)
            _add(row, "td", str(use), css="number")

    def _add_segment(self, track: Element, bars: Bars, segment: Segment) -> None:
        names = [self.overview.item_labels[item] for item in segment.items[:_NAMED_ITEMS]]
        rest = len(segment.items) - len(names)
        title = ", ".join(names) + (f" and {rest:,} more" if rest else "")
        start, end = segment.start / bars.longest, segment.end / bars.longest
        css = "required" if self.overview.marked[segment.items[-1]] else "item"
        title_prefix = "item " if self.overview.instance.item_names is None else ""
        piece = _add(track, "span", css=css, style=_extent(start, end), title=title_prefix + title)
        room = int((end - start) * _CHARACTERS / len(self.bars)) - 1
        if room >= min(_SHORTEST_LABEL, width(title)):
            _add(piece, "b", title)


def _extent(start: float, end: float) -> str:
    return f"left:{start:.2%};width:{end - start:.2%}"


def _add_lists(parent: Element, overview: Overview) -> None:
    filled = [(number, load) for number, load in enumerate(overview.loads) if load.copies]
    if filled:
        _add(parent, "h2", "Loading lists")
        _add(parent, "p", "The figures of an item are those of one copy.", css="quiet")
        lists = _add(parent, "div", css="lists")
        for number, load in filled:
            section = _add(lists, "section", id=f"load-{number}")
            _add(section, "h3", overview.title(load))
            figures = _add(section, "p", css="figures quiet")
            for figure in overview.figures(load):
                _add(figures, "span", figure).tail = " "
            _add_items(section, overview, load.copies, load.type)
    if groups := overview.left_out():
        _add(parent, "h2", "Left out")
        lists = _add(parent, "div", css="lists")
        for group in groups:
            section = _add(lists, "section")
            _add(section, "h3", group.title)
            _add_items(section, overview, group.copies, None)


def _add_items(
    section: Element, overview: Overview, copies: dict[int, int], kind: int | None
) -> None:
    """The items of a knapsack of this type, with boxes to tick, or items that are left out."""
    resources = exact_resources(overview.instance)
    columns = {
        number: each.weights_in(kind or 0)
        for number, each in enumerate(resources)
        if kind is not None or len(each.weights) == each.items
    }
    table = _add(section, "table")
    header = _add(_add(table, "thead"), "tr")
    titles = ["copies", *(overview.resource_titles[number] for number in columns)]
    _add(header, "th", "item", colspan="1" if kind is None else "2")
    _add_numbers(header, "th", titles)
    body = _add(table, "tbody")
    for item, count in copies.items():
        row = _add(body, "tr")
        if kind is not None:
            _add(row, "td", css="tick")
        _add(row, "td", overview.item_labels[item])
        _add_numbers(row, "td", [str(count), *(numeral(each[item]) for each in columns.values())])


def _add_numbers(row: Element, tag: str, cells: Iterable[str]) -> None:
    for cell in cells:
        _add(row, tag, cell, css="number")
