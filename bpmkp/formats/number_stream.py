"""A text that holds only numbers, as the benchmarks' formats do."""

import re
from functools import partial
from itertools import accumulate

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.formats.fields import Field
from bpmkp.formats.numerals import PLAIN, plain_numbers, quoted
from bpmkp.formats.source import Source

COMMENT = re.compile(r"#.*|//.*|%(?<!\S%).*")
_CHUNK = 2**20


class Numbers:
    """All the numbers of a text, and the line of each."""

    def __init__(self, source: Source) -> None:
        self.source = source
        text = COMMENT.sub("", source.text)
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

    def count_of(self, what: str, index: int) -> int:
        """The count that must stand at `index`."""
        if index >= len(self):
            raise self.error(-1, f"the file ends before the count of {what}; is it cut short?")
        count = self.count(index)
        if count is None:
            raise self.error(index, f"{quoted(self.words[index])} cannot be the count of {what}")
        return count

    def check_lines(self, start: int, wrong: np.ndarray, expected: str) -> None:
        """Refuse the line of the first number from `start` on that is marked as wrong."""
        if wrong.any():
            raise self.error(start + int(wrong.argmax()), f"expected {expected}")

    def check_length(self, start: int, stop: int, items: int, width: int) -> None:
        """Refuse unless `start` to `stop` holds that many items, each of `width` numbers."""
        if stop < start + width * items:
            cause = f"the file ends after {(stop - start) // width:,} of {items:,} items"
            raise self.error(-1, f"{cause}; is it cut short, or is the count at the top wrong?")
        if stop > start + width * items:
            cause = f"there is more after the {items:,} items; correct the counts at the top"
            raise self.error(start + width * items, cause)

    def widths(self, start: int) -> np.ndarray:
        """For each number from `start` on, how many of those share its line."""
        return np.bincount(self.lines[start:])[self.lines[start:]]

    def field(self, what: str, start: int, stop: int, step: int = 1) -> Field:
        return Field(self.values[start:stop:step], partial(self._place, what, start, step))

    def error(self, index: int, cause: str) -> InputError:
        return self.source.error(cause, f"line {self.lines[index]}")

    def _place(self, what: str, start: int, step: int, index: int) -> str:
        return f"{self.source.name}, line {self.lines[start + step * index]}: the {what}"
