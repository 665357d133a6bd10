"""The answer as text for people."""

import unicodedata
from collections.abc import Sequence

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.plan import Load, fits_nowhere, labels, left_out, loads, verdict
from bpmkp.model.result import Result

_INDENT = "    "
_SHOWN_KNAPSACKS = 20
_SHOWN_LINES = 3
_LONGEST_LABEL = 36
_HINT = "Long lists are cut short. To see all, use --output plan.csv, or redirect to a file."


def report(result: Result, terminal_width: int | None = None) -> str:
    """In full, or with long lists cut short if it is for a terminal."""
    headline = f"{verdict(result)} ({result.seconds:.2f} s)"
    if result.knapsacks is None:
        return headline
    page = _Page(result, terminal_width)
    page.add_knapsacks(loads(result))
    page.add_left_out()
    return "\n".join([headline, *page.lines, *(["", _HINT] if page.is_cut else [])])


def width(text: str) -> int:
    """In the columns of a terminal, where a Chinese character takes two."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(each) in "WF" for each in text)
    return len(text) + wide - sum(unicodedata.combining(each) > 0 for each in text)


def shortened(text: str, columns: int) -> str:
    """With its middle left out, since names often differ only at their ends."""
    keep = min(len(text), columns)
    short = text
    while width(short) > columns and keep > 3:
        keep -= 1
        short = f"{text[: keep - keep // 3]}…{text[-(keep // 3) :]}"
    return short


class _Page:
    def __init__(self, result: Result, terminal_width: int | None) -> None:
        self.result, self.instance, self.width = result, result.instance, terminal_width
        self.item_labels = labels(self.instance.item_names, self.instance.num_items)
        self.lines: list[str] = []
        self.is_cut = False

    def add_knapsacks(self, every: list[Load]) -> None:
        shown = every[:_SHOWN_KNAPSACKS] if self.width else every
        names = labels(self.instance.knapsack_names, len(every))
        if self.instance.knapsack_names is None:
            names = [f"knapsack {name}" for name in names]
        rows = [[self._short(names[load.knapsack]), *self._figures(load)] for load in shown]
        self.lines += [""] if shown else []
        for load, line in zip(shown, _aligned(rows), strict=True):
            self.lines.append(line)
            self._add_items(load.copies)
        if len(shown) < len(every):
            self.lines.append(f"... and {len(every) - len(shown):,} more knapsacks")
            self.is_cut = True

    def add_left_out(self) -> None:
        left, hopeless = left_out(self.result), fits_nowhere(self.instance)
        self.lines.append("")
        for title, nowhere in (("left out", False), ("left out, fits nowhere", True)):
            copies = {item: count for item, count in left.items() if hopeless[item] == nowhere}
            if copies:
                self.lines.append(f"{title}: {_items(sum(copies.values()))}")
                self._add_items(copies)
        if not left:
            self.lines.append("nothing is left out")

    def _figures(self, load: Load) -> list[str]:
        limit = "" if load.cardinality is None else f" of {load.cardinality}"
        figures = [
            f"load {numeral(load.weight)} of {numeral(load.capacity)}",
            f"items {load.count}{limit}",
            f"profit {numeral(load.profit)}",
        ]
        return [*figures, f"cost {numeral(load.cost)}"] if self.instance.costs.any() else figures

    def _add_items(self, copies: dict[int, int]) -> None:
        entries = [
            self._short(self.item_labels[item]) + (f" ×{count}" if count > 1 else "")
            for item, count in copies.items()
        ]
        lines = _wrapped(entries, self.width - len(_INDENT) - 1) if self.width else [entries]
        rest = len(entries) - sum(map(len, lines))
        texts = [", ".join(line) for line in lines if line]
        texts += [f"... and {rest:,} more"] if rest else []
        self.lines += [",\n".join(_INDENT + text for text in texts)] if texts else []
        self.is_cut |= rest > 0

    def _short(self, label: str) -> str:
        return shortened(label, _LONGEST_LABEL) if self.width else label


def _items(count: int) -> str:
    return "1 item" if count == 1 else f"{count:,} items"


def _wrapped(entries: Sequence[str], columns: int) -> list[list[str]]:
    """The first few lines. No entry is split."""
    lines: list[list[str]] = [[]]
    for entry in entries:
        if lines[-1] and width(", ".join([*lines[-1], entry])) > columns:
            if len(lines) == _SHOWN_LINES:
                break
            lines.append([])
        lines[-1].append(entry)
    return lines


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    padded = ([c + " " * (w - width(c)) for c, w in zip(row, widths, strict=True)] for row in rows)
    return ["   ".join(row).rstrip() for row in padded]
