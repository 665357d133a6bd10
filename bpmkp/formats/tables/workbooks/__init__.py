"""Reading the sheets of workbooks: xlsx, ods and xls."""

import zlib
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from bpmkp.common.errors import InputError
from bpmkp.formats.source import Source
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.workbooks.archive import Archive
from bpmkp.formats.tables.workbooks.ods import is_ods, read_ods
from bpmkp.formats.tables.workbooks.xls import read_xls
from bpmkp.formats.tables.workbooks.xlsx import read_xlsx

_DAMAGE = (
    BadZipFile, ParseError, zlib.error,
    ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def read_workbook(source: Source) -> list[Grid]:
    """The visible sheets."""
    if not source.is_zip:
        return read_xls(source)
    try:
        archive = Archive(source)
        return read_ods(archive) if is_ods(archive) else read_xlsx(archive)
    except InputError:
        raise
    except _DAMAGE:
        raise source.error("is damaged, or is no xlsx or ods workbook; save it again") from None
