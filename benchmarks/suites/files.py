"""Cases from a user's JSON files, and the reference values that lie beside a suite's files."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path

import bpmkp

from ..case import Case, in_order
from ..reference import read_reference


def json_cases(path: Path | None) -> list[Case]:
    """A folder's JSON files, each in the set that its name starts with, or one file's list."""
    if path and path.is_file():
        return _listed(path)
    paths = sorted(path.glob("*.json") if path else (), key=lambda file: in_order(file.stem))
    if not paths:
        raise bpmkp.InputError("--data must name a folder that holds instances as .json files")
    found = [
        Case(re.split("[-_]", file.stem)[0], file.stem, "", "", 0, partial(bpmkp.read, file))
        for file in paths
    ]
    return with_own_reference(found, path)


def with_own_reference(
    cases: list[Case], folder: Path | None, *, of_costs: bool = False
) -> list[Case]:
    """The cases with the values of the folder's reference.csv, if it has one."""
    if folder and (folder / "reference.csv").exists():
        return with_reference(cases, folder / "reference.csv", of_costs=of_costs)
    return cases


def with_reference(cases: list[Case], path: Path, *, of_costs: bool = False) -> list[Case]:
    """The cases with that file's values. It may name an instance with its extension."""
    known = read_reference(path, of_costs=of_costs)
    known = {Path(name).stem: values for name, values in known.items()} | known
    if not any(case.name in known for case in cases):
        raise bpmkp.InputError(f"{path} lists none of the instances, such as {cases[0].name}")
    return [replace(case, reference=known.get(case.name)) for case in cases]


def _listed(path: Path) -> list[Case]:
    found = []
    try:
        for entry in json.loads(path.read_bytes(), parse_float=Decimal):
            optimum = entry.get("objective")
            optimum = float(optimum) if isinstance(optimum, Decimal) else optimum
            load = partial(_instance, f"{path}, {entry['name']}", dict(entry["instance"]))
            known = (optimum, optimum) if isinstance(optimum, int | float) else None
            found.append(Case(path.stem, str(entry["name"]), "", "", 0, load, reference=known))
    except (ValueError, TypeError, KeyError, AttributeError):
        found = []
    if not found or len({case.name for case in found}) < len(found):
        raise bpmkp.InputError(
            f"{path} must be a folder, or a JSON list of objects, each with a name of its own "
            "and an instance"
        )
    return found


def _instance(place: str, keys: dict) -> bpmkp.Instance:
    try:
        return bpmkp.Instance(**keys)
    except (TypeError, bpmkp.InputError) as error:
        raise bpmkp.InputError(f"{place}: {error}") from None
