"""From a file of any format, or a data frame, to an `Instance`.

The table reader is imported where it is used, since it takes longer to load than an easy text or
JSON instance takes to solve.
"""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bpmkp.common.collector import collector_paused
from bpmkp.formats.choices import RULES, TABLES, Choices
from bpmkp.formats.document import Document, no_knapsacks
from bpmkp.formats.fields import KNAPSACK_FIELDS, Fields, instance_from
from bpmkp.formats.json_text import read_json
from bpmkp.formats.notes import Note, Refusal
from bpmkp.formats.source import Source
from bpmkp.formats.text import read_text, starts_with_numbers
from bpmkp.instance.columns import is_matrix
from bpmkp.instance.instance import Instance, changed, exact, keywords_of
from bpmkp.instance.origin import origin_of, set_origin

_FIRST_SIGN = re.compile(r"(?:\s++|(?:#|//|%).*+)*+(.?)")

Headers = str | Sequence[str] | None


def read(
    path: Any,
    *,
    format: str | None = None,
    capacities: Any = None,
    knapsacks: Any = None,
    columns: Mapping[str, str] | None = None,
    sheets: Sequence[str] | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    encoding: str | None = None,
    resources: Mapping[str, Sequence[str]] | None = None,
    spacing: Any = None,
    trim: Any = None,
    least_material: bool = False,
    together: Headers = None,
    conflicts: Headers = None,
    spread: Headers = None,
    incompatible: Headers = None,
    categories: Headers = None,
    by: Headers = None,
    allowed: Headers = None,
    needs: Headers = None,
    max_distinct: Headers = None,
    setup_cost: Headers = None,
    setup_weight: Headers = None,
    requires: Headers = None,
    at_most: Headers = None,
    at_least: Headers = None,
    max_knapsacks: int | None = None,
    only: Headers = None,
    ignore: Headers = None,
    accept: Headers = None,
    no_header: bool = False,
    strict: bool = False,
    pack: bool = False,
) -> Instance:
    """Read an instance from a table, a workbook, a data frame, JSON or text.

    An assumption, a word that is not understood and an unused column that may matter are each a
    `UserWarning`. A keyword that names a column may name a list of them.

    Args:
        path: The file, "-" for standard input, or a pandas, polars or pyarrow frame of items.
        format: Like "csv", "json", "pisinger" or "bpp". Found by default.
        capacities: Knapsacks in place of any in the file: a list, or text like "10x1000,2x8ft".
        knapsacks: A file or a frame of knapsacks, in place of any in the file.
        columns: Unusual headers, like `{"weight": "Paino"}`.
        sheets: The sheets to use, where several of a workbook's would fit.
        decimal: A table's decimal mark, "point" or "comma", where it is not evident.
        totals: Whether to "skip" or "keep" rows that look like totals.
        encoding: Of a file that is neither UTF-8 nor UTF-16.
        resources: Further limits, as `{name: (header of the items, header of the knapsacks)}`.
        spacing: What is lost between neighbours: a number, or text like "3mm".
        trim: What is lost once from each knapsack, given like the spacing.
        least_material: Whether each knapsack costs its capacity.
        together: A column in which rows with the same label go into one knapsack or stay out.
        conflicts: A column in which rows with the same label never share a knapsack.
        spread: Like `conflicts`, but the copies of a labelled row stay apart too.
        incompatible: A column and two labels that never share a knapsack, like "Hazard=3:5.1".
        categories: A column in which rows with different labels never share a knapsack.
        by: Like `categories`, but if the knapsacks have the column too, the labels must match.
        allowed: A column that names the knapsacks that each item may go into.
        needs: A column in which an item with a yes needs a knapsack with a yes.
        max_distinct: A column and the most of its labels in a knapsack, like "Customer=3". The
            number may be a header of the knapsacks.
        setup_cost: A column and what each of its labels costs in a knapsack, like "Family=85". The
            amount may be a header of the items.
        setup_weight: Like `setup_cost`, for the weight that each label takes.
        requires: A column that names the items of which a copy must be packed if this one is.
        at_most: A column and the most copies that are packed of each label, like "Line=1".
        at_least: Like `at_most`, for the fewest copies.
        max_knapsacks: The most knapsacks that are used in all.
        only: A column in which an item needs a yes to be used, or a value, like "Day=Monday".
        ignore: A column to leave unused, without a warning.
        accept: A column that is read rightly, and gets no warning.
        no_header: Whether the first row is data. The columns are then named "1", "2" and so on.
        strict: Whether to raise an `InputError` in place of any warning.
        pack: Read for `pack`: profits are not needed, and a capacity without a count is unlimited.

    Raises:
        InputError: If the file cannot be read, or could be read in more than one way.
    """
    options = {name: value for name, value in locals().items() if name != "path"}
    choices = Choices(**options)
    document = read_document(Source.of(path, "items", encoding), choices)
    for note in document.notes:
        warnings.warn(str(note), stacklevel=2)
    if document.items:
        from bpmkp.formats.plans.table_out import other_columns

        others = list(other_columns(document.items, document.instance))
        set_origin(document.instance, replace(origin_of(document.instance), columns=others))
    return document.instance


@collector_paused()
def read_document(source: Source, choices: Choices) -> Document:
    """Read a file. The error for one that cannot be read is a `Refusal` if its place is known."""
    format = choices.format or _format_of(source, choices)
    if format in TABLES or source.frame is not None:
        from bpmkp.formats.tables.planning.documents import from_tables

        document = from_tables(source, choices)
    elif format == "json":
        document = _from_fields(source, read_json(source, pack=choices.pack), choices)
    else:
        fields = read_text(source, None if format == "text" else format)
        document = _from_fields(source, fields, choices)
    if choices.max_knapsacks is not None:
        document = replace(
            document, instance=_with_at_most(document.instance, choices.max_knapsacks)
        )
    notes = [note for note in dict.fromkeys(document.notes) if not _is_accepted(note, choices)]
    if choices.strict and notes:
        more = f", and {len(notes) - 1} more" if len(notes) > 1 else ""
        raise Refusal(replace(notes[0], cause=f"{notes[0].cause} (--strict refuses this{more})"))
    return replace(document, notes=notes)


def _with_at_most(instance: Instance, most: int) -> Instance:
    """The instance with one more condition, on the knapsacks that are used in all."""
    every = [(knapsack, 1) for knapsack in range(instance.num_knapsacks)]
    conditions = keywords_of(instance).get("conditions", [])
    condition = {"name": "knapsacks used", "knapsacks": every, "max": most}
    limited = changed(instance, conditions=[*conditions, condition])
    set_origin(limited, origin_of(instance))
    return limited


def _is_accepted(note: Note, choices: Choices) -> bool:
    column = note.place.column
    if column is None or not choices.accept:
        return False
    from bpmkp.formats.tables.headers import positions_of

    headers = (each for each in choices.accept if each == column or not each.startswith("#"))
    return any(positions_of(header, [column]) for header in headers)


def _format_of(source: Source, choices: Choices) -> str:
    """By the content, since extensions often mislead; by the extension if that is unclear."""
    if source.is_workbook or source.frame is not None:
        return "xlsx"
    match = _FIRST_SIGN.match(source.text)
    first = match[1] if match else ""
    is_json = first == "{" or (source.extension == "json" and "{" in source.text)
    may_be_table = not is_json and not starts_with_numbers(source)
    if (
        source.extension in TABLES
        or choices.no_header
        or (may_be_table and _has_header(source, choices))
    ):
        return "csv"
    return "json" if first in ("{", "[") or source.extension == "json" else "text"


def _has_header(source: Source, choices: Choices) -> bool:
    from bpmkp.formats.tables.delimited import has_header
    from bpmkp.formats.tables.planning.sides import Side

    return has_header(source, Side.items(choices))


def _from_fields(source: Source, fields: Fields, choices: Choices) -> Document:
    """From JSON or text, with whatever the options put in its place."""
    for rule in (*RULES, "only", "resources"):
        if choices.resources if rule == "resources" else choices.texts_of(rule):
            flag = "--resource" if rule == "resources" else f"--{rule}"
            raise source.error(f"is no table, so it has no column for {flag}")
    if choices.has_knapsacks:
        fields = _without_knapsacks(source, fields)
    elif "capacities" not in fields:
        raise no_knapsacks(source, "the key 'capacities'")
    elif choices.spacing is None and choices.trim is None and not choices.least_material:
        return Document(instance_from(source.name, fields), source.notes)
    else:
        capacities = exact(instance_from(source.name, fields), "capacities")
        fields["capacities"] = fields["capacities"]._replace(values=capacities.tolist())
    from bpmkp.formats.tables.planning.documents import from_fields

    return from_fields(source, fields, choices)


def _without_knapsacks(source: Source, fields: Fields) -> Fields:
    given = {key: field.values for key, field in fields.items() if field.values is not None}
    for key, value in given.items():
        if _is_by_knapsack(key, value):
            raise source.error(
                f"its {key!r} refer to its own knapsacks, so those cannot be replaced"
            )
    if lost := [
        key
        for key in ("costs", "cardinalities", "min_loads")
        if np.any(np.asarray(given.get(key), object))
    ]:
        source.note(f"its knapsacks are replaced, and their {' and '.join(lost)} with them")
    return {key: field for key, field in fields.items() if key not in KNAPSACK_FIELDS}


def _is_by_knapsack(key: str, value: Any) -> bool:
    """Whether a key that is no column of the knapsacks has entries for each of them."""
    if key in ("classes", "conditions"):
        entries = value.values() if isinstance(value, dict) else value if np.iterable(value) else ()
        parts = (it.get("limits") or it.get("knapsacks") for it in entries if isinstance(it, dict))
        return any(isinstance(part, list) for part in parts)
    if key == "spacing":
        return isinstance(value, list)
    return key in ("resources", "allowed") or (key in ("weights", "profits") and is_matrix(value))
