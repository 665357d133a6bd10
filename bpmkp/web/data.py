"""How a job's data were read, for the page: the tables, and each note at its place."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bpmkp.formats.notes import Note, Refusal
from bpmkp.formats.tables.headers import positions_of
from bpmkp.web.job import Job
from bpmkp.web.options import wishes
from bpmkp.web.reading import Reading
from bpmkp.web.tables import Shown, shown_tables, table_view
from bpmkp.web.words import Wording

_NO_KNAPSACKS = "has items but no knapsacks"


def reading_view(job: Job, reading: Reading) -> dict[str, Any]:
    """The type `Reading` of types.d.ts."""
    tables, document, wording = shown_tables(job, reading), reading.document, Wording(reading.noun)
    lacks_knapsacks = _NO_KNAPSACKS in str(reading.error)
    notes = []
    if document:
        notes += [_note_view(each, "warning", tables, wording) for each in document.notes]
        notes += [_note_view(each, "remark", tables, wording) for each in document.unused]
    elif isinstance(reading.error, Refusal):
        notes += (
            [] if lacks_knapsacks else [_note_view(reading.error.note, "refusal", tables, wording)]
        )
    else:
        nowhere = dict.fromkeys(("table", "row", "column"))
        notes.append(
            {"text": f"{wording(str(reading.error))}.", "kind": "refusal", "cures": [], **nowhere}
        )
    return {
        "key": reading.key,
        "noun": reading.noun,
        "tables": [table_view(each, tables, reading.choices) for each in tables],
        "notes": notes,
        "lacks_knapsacks": lacks_knapsacks,
        "items": document and _items_view(reading),
    }


def _items_view(reading: Reading) -> dict[str, Any]:
    instance, table = reading.instance, reading.read().items
    return {
        "labels": reading.item_labels,
        "rows": list(table.numbers) if table else [],
        "required": [] if reading.choices.pack else np.flatnonzero(instance.required).tolist(),
        "copies": int(instance.quantities.sum()),
    }


def _note_view(note: Note, kind: str, tables: Sequence[Shown], wording: Wording) -> dict[str, Any]:
    place, offered = note.place, {wish.option for wish in wishes()}
    fitting = [
        (at, columns[0] if columns else None)
        for at, table in enumerate(tables)
        if (table.grid.source.name, table.grid.sheet) == (place.file, place.sheet)
        and (place.row is None or place.row in table.grid.numbers)
        for columns in [_columns(place.column, table.header)]
    ]
    table, column = min(fitting, key=lambda each: each[1] is None, default=(None, None))
    where = (
        [] if table is not None else [wording(place.file) if place.file[:2] == "--" else place.file]
    )
    where += [f"row {place.row}"] if place.row and f"row {place.row}" not in note.cause else []
    where += (
        [f"column “{place.column}”"]
        if place.column and repr(place.column) not in note.cause
        else []
    )
    cause = wording(note.cause)
    if not where and cause.startswith(("is ", "has ", "holds ")):
        cause = f"this table {cause}"
    cures = [
        {"words": wording(cure.words), "added": cure.added, "dropped": cure.dropped}
        for cure in note.cures
        if all(option.name in offered for option in cure.added)
    ]
    text = f"{', '.join(where)}: {cause}." if where else f"{cause}."
    return {
        "text": text,
        "kind": kind,
        "table": table,
        "row": place.row,
        "column": column,
        "cures": cures,
    }


def _columns(name: str | None, header: list[str]) -> list[int]:
    """A header may have gained its unit from the row below it."""
    if name is None:
        return []
    return list(
        positions_of(name, header) or positions_of(name.rpartition(" (")[0] or name, header)
    )
