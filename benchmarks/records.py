"""The result file: one line of JSON for each solver on each instance."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import bpmkp

from .reference import Reference
from .trace import Point

FORMAT = 1
"""Rises when a field changes its meaning. New fields may be added without that."""
ADDED = ("types", "trace", "components")  # written only where they apply
FAILURES = ("crash", "hang", "memory", "error")


@dataclass(frozen=True)
class Record:
    """One solver's answer to one instance. docs/harness.md describes the fields."""

    suite: str
    set: str
    instance: str
    size: str
    kind: str
    seed: int
    solver: str
    time_limit: float
    status: str = "unknown"
    objective: float | None = None
    bound: float | None = None
    stopped_by: str | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    peak_memory: int | None = None
    stats: dict[str, int] = field(default_factory=dict)
    detail: str | None = None
    invalid: str | None = None
    reference: Reference | None = None
    machine: dict[str, Any] | None = None
    knapsacks: list[list[int]] | None = None
    types: list[int] | None = None
    trace: list[Point] | None = None
    components: dict[str, dict[str, float]] | None = None

    @property
    def key(self) -> tuple[str, str, str, float]:
        """A run that resumes skips the keys that it finds."""
        return self.suite, self.instance, self.solver, self.time_limit

    @property
    def proven(self) -> bool:
        """A proof that comes after the limit does not count."""
        proof = self.status in ("optimal", "infeasible") and not self.invalid
        return proof and self.seconds is not None and self.seconds <= self.time_limit

    @property
    def charged_seconds(self) -> float:
        """The time, with an unproven instance counted at the limit."""
        return (self.seconds or 0) if self.proven else self.time_limit

    @property
    def gap(self) -> float | None:
        return gap_between(self.objective, self.bound)

    def state_at(self, seconds: float) -> tuple[float | None, float | None]:
        """The objective and the bound after that time. At the limit they are the answer's."""
        if self.invalid:
            return None, None
        if seconds >= min(self.time_limit, self.seconds or self.time_limit):
            return self.objective, self.bound
        earlier = [point for point in self.trace or () if point[0] <= seconds]
        return (earlier[-1][1], earlier[-1][2]) if earlier else (None, None)

    def line(self) -> str:
        kept = {key: own for key, own in vars(self).items() if key not in ADDED or own is not None}
        return json.dumps({"format": FORMAT, **kept}, separators=(",", ":")) + "\n"


def gap_between(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return 0 if bound == objective else (bound - objective) / max(abs(bound), abs(objective))


def read_records(paths: Iterable[Path]) -> list[Record]:
    """Of equal keys the last one stands. A last line that was cut short is ignored."""
    records = {}
    for path in paths:
        with path.open("rb") as file:
            for number, line in enumerate(file, 1):
                if not _is_cut_short(line):
                    record = _parse(line, f"{path}, line {number}")
                    records[record.key] = record
    return list(records.values())


def resume(path: Path) -> list[Record]:
    """The records so far, with the file made ready for more."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    records = read_records([path])
    with path.open("rb+") as file:
        file.truncate(file.read().rfind(b"\n") + 1)
    return records


def _is_cut_short(line: bytes) -> bool:
    opening = b'{"format":'
    return not line.endswith(b"\n") and opening.startswith(line[: len(opening)])


def _parse(line: bytes, place: str) -> Record:
    try:
        values = json.loads(line)
        if values["format"] == FORMAT:
            known = values.keys() & {each.name for each in fields(Record)}
            return Record(**{name: values[name] for name in known})
    except (ValueError, TypeError, KeyError):
        raise bpmkp.InputError(f"{place} is no result of `bpmkp bench run`") from None
    raise bpmkp.InputError(f"{place} is in format {values['format']}; this harness reads {FORMAT}")
