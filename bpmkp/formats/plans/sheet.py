"""What the printed sheets and the labels say, in the table's own words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans import news
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.drawing import Picture, Piece, pieces_of
from bpmkp.formats.plans.labels import counted, plural, printable, runs
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.plan import Load, first_alike
from bpmkp.formats.plans.words import Places, words_of
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.table import Table
from bpmkp.instance.instance import Instance, exact, exact_resources
from bpmkp.instance.origin import origin_of
from bpmkp.instance.rests import rest_of
from bpmkp.search.result import Result, has_plan


class Listing(NamedTuple):
    """A table of items. The first `texts` cells of a row are text, and the others are numbers."""

    header: list[str]
    rows: list[list[str]]
    texts: int


class Card(NamedTuple):
    """One knapsack's part of the sheets, or that of several with the same load."""

    number: int
    """This is the load's place in the overview."""
    title: str
    figures: list[str]
    items: Listing
    length: float
    """The stock that is cut has this share of the longest."""
    pieces: list[Piece]


class Label(NamedTuple):
    """What is stuck on one copy."""

    name: str
    size: str
    home: str
    copy: str
    details: list[str]


def shown_columns(
    instance: Instance, items: Table | None, show: Sequence[str]
) -> list[tuple[str, Any]]:
    """The header and the cells of each column to show."""
    others = origin_of(instance).columns
    headers = list(items.header) if items else [header for header, _ in others]
    columns = {}
    for text in [show] if isinstance(show, str) else show:
        for name in [text] if positions_of(text, headers) else map(str.strip, text.split(",")):
            if not headers:
                raise InputError("--show names columns, so the items must be in a table")
            if not (found := positions_of(name, headers)):
                raise InputError(f"--show: {unknown_name('column', name, filter(None, headers))}")
            at = found[0]
            title = headers[at] if at < len(headers) else name
            columns[at] = printable(title), items.cells_at(at) if items else others[at][1]
    return list(columns.values())


class Sheet:
    """The parts of the sheets, as data for a template."""

    def __init__(
        self,
        result: Result,
        items: Table | None = None,
        show: Sequence[str] = (),
        *,
        money: bool = True,
        page_each: bool = False,
    ) -> None:
        self.result, self.instance, self.page_each = result, result.instance, page_each
        self.words = words_of(self.instance)
        captions = captions_of(self.instance, items)
        self.overview = Overview(result, captions, money=money, words=self.words)
        self._places, self._unit = Places(self.instance), f" {printable(captions[0].unit)}".rstrip()
        self.columns = shown_columns(self.instance, items, show)
        self._money, self._filled = money, [it for it in self.overview.loads if it.copies]

    def leads(self) -> list[str]:
        """What is missing, and the answer to a question. They stand above the verdict."""
        answer = news.answer_line(self.result) if self._money else None
        return list(filter(None, (answer, news.missing_line(self.result, money=self._money))))

    def changes(self) -> tuple[str | None, list[news.ChangeLine]]:
        return news.change_summary(self.result), news.change_lines(self.result)

    def picture(self, rows: int | None = None) -> Picture | None:
        """A bar for each load and resource."""
        has_loads = has_plan(self.result) and self.overview.loads
        return Picture(self.overview, self.title, rows) if has_loads else None

    def title(self, load: Load) -> str:
        """Which knapsacks hold the load, by the numbers that their labels have too."""
        noun, names = self._places.noun, self.instance.knapsack_names
        if noun == "knapsack" and not self.page_each:
            return self.overview.title(load)
        if load.times == 1:
            title = self._places.name(load.places[0], load.type)
        elif self.instance.counts is None and names:
            title = ", ".join(self._places.name(place, place) for place in load.places)
        else:
            title = f"{plural(noun)} {runs(place + self._places.first for place in load.places)}"
            title += f" ({self.overview.knapsack_labels[load.type]})" if names else ""
        material = self.overview.material(load)
        return f"{title} · {printable(material)}" if material else title

    def stock(self) -> Listing:
        """How many of each knapsack are used: for pieces that are cut, the list of what to buy."""
        instance, used = self.instance, defaultdict[tuple[str, int], list[Load]](list)
        alike = first_alike(instance) if instance.counts is None else range(instance.num_knapsacks)
        for load in self._filled:
            used[self.overview.material(load) or "", alike[load.type]].append(load)
        has_costs = self._money and bool((instance.costs != 1).any() and instance.costs.any())
        rows, costs = [], exact(instance, "costs")
        for (material, kind), loads in used.items():
            kinds = (
                [kind] if instance.counts is not None else [at for it in loads for at in it.places]
            )
            names = ", ".join(self.overview.knapsack_labels[at] for at in sorted(kinds))
            count = sum(load.times for load in loads)
            rows.append(
                [printable(material), names, numeral(loads[0].capacity) + self._unit, f"{count:,}"]
            )
            rows[-1].append(numeral(count * costs[kind]))
        size = "size after the trim" if origin_of(instance).is_trimmed else "size"
        header = ["material", self.words.knapsack, size, "number", "cost"]
        kept = [bool(self.overview.materials), bool(instance.knapsack_names), True, True, has_costs]
        header, *rows = (
            [it for it, is_kept in zip(row, kept, strict=True) if is_kept]
            for row in (header, *rows)
        )
        return Listing(header, rows, sum(kept[:2]))

    def cards(self) -> Iterator[Card]:
        longest = max((load.capacity for load in self._filled), default=0) or 1
        for number, load in self._loads():
            figures, pieces = self.overview.figures(load), []
            if self.words.are_cut:
                rest = rest_of(self.instance, load.type, list(Counter(load.copies).elements()))
                pieces = pieces_of(self.overview, load, rest, self._rest_word(rest), longest)
                figures = [numeral(load.capacity) + self._unit, counted(load.size, self.words.item)]
                figures.append(
                    f"{self._rest_word(rest)} {numeral(rest)}{self._unit}" if rest else "no rest"
                )
                figures = [f"{load.times:,} times the same"] * (load.times > 1) + figures
            listing, length = self.listing(load.copies, load.type), float(load.capacity / longest)
            yield Card(number, self.title(load), figures, listing, length, pieces)

    def _loads(self) -> Iterator[tuple[int, Load]]:
        for number, load in enumerate(self.overview.loads):
            if load.copies and self.page_each:
                for place in load.places:
                    kind = place if self.instance.counts is None else load.type
                    yield number, load._replace(places=[place], type=kind)
            elif load.copies:
                yield number, load

    def _rest_word(self, rest: Fraction) -> str:
        return "scrap" if rest < (self.result._min_offcut or 0) else "offcut"

    def listing(self, copies: dict[int, int], kind: int | None = None) -> Listing:
        """The items of a knapsack of this type, or items that are left out."""
        overview, columns = self.overview, self.columns
        figures = {
            title: each.weights_in(kind or 0)
            for title, each in zip(
                overview.resource_titles, exact_resources(self.instance), strict=True
            )
            if (kind is not None or len(each.weights) == each.items) and title not in dict(columns)
        }
        rows = [
            [
                overview.item_labels[item],
                *(printable(cells[item]) for _, cells in columns),
                str(copies[item]),
                *(numeral(each[item]) for each in figures.values()),
            ]
            for item in self._in_order(copies, kind)
        ]
        header = [self.words.item, *(title for title, _ in columns), "copies", *figures]
        return Listing(header, rows, 1 + len(columns))

    def _in_order(self, copies: dict[int, int], kind: int | None) -> list[int]:
        """Pieces are listed as they are drawn, with the longest first."""
        weights = exact(self.instance, "weights", kind or 0).digits if self.words.are_cut else None
        return list(copies) if weights is None else sorted(copies, key=lambda it: -weights[it])

    def labels(self) -> Iterator[Label]:
        totals, seen = Counter[int](), Counter[int]()
        for load in self._filled:
            totals.update({item: copies * load.times for item, copies in load.copies.items()})
        for _, load in self._loads():
            for item in self._in_order(load.copies, load.type):
                name = self.overview.item_labels[item]
                name = name if self.instance.item_names else f"{self.words.item} {name}"
                size = numeral(exact(self.instance, "weights", load.type)[item]) + self._unit
                details = [
                    f"{it}: {printable(cells[item])}" for it, cells in self.columns if cells[item]
                ]
                for _ in range(load.copies[item]):
                    seen[item] += 1
                    copy = f"{seen[item]} of {totals[item]}" if totals[item] > 1 else ""
                    yield Label(name, size, self.title(load), copy, details)
