"""The two text formats of the literature.

Dell'Amico, Delorme, Iori and Martello: m, n, m capacities, then n lines `weight profit`.
Pisinger: `n capacity`, then n lines `profit weight`, and perhaps a line with a solution.
"""

import re
from functools import partial
from itertools import accumulate

import numpy as np

from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.numerals import PLAIN, plain_numbers, quoted
from bpmkp.formats.source import Source
from bpmkp.model.errors import InputError

_COMMENT = re.compile(r"#.*|//.*|%(?<!\S%).*")
_SAMPLE = 2000
_CHUNK = 2**20


class Numbers:
    """All the numbers of a text, and the line of each."""

    def __init__(self, source: Source) -> None:
        self.source = source
        text = _COMMENT.sub("", source.text)
        source.check_size(text.count("\n"))
        chunks = range(0, len(text), _CHUNK)
        for words in accumulate(len(text[at : at + _CHUNK].split()) for at in chunks):
            source.check_size(words)
        counts = [len(line.split()) for line in text.split("\n")]
        self.lines = np.repeat(np.arange(1, len(counts) + 1), counts)
        self.words = text.split()
        self.values = plain_numbers(self.words)
        if self.values is None:
            index = next(i for i, word in enumerate(self.words) if not PLAIN.fullmatch(word))
            cause = f"{quoted(self.words[index])} is not a number"
            cure = "write numbers like 12 or 1.5, with spaces between"
            cure += "" if index else ", or add --format csv if this is a table"
            raise self.error(index, f"{cause}; {cure}")
        if len(self) < 2:
            raise source.error("ends before the counts of knapsacks and items")

    def __len__(self) -> int:
        return len(self.words)

    def count(self, index: int) -> int | None:
        """The number at `index`, if there is one and it can be a count."""
        if index >= len(self) or not 0 <= self.values[index] < 10**18:
            return None
        whole = int(self.values[index])
        return whole if whole == self.values[index] else None

    def widths(self, start: int) -> np.ndarray:
        """For each number from `start` on, how many of those share its line."""
        return np.bincount(self.lines[start:])[self.lines[start:]]

    def field(self, what: str, start: int, stop: int, step: int = 1) -> Field:
        return Field(self.values[start:stop:step], partial(self._place, what, start, step))

    def error(self, index: int, cause: str) -> InputError:
        return self.source.error(cause, f"line {self.lines[index]}")

    def _place(self, what: str, start: int, step: int, index: int) -> str:
        return f"{self.source.name}, line {self.lines[start + step * index]}: the {what}"


def starts_with_numbers(source: Source) -> bool:
    """Whether the start holds only numbers, whatever its comments say."""
    return not _COMMENT.sub("", source.text[:_SAMPLE]).strip("0123456789.+-eE \t\n")


def read_text(source: Source, format: str | None) -> Fields:
    """Read "dellamico" or "pisinger", or whichever of them alone fits."""
    numbers = Numbers(source)
    readers = {"dellamico": _dellamico, "pisinger": _pisinger}
    found, errors = [], {}
    for name in [format] if format else readers:
        try:
            found.append(readers[name](numbers))
        except InputError as error:
            errors[name] = error
    if len(found) == 2:
        raise source.error(
            "reads both as Dell'Amico's format (weight, then profit) and as Pisinger's "
            "(profit, then weight); choose with --format dellamico or --format pisinger"
        )
    if found:
        return found[0]
    if _is_multidimensional(numbers):
        raise source.error(
            "looks like an OR-Library mknap file: a multidimensional knapsack (one knapsack, "
            "several weights for each item), which is a different problem from this solver's"
        )
    in_pairs = numbers.widths(0)[:4].tolist() == [2, 2, 2, 2]
    raise errors[format or ("pisinger" if in_pairs else "dellamico")]


def _dellamico(numbers: Numbers) -> Fields:
    knapsacks, items = _count(numbers, 0, "knapsacks"), _count(numbers, 1, "items")
    start = 2 + knapsacks
    if len(numbers) < start:
        cause = f"the file ends after {len(numbers) - 2:,} of {knapsacks:,} capacities"
        raise numbers.error(-1, f"{cause}; is it cut short?")
    widths = numbers.widths(start)
    if (widths == 2).any():
        _check_lines(numbers, start, widths % 2 == 1, "a weight and a profit")
    _check_length(numbers, start, len(numbers), items)
    return {
        "capacities": numbers.field("capacity", 2, start),
        "weights": numbers.field("weight", start, len(numbers), 2),
        "profits": numbers.field("profit", start + 1, len(numbers), 2),
    }


def _pisinger(numbers: Numbers) -> Fields:
    items, stop = _count(numbers, 0, "items"), len(numbers)
    solution = slice(2 + 2 * items, None)
    on_one_line = stop == 2 + 3 * items and len(set(numbers.lines[solution])) == 1
    if on_one_line and set(numbers.words[solution]) <= {"0", "1"}:
        stop -= items
    widths = numbers.widths(0)[:stop]
    _check_lines(numbers, 0, widths[:2] != 2, "the count of items and the capacity")
    _check_lines(numbers, 2, widths[2:] != 2, "a profit and a weight")
    _check_length(numbers, 2, stop, items)
    return {
        "capacities": numbers.field("capacity", 1, 2),
        "profits": numbers.field("profit", 2, stop, 2),
        "weights": numbers.field("weight", 3, stop, 2),
    }


def _count(numbers: Numbers, index: int, what: str) -> int:
    count = numbers.count(index)
    if count is None:
        raise numbers.error(index, f"{quoted(numbers.words[index])} cannot be the count of {what}")
    return count


def _check_lines(numbers: Numbers, start: int, wrong: np.ndarray, expected: str) -> None:
    if wrong.any():
        raise numbers.error(start + int(wrong.argmax()), f"expected two numbers, {expected}")


def _check_length(numbers: Numbers, start: int, stop: int, items: int) -> None:
    if stop < start + 2 * items:
        cause = f"the file ends after {(stop - start) // 2:,} of {items:,} items"
        raise numbers.error(-1, f"{cause}; is it cut short, or is the count at the top wrong?")
    if stop > start + 2 * items:
        cause = f"there is more after the {items:,} items; correct the counts at the top"
        raise numbers.error(start + 2 * items, cause)


def _is_multidimensional(numbers: Numbers) -> bool:
    """Whether the numbers are blocks of two sizes a and b, an optimum, and a + b + ab more.

    All of OR-Library's layouts have that length, with or without a count of blocks in front.
    """
    for at in (0, 1):
        while (a := numbers.count(at)) and (b := numbers.count(at + 1)) and min(a, b) > 1:
            at += 3 + a + b + a * b
        if at == len(numbers):
            return True
    return False
