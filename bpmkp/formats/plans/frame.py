"""A plan as a data frame of pandas or polars, neither of which is a dependency."""

import re
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.plans.table_out import plan_rows
from bpmkp.search.result import Result

LIBRARIES = ("pandas", "polars")
_TEXT = ("knapsack name", "item name")
_WHOLE = re.compile("-?[0-9]{1,18}")
_PADDED = re.compile("0[0-9]")
_NULLABLE = ("knapsack", "type")


def plan_frame(result: Result, library: str | None) -> Any:
    """The plan table, with numbers as numbers and a null for each empty cell."""
    module = import_module(_installed(library))
    header, *rows = plan_rows(result, None)
    columns = {}
    for at, title in enumerate(header):
        values, kind = _values([row[at] for row in rows], is_text=title in _TEXT)
        while title in columns:
            title = f"input {title}"
        if module.__name__ == "polars":
            columns[title] = module.Series(values, dtype=kind)
        else:
            is_nullable = kind is int and (title in _NULLABLE or None in values)
            dtype = "Int64" if is_nullable else "string" if kind is str else kind
            dtype = "boolean" if kind is bool else dtype
            columns[title] = module.Series(values, dtype=dtype)
    return module.DataFrame(columns)


def _installed(library: str | None) -> str:
    if library is not None and library not in LIBRARIES:
        raise unknown_name("library", library, LIBRARIES)
    wanted = LIBRARIES if library is None else (library,)
    for name in wanted:
        if find_spec(name) is not None:
            return name
    raise InputError(f"to_frame needs {' or '.join(wanted)}; run: pip install {wanted[0]}")


def _values(cells: Sequence[str], *, is_text: bool) -> tuple[list[Any], type]:
    filled = [cell for cell in cells if cell]
    if is_text or not all(isinstance(c, Numeral) and not _PADDED.match(c) for c in filled):
        if not is_text and {"TRUE", "FALSE"}.issuperset(filled):
            return [cell == "TRUE" if cell else None for cell in cells], bool
        return [str(cell) if cell else None for cell in cells], str
    kind = int if all(map(_WHOLE.fullmatch, filled)) else float
    return [kind(cell) if cell else None for cell in cells], kind
