"""The user's names and our numbers, as text that is safe and clear to show."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

_NUMBER = re.compile(r"\s*[0-9]+(?:[.,]0*)?\s*")
_LONGEST_CELL = 32_767
_ESCAPE_LENGTH = 6
_MOST_GONE = 8


class Caption(NamedTuple):
    """What the input calls a resource, and the unit of its figures if that is known."""

    title: str
    unit: str = ""


def labels(names: tuple[str, ...] | None, count: int) -> list[str]:
    """Printable names, with the number where a name is missing or is not the only one."""
    if names is None:
        return list(map(str, range(count)))
    uses = Counter(names)
    return [
        printable(name) if name and uses[name] == 1 else f"{printable(name)} #{index}".lstrip()
        for index, name in enumerate(names)
    ]


def printable(text: str) -> str:
    """On one line, and without anything that would steer a terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else " " for each in text)


def fitted(text: str) -> str:
    """The text, cut short with an ellipsis if a workbook's cell cannot hold it with its escapes."""
    room = _LONGEST_CELL - _ESCAPE_LENGTH * text.count("_x", 0, _LONGEST_CELL)
    return text if len(text) <= room else text[: max(room, _LONGEST_CELL // 4) - 1] + "…"


def looks_like_a_position(name: str) -> bool:
    return _NUMBER.fullmatch(name) is not None


def counted(count: int, noun: str) -> str:
    """Like "1 item" or "1,200 items"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {plural(noun)}"


def plural(noun: str) -> str:
    """The plural of a regular English noun."""
    if noun.endswith(("s", "x", "ch", "sh")):
        return f"{noun}es"
    return f"{noun[:-1]}ies" if noun[-1:] == "y" and noun[-2:-1] not in "aeiou" else f"{noun}s"


def gone_note(noun: str, names: list[str]) -> str:
    """The note on the items or knapsacks of an earlier plan that no longer exist."""
    shown = ", ".join(shortened(printable(name), 40) for name in names[:_MOST_GONE])
    more = f" and {len(names) - _MOST_GONE:,} more" if len(names) > _MOST_GONE else ""
    what = (
        f"an {noun} that no longer exists" if noun == "item" else f"a {noun} that no longer exists"
    )
    what = what if len(names) == 1 else f"{noun}s that no longer exist"
    return f"the earlier plan has {what}: {shown}{more}"


def runs(numbers: Iterable[int]) -> str:
    """Rising numbers in short, like "0, 1, 4 to 9"."""
    found: list[list[int]] = []
    for number in numbers:
        if found and found[-1][-1] == number - 1:
            found[-1].append(number)
        else:
            found.append([number])
    return ", ".join(
        f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in found
    )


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
