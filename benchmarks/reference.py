"""What is known of the optima of a suite. Only the checks and the report see it."""

import csv
import math
from pathlib import Path

import bpmkp

Reference = tuple[float | None, float | None]
"""A value that has been reached, and a bound that has been proven."""


def read_reference(path: Path, *, of_costs: bool = False) -> dict[str, Reference]:
    """A CSV file with the columns instance, lower and upper. A blank is an unknown.

    With `of_costs`, the file holds a least cost between the two, and so the objective negated.
    """
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        known = {row["instance"]: (_value(row["lower"]), _value(row["upper"])) for row in rows}
    except (KeyError, ValueError, csv.Error):
        raise bpmkp.InputError(
            f"{path} must have the columns instance, lower and upper, with numbers or blanks"
        ) from None
    if of_costs:
        return {
            name: (upper and -upper, lower and -lower) for name, (lower, upper) in known.items()
        }
    return known


def _value(text: str | None) -> float | None:
    if not text or text.isspace():
        return None
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return int(text) if text.strip().lstrip("+-").isdecimal() else float(text)
