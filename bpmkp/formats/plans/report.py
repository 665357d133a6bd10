"""The answer as text for people."""

from collections.abc import Sequence

from bpmkp.common.collector import collector_paused
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import Caption, counted, printable, shortened, width
from bpmkp.formats.plans.news import answer_line, change_lines, change_summary, missing_line
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.verdict import verdict
from bpmkp.instance.instance import exact
from bpmkp.search.result import Result, has_plan

_INDENT = "    "
_SHOWN_ROWS = 20
_SHOWN_LINES = 3
_SCREEN_LINES = 22  # the smallest usual terminal, less the command and the next prompt
_LONGEST_LABEL = 36
_HINT = "Long lists are cut short. To see all, use --output plan.csv, or redirect to a file."


@collector_paused()
def report(
    result: Result, terminal_width: int | None = None, captions: Sequence[Caption] = ()
) -> str:
    """In full, or with long lists cut short if it is for a terminal.

    A report that may scroll its first line off the screen ends with that line again.
    """
    headline = f"{verdict(result)} ({result.seconds:.2f} s)"
    leads = list(filter(None, (answer_line(result), missing_line(result))))
    if not has_plan(result):
        return (
            leads[0]
            if leads and result.question and result.question.kind == "why_not"
            else "\n".join([*leads, headline])
        )
    overview = Overview(result, captions)
    top = [*leads, headline, *overview.remarks()]
    text = _Text(overview, terminal_width)
    parts = [top, text.changes(), text.stock(), text.loads(), text.left_out(), overview.notes()]
    parts.append([_HINT] if text.is_cut else [])
    if sum(len(part) + 1 for part in parts if part) > _SCREEN_LINES:
        parts.append([*top, *text.changes()[:1]])
    return "\n\n".join("\n".join(part) for part in parts if part)


class _Text:
    """Lays the parts of an overview out as lines, and remembers whether it cut any short."""

    def __init__(self, overview: Overview, terminal_width: int | None) -> None:
        self.overview, self.width = overview, terminal_width
        self.rows = _SHOWN_ROWS if terminal_width else None
        self.is_cut = False

    def changes(self) -> list[str]:
        result = self.overview.result
        if (summary := change_summary(result)) is None:
            return []
        changes = change_lines(result)
        lines = [f"{_INDENT}{each.kind:<7} {each}" for each in changes[: self.rows]]
        return [summary, *lines, *self._more(len(changes) - len(lines), "change")]

    def stock(self) -> list[str]:
        rows = self.overview.stock()
        lines = _aligned([[self._short(name), *rest] for name, *rest in rows[: self.rows]])
        title = ["to buy:" if self.overview.is_cutting_list else "used:"]
        lines += self._more(len(rows) - len(lines), "type")
        return title + lines if self.overview.materials and lines else lines

    def loads(self) -> list[str]:
        overview = self.overview
        lines: list[str] = []
        shown = overview.loads[: self.rows]
        rows = [[self._short(overview.holder(load)), *overview.figures(load)] for load in shown]
        material = None
        for load, line in zip(shown, _aligned(rows), strict=True):
            if overview.materials and overview.material(load) != material:
                material = overview.material(load)
                lines += [*[""] * bool(lines), f"{printable(material or 'no label')}:"]
            lines += [line, *self._items(load.copies, load.type)]
        rest = sum(load.times for load in overview.loads[len(shown) :])
        return lines + self._more(rest, "knapsack")

    def left_out(self) -> list[str]:
        groups, lines = self.overview.left_out(), []
        for group in groups[: self.rows]:
            lines += [group.title, *self._items(group.copies)]
        if not groups and not self.overview.is_cutting_list:
            return ["nothing is left out"]
        rest = sum(sum(group.copies.values()) for group in groups[len(groups[: self.rows]) :])
        return lines + self._more(rest, "item")

    def _more(self, count: int, noun: str) -> list[str]:
        self.is_cut |= count > 0
        return [f"... and {counted(count, f'more {noun}')}"] if count else []

    def _items(self, copies: dict[int, int], kind: int = 0) -> list[str]:
        entries = [
            self._item(item, kind) + (f" ×{count}" if count > 1 else "")
            for item, count in copies.items()
        ]
        if not self.width:
            return [_INDENT + ", ".join(entries)] if entries else []
        lines = _wrapped(entries, self.width - len(_INDENT) - 1)
        rest = len(entries) - sum(map(len, lines))
        texts = [", ".join(line) for line in lines if line]
        texts += [f"... and {rest:,} more"] if rest else []
        self.is_cut |= rest > 0
        return [f"{_INDENT}{text}," for text in texts[:-1]] + [_INDENT + t for t in texts[-1:]]

    def _item(self, item: int, kind: int) -> str:
        """A cutting list gives its size too."""
        label, instance = self._short(self.overview.item_labels[item]), self.overview.instance
        if not self.overview.is_cutting_list:
            return label
        size = numeral(exact(instance, "weights", kind)[item])
        return f"{label} ({size})" if instance.item_names else f"item {label} ({size})"

    def _short(self, label: str) -> str:
        return shortened(label, _LONGEST_LABEL) if self.width else label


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
    """In columns. A very long cell, such as a list of many names, widens only its own row."""
    columns = map(_padded, zip(*rows, strict=True))
    return ["   ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _padded(column: Sequence[str]) -> list[str]:
    widths = {cell: width(cell) for cell in set(column)}
    widest = max((each for each in widths.values() if each <= 2 * _LONGEST_LABEL), default=0)
    padded = {cell: cell + " " * (widest - each) for cell, each in widths.items()}
    return [padded[cell] for cell in column]
