"""Making a job of the files that are brought, or of an example."""

import os
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Any

import msgspec
from msgspec.structs import replace

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.choices import Choices
from bpmkp.formats.tables.planning.heading import heading_of
from bpmkp.formats.tables.planning.regions import find_items
from bpmkp.formats.tables.planning.sides import knapsack_signs
from bpmkp.web.job import File, Job, check_size, is_job, read_job
from bpmkp.web.tables import layout_of, sheets_of

_EXAMPLES = files(__package__).joinpath("examples")


@cache
def examples() -> dict[str, dict[str, Any]]:
    return tomllib.loads(_EXAMPLES.joinpath("examples.toml").read_text("utf-8"))


def example(name: str) -> Job:
    if name not in examples():
        raise unknown_name("example", name, examples())
    fields = dict(examples()[name])
    for side in ("items", "knapsacks"):
        fields[side] = File(fields[side], _EXAMPLES.joinpath(fields[side]).read_bytes(), True)
    return msgspec.convert(fields, Job)


def brought(job: Job | None, given: Sequence[File], side: str | None = None) -> Job:
    """A saved job, or the job with these files in place of its own.

    Without a side, the headers tell which file holds what.
    """
    if len(given) == 1 and is_job(given[0]):
        return read_job(given[0].data, given[0].name)
    if len(given) not in ((1,) if side else (1, 2)) or any(map(is_job, given)):
        raise InputError("Bring one saved job, one workbook, or two tables: no more at a time.")
    for file in given:
        check_size(file)
    if side:
        sides = {side: given[0]}
    elif len(given) == 2:
        sides = dict(zip(("items", "knapsacks"), sorted(given, key=_knapsack_signs), strict=True))
    else:
        sides = {"knapsacks" if _knapsack_signs(given[0]) > 0 else "items": given[0]}
    for name, file in sides.items():
        if file.is_typed:
            stem = "items" if name == "items" else "stock"
            sides[name] = File(stem + os.path.splitext(file.name)[1], file.data, True)
    if job is None or job.items is None:
        job = _suited(job or Job(), sides.get("items"))
    if "knapsacks" in sides:
        job = replace(job, options=[each for each in job.options if each[0] != "capacities"])
    job = replace(job, **sides)
    if job.items and job.knapsacks and job.items.name == job.knapsacks.name:
        job = replace(job, knapsacks=replace(job.knapsacks, name=f"stock-{job.knapsacks.name}"))
    return job


def _suited(job: Job, items: File | None) -> Job:
    """Items that state no value are most likely all to be packed."""
    if items is None:
        return job
    header = _item_header(items)
    is_blank = items.is_typed and b"\n" not in items.data.strip()
    has_values = not is_blank and (
        not header or any(heading_of(cell).role("profit") for cell in header)
    )
    title = job.title if items.is_typed else os.path.splitext(items.name)[0]
    return replace(job, title=title, command="solve" if has_values else "pack")


def _item_header(file: File) -> list[str]:
    """That of the table which the reader would take for the items. JSON and text have none."""
    with suppress(InputError):
        if sheets := not file.data.lstrip().startswith(b"{") and sheets_of(
            file, "items", Choices()
        ):
            grid = find_items(sheets, Choices())[0]
            for side in ("items", "knapsacks"):
                if found := layout_of(side, Choices()).find_header(grid.rows):
                    return grid.rows[found[0]]
    return []


def _knapsack_signs(file: File) -> int:
    return knapsack_signs(_item_header(file), os.path.splitext(file.name)[0])
