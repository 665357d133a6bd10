"""The one place where input is loaded and decoded."""

import codecs
import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_FILE_BYTES, MAX_VALUES
from bpmkp.formats.notes import Cure, Note, Place, adding, refusal

Path = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FOREIGN = {
    _COMPOUND_FILE: "is a workbook, where text is needed",
    b"\x1f\x8b": "is compressed; unpack it first",
}
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_CHUNK_BYTES = 2**20
_FOREIGN_WORD = re.compile(rb"[\xe0-\xff]{4}")
_OTHER_ENCODING = Cure("if names look wrong, name the file's code page with --encoding")


@dataclass
class Source:
    """A file's content, and what the user should know about how it was read."""

    name: str
    data: bytes
    encoding: str | None = None
    notes: list[Note] = field(default_factory=list)
    frame: Any = None
    """A data frame may stand here in place of the data."""

    @classmethod
    def of(cls, given: Any, what: str, encoding: str | None = None) -> "Source":
        """From a path, a data frame of items or knapsacks as `what` says, or another source."""
        if isinstance(given, Source):
            return cls(given.name, given.data, encoding or given.encoding, frame=given.frame)
        kind = type(given)
        if hasattr(kind, "columns") and (hasattr(kind, "head") or hasattr(kind, "column_names")):
            return cls(f"the frame of {what}", b"", frame=given)
        return cls.load(given, encoding)

    @classmethod
    def load(cls, path: Path, encoding: str | None = None) -> "Source":
        """Read a file, or standard input for "-"."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a file's path must be text or a Path, not {type(path).__name__}")
        piped = path == "-"
        name = "standard input" if piped else os.fspath(path)
        data = bytearray()
        try:
            with open(0 if piped else path, "rb", closefd=not piped) as file:
                while len(data) <= MAX_FILE_BYTES and (chunk := file.read(_CHUNK_BYTES)):
                    data += chunk
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError(f"{name}: cannot be read: {cause.lower()}") from None
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"{name}: is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
        return cls(name, bytes(data), encoding)

    @property
    def extension(self) -> str:
        return extension(self.name)

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @property
    def is_workbook(self) -> bool:
        """Whether it may be xlsx, ods or xls."""
        return self.is_zip or self.data.startswith(_COMPOUND_FILE)

    @cached_property
    def text(self) -> str:
        """Decoded, with every line ended by a line feed."""
        for start, cause in _FOREIGN.items():
            if self.data.startswith(start):
                raise self.error(cause)
        text = self._decoded().replace("\ufeff", "").rstrip("\x1a\0")
        if "\0" in text:
            raise self.error("holds a zero byte, so it is not text; save it as CSV or xlsx")
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if not text or text.isspace():
            raise self.error("is empty")
        return text

    def error(self, cause: str, place: str = "") -> InputError:
        if place:
            return InputError(f"{self.name}, {place}: {cause}")
        return refusal(Place(self.name), cause)

    def note(self, remark: str, *cures: Cure) -> None:
        self.notes.append(Note(Place(self.name), remark, cures))

    def check_size(self, values: int) -> None:
        """Refuse too many values, before each of them becomes an object in memory."""
        if values > MAX_VALUES:
            raise self.error(f"holds more than the limit of {MAX_VALUES:,} values")

    def _other_encodings(self) -> list[Cure]:
        """The likely code pages. Only in a script like Cyrillic are whole words beyond ASCII."""
        if _FOREIGN_WORD.search(self.data):
            return [adding("if it is Cyrillic", "encoding", "cp1251"), _OTHER_ENCODING]
        return [adding("if that is right", "encoding", "cp1252"), _OTHER_ENCODING]

    def _decoded(self) -> str:
        marked = next((name for mark, name in _MARKS if self.data.startswith(mark)), None)
        encoding = marked or self.encoding or _unmarked_utf16(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; try cp1250 or shift_jis") from None
        except UnicodeError:
            if encoding:
                raise self.error(f"is not valid {encoding}; save it again as UTF-8") from None
        self.note("is not UTF-8 and was read as Windows-1252", *self._other_encodings())
        text = self.data.decode("utf-8", errors="surrogateescape")
        strays = len(self.data) - len(text.encode(errors="ignore"))
        if len(self.data) - len(text) > strays:  # UTF-8, but for a few bytes
            return text.translate(_STRAY_BYTES)
        return self.data.decode("cp1252", errors="replace")


def extension(path: Path) -> str:
    """In lower case, without the dot."""
    return os.path.splitext(path)[1][1:].lower()


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 shows by its zero bytes, one for each digit and separator."""
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 8 <= len(data[:4096]):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
