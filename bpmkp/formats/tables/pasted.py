"""Tables made to be looked at: Markdown, boxes of lines, and columns aligned by spaces."""

import re
from collections.abc import Sequence
from itertools import pairwise

from bpmkp.formats.notes import Place, refusal
from bpmkp.formats.source import Source
from bpmkp.formats.tables.notation import units_in

_NO_RULE = re.compile(r"[^-=:+| \t\u2500-\u257f]")
_DASHES = re.compile(r"--|==|:-|-:|[─━═]")
_BAR = re.compile(r"(?<!\\)[|│┃║]")
_EMPHASIS = re.compile(r"(\*\*|__|`)([^`]+)\1")
_RUN = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")

Rows = list[list[str]]


def is_ruled(lines: Sequence[str]) -> bool:
    """Whether a line of dashes stands beside one with bars between its cells."""
    return any(
        _is_rule(rule) and _BAR.search(line) and not _is_rule(line)
        for pair in pairwise(lines)
        for rule, line in (pair, pair[::-1])
    )


def ruled_rows(lines: Sequence[str]) -> Rows:
    """A row for each line. That of a mere rule is empty."""
    return [[] if _is_rule(line) else _between_bars(line.strip()) for line in lines]


def spaced_rows(lines: Sequence[str]) -> Rows | None:
    """A row for each line, or None if spaces do not divide the lines into columns.

    Two spaces divide cells. One does only if every line then has the same number of them.
    """
    lines = ["" if _is_rule(line) else line for line in lines]
    filled = [line.strip() for line in lines if line.strip()]
    if all(units_in(line) is not None for line in filled[1:]):  # 1 250, or 5 kg
        return None
    rows = [_RUN.findall(line) for line in lines]
    if 2 * sum(len(row) > 1 for row in rows) > len(filled):
        return rows
    rows = [_WORD.findall(line) for line in lines]
    widths = {len(row) for row in rows if row}
    return rows if len(widths) == 1 and widths != {1} else None


def aligned(rows: Rows, lines: Sequence[str], top: int, source: Source) -> Rows:
    """The rows, where those with too few cells have each under the header that it stands below."""
    spans = [match.span() for match in _RUN.finditer(lines[top])]
    for at in range(top + 1, len(rows)):
        if rows[at] and len(rows[at]) != len(rows[top]):
            row = [""] * len(spans)
            for cell in _RUN.finditer(lines[at]):
                under = [i for i, (a, b) in enumerate(spans) if a < cell.end() and cell.start() < b]
                under = under[:1] if len(rows[at]) == 1 else under
                if len(under) != 1 or row[under[0]]:
                    cause = "does not line up with the header; put two spaces between all cells"
                    raise refusal(Place(source.name, row=at + 1), cause)
                row[under[0]] = cell[0]
            rows[at] = row
    return rows


def _is_rule(line: str) -> bool:
    return not _NO_RULE.search(line) and bool(_DASHES.search(line))


def _between_bars(line: str) -> list[str]:
    cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(line)]
    cells = cells[not cells[0] :]
    return [match[2] if (match := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
