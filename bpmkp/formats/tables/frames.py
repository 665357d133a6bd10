"""Data frames of pandas, polars and pyarrow, as grids. None of these libraries is imported."""

import math
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.grid import Grid, exact_clock_text

_GAPS = ("NAType", "NaTType", "NoneType")


def read_frame(frame: Any, source: Source) -> Grid:
    """The column labels are the header, and the rows are numbered from 0."""
    if hasattr(frame, "collect_schema"):  # polars, whose frames may be lazy
        series = frame.lazy().collect().get_columns()
        columns = [(each.name, each) for each in series]
    elif hasattr(type(frame), "column_names"):  # pyarrow
        columns = list(zip(frame.column_names, frame.columns, strict=True))
    else:
        columns = [*_index_of(frame), *frame.items()]
    count = len(columns[0][1]) if columns else 0
    source.check_size(count * len(columns))
    cells = [[_label(label), *map(_cell, _values(series))] for label, series in columns]
    rows = list(map(list, zip(*cells, strict=True)))
    return Grid(source, rows, range(-1, len(rows) - 1))


def _index_of(frame: Any) -> list[tuple[Any, Any]]:
    """The levels of a pandas index that have a name or hold text."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    return [
        (level.name or "id", level)
        for level in levels
        if level.name not in frame.columns and (level.name or level.inferred_type == "string")
    ]


def _label(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if not str(part).startswith("Unnamed: ")).strip()


def _values(series: Any) -> list[Any]:
    if hasattr(series, "to_pylist"):
        values, kind = series.to_pylist(), str(series.type)
    else:
        values, kind = series.to_list(), str(series.dtype).lower()
    if kind == "duration(time_unit='ns')":  # polars lists only the microseconds
        ticks = series.dt.total_nanoseconds().to_list()
        return [None if each is None else exact_clock_text(each, 9) for each in ticks]
    if kind.partition("[")[0] in ("float32", "float"):  # else 0.1 would be 0.10000000149
        return [float(str(np.float32(v))) if isinstance(v, float) else v for v in values]
    return list(values)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | np.integer):
        return Numeral(value)
    if isinstance(value, float | np.floating | Decimal):
        if math.isfinite(value):
            return Numeral(str(value).removesuffix(".0"))
        return "" if math.isnan(value) else str(value)
    if type(value).__name__ in _GAPS:
        return ""
    if isinstance(value, timedelta):
        microseconds = (value.days * 86400 + value.seconds) * 10**6 + value.microseconds
        return exact_clock_text(microseconds * 1000 + getattr(value, "nanoseconds", 0), 9)
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(_cell, value)) or "[]"
    return str(value).removesuffix(" 00:00:00")
