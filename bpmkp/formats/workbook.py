"""Reading xlsx (ECMA-376, part 1, §18).

The sheets are streamed through expat. That is several times as quick as openpyxl's reader, and no
size that a file declares is ever allocated.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from datetime import datetime
from functools import cache
from io import BytesIO
from xml.parsers import expat

from bpmkp.formats.extras import require
from bpmkp.formats.grid import Grid
from bpmkp.formats.numerals import PLAIN, Numeral
from bpmkp.formats.source import Source
from bpmkp.model.amounts import FLOAT_DIGITS
from bpmkp.model.errors import InputError
from bpmkp.model.limits import MAX_FILE_BYTES, MAX_UNZIPPED_BYTES, MAX_ZIP_RATIO

UNCALCULATED = "=(a formula whose value was not saved)"

Attributes = dict[str, str]

_SMALL_BYTES = 2**23  # below this, any ratio of compression is harmless
_CHUNK_BYTES = 2**20
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, expat.ExpatError,
    ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def read_workbook(source: Source) -> list[Grid]:
    """The visible sheets."""
    require("openpyxl", "excel", f"reading {source.name}")
    try:
        with zipfile.ZipFile(BytesIO(source.data)) as archive:
            return _Workbook(source, archive).sheets()
    except InputError:
        raise
    except _DAMAGE:
        raise source.error("is damaged, or is no xlsx workbook; save it again as .xlsx") from None


class _Workbook:
    def __init__(self, source: Source, archive: zipfile.ZipFile) -> None:
        self.source, self.archive = source, archive
        self.unzipped = self.values = 0
        self.strings: list[str] = []
        self.date_styles: set[str] = set()
        self.from_1904 = False

    def sheets(self) -> list[Grid]:
        (main,) = (path for kind, path in self._links("").values() if kind == "officeDocument")
        links, listing = self._links(main), self._elements(main)
        parts = dict(links.values())
        self.from_1904 = any(each.get("date1904") in ("1", "true") for _, each in listing)
        if "styles" in parts:
            self.date_styles = _date_styles(self._elements(parts["styles"]))
        if "sharedStrings" in parts:
            _Cells(self).read(parts["sharedStrings"])
        grids = []
        for tag, sheet in listing:
            if tag == "sheet" and sheet.get("state", "visible") == "visible":
                kind, path = links[{_local(key): value for key, value in sheet.items()}["id"]]
                if kind == "worksheet":
                    cells = _Cells(self)
                    cells.read(path)
                    grids.append(Grid(self.source, cells.rows, cells.numbers, sheet["name"]))
        return grids

    def parse(self, path: str, **handlers: Callable[..., None]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        for name, handler in handlers.items():
            setattr(parser, name, handler)
        self._check_unzipped(self.archive.getinfo(path))
        with self.archive.open(path) as part:
            while chunk := part.read(_CHUNK_BYTES):
                self.count(chunk.count(b"<") // 6)  # a cell takes up to six tags
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def count(self, values: int) -> None:
        self.values += values
        self.source.check_size(self.values)

    def _check_unzipped(self, part: zipfile.ZipInfo) -> None:
        """`zipfile` never inflates a part beyond the size that it declares."""
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        self.unzipped += part.file_size
        plausible = max(_SMALL_BYTES, MAX_ZIP_RATIO * len(self.source.data))
        if self.unzipped > min(MAX_UNZIPPED_BYTES, plausible):
            raise self.source.error(
                f"unpacks to more than the limit of {MAX_UNZIPPED_BYTES >> 20} MiB, "
                f"or {MAX_ZIP_RATIO} times its size; save the table as CSV"
            )

    def _elements(self, path: str) -> list[tuple[str, Attributes]]:
        """The tags of a part that holds no cells, in order."""
        if self.archive.getinfo(path).file_size > MAX_FILE_BYTES // 8:
            raise self.source.error("has too many styles or sheets; save the table as CSV")
        found: list[tuple[str, Attributes]] = []
        self.parse(path, StartElementHandler=lambda tag, each: found.append((_local(tag), each)))
        return found

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }


class _Cells:
    """Collects the rows of a sheet, or adds the shared strings to the workbook."""

    def __init__(self, workbook: _Workbook) -> None:
        self.workbook = workbook
        self.rows: list[list[str]] = []
        self.numbers: list[int] = []
        self.row: list[str] = []
        self.row_number, self.column = 0, -1
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.in_value = self.in_phonetics = self.has_formula = False

    def read(self, path: str) -> None:
        self.workbook.parse(
            path,
            StartElementHandler=self._start,
            EndElementHandler=self._end,
            CharacterDataHandler=self._characters,
        )

    def _start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = _local(tag)
        if tag == "c" or tag == "si":
            self.cell, self.pieces, self.has_formula = attributes, [], False
        elif tag == "v" or tag == "t":
            self.in_value = not self.in_phonetics
        elif tag == "row":
            self.row, self.column = [], -1
            self.row_number = int(attributes.get("r", self.row_number + 1))
        elif tag == "f":
            self.has_formula = True
        elif tag == "rPh":
            self.in_phonetics = True

    def _characters(self, text: str) -> None:
        if self.in_value:
            self.pieces.append(text)

    def _end(self, tag: str) -> None:
        self.in_value = False
        if ":" in tag:
            tag = _local(tag)
        if tag == "c":
            self._store(self._value("".join(self.pieces)))
        elif tag == "row" and self.row:
            self.rows.append(self.row)
            self.numbers.append(self.row_number)
        elif tag == "si":
            self.workbook.strings.append(_unescaped("".join(self.pieces)))
        elif tag == "rPh":
            self.in_phonetics = False

    def _store(self, value: str) -> None:
        reference = self.cell.get("r")
        self.column = _column(reference.rstrip("0123456789")) if reference else self.column + 1
        if value:
            if skipped := self.column - len(self.row):
                if skipped < 0:
                    raise ValueError("the cells are out of order")
                self.workbook.count(skipped)
                self.row += [""] * skipped
            self.row.append(value)

    def _value(self, text: str) -> str:
        kind = self.cell.get("t", "n")
        if not text:
            return UNCALCULATED if self.has_formula and kind != "str" else ""
        if kind == "s":
            return self.workbook.strings[int(text)]
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if kind != "n" or not (text.isdigit() or PLAIN.fullmatch(text)):
            return _unescaped(text)
        if self.cell.get("s") in self.workbook.date_styles:
            return _date(float(text), self.workbook.from_1904)
        if len(text) > FLOAT_DIGITS and not text.lstrip("-").isdigit():
            text = f"{float(text):.{FLOAT_DIGITS}g}"  # as shown: 0.1 + 0.2 is 0.3 in a sheet
        return Numeral(text)


def _refuse_entities(*_: object) -> None:
    raise ValueError("a workbook declares no document type")


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.strip()


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


def _date_styles(elements: list[tuple[str, Attributes]]) -> set[str]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    styles: list[bool] = []
    for tag, each in elements:
        if tag == "numFmt":
            codes.setdefault(each["numFmtId"], each["formatCode"][:255])
        elif tag == "cellXfs":
            styles = []
        elif tag == "xf":
            styles.append(is_date_format(codes.get(each.get("numFmtId", "0"))))
    return {str(index) for index, is_date in enumerate(styles) if is_date}


def _date(days: float, from_1904: bool) -> str:
    """As text, so that a weight which the spreadsheet took for a date is refused."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        moment = from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return "#####"
    return str(moment).removesuffix(" 00:00:00") if isinstance(moment, datetime) else str(moment)
