"""The report's tables, in Markdown."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from statistics import fmean, median

from benchmarks.dellamico import FILES, PUBLISHED, PUBLISHED_LIMIT
from benchmarks.records import FAILURES, Record

MARKS = (1, 10, 60)
NOTHING = "–"


def markdown(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    cells = [[str(cell).replace("|", "\\|") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def grouped(records: Iterable[Record], label: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[label(record)].append(record)
    return dict(groups)


def by_solver(records: Iterable[Record]) -> dict[str, list[Record]]:
    return grouped(records, lambda record: f"{record.solver} ({record.time_limit:g} s)")


def summary(records: list[Record]) -> str:
    """A column for each solver."""
    best = {
        instance: max(value for record in own for value in _values_reached(record))
        for instance, own in grouped(filter(_values_reached, records), lambda r: r.instance).items()
    }
    columns = {
        solver: dict(chain(_proofs(own), _answers(own, best)))
        for solver, own in by_solver(records).items()
    }
    names = next(iter(columns.values()))
    rows = [[name, *(column[name] for column in columns.values())] for name in names]
    return markdown(["", *columns], rows)


def by_set(records: list[Record], *, published: bool) -> str:
    """The paper's Table 6: proven, and the mean time with the unproven counted at the limit."""
    sets = list(FILES) if published else [*dict.fromkeys(record.set for record in records), "All"]
    rows = []
    if published:
        for solver, figures in PUBLISHED.items():
            columns = zip(*figures, FILES.values(), strict=True)
            cells = [f"{proven}/{files}, {mean} s" for proven, mean, files in columns]
            rows.append([f"{solver} ({PUBLISHED_LIMIT} s, published)", *cells])
    for solver, own in by_solver(records).items():
        parts = grouped(own, lambda record: record.set) | {"All": own}
        rows.append([solver, *(_score(parts.get(name)) for name in sets)])
    return markdown(["Solver", *sets], rows)


def by_group(records: list[Record]) -> str:
    """For each set, size and class: proven, the mean time, and the largest open gap."""
    solvers = list(by_solver(records))
    groups = grouped(records, lambda record: f"{record.set} {record.size} {record.kind}")
    rows = []
    for group in sorted(groups, key=lambda text: re.sub(r"\d+", lambda n: n[0].zfill(9), text)):
        parts = by_solver(groups[group])
        rows.append([group, *(_score(parts.get(solver), gap=True) for solver in solvers)])
    return markdown(["Group", *solvers], rows)


def _proofs(records: list[Record]) -> Iterator[tuple[str, object]]:
    proofs = [record.charged_seconds for record in records if record.proven]
    yield "Instances", len(records)
    yield "Proven", len(proofs)
    for mark in MARKS:
        within = sum(seconds <= mark for seconds in proofs)
        known = mark <= records[0].time_limit or within == len(records)
        yield f"Proven within {mark} s", within if known else NOTHING
    charged = [record.charged_seconds for record in records]
    yield "Mean time", duration(fmean(charged))
    yield "Median time", duration(median(charged))
    yield "Slowest proof", duration(max(proofs)) if proofs else NOTHING
    quick = [
        record.charged_seconds
        for record in records
        if record.proven and record.stats.get("nodes") == record.stats.get("columns") == 0
    ]
    yield "Proven with no node and no column", len(quick) or NOTHING
    yield "Their median time", duration(median(quick)) if quick else NOTHING


def _answers(records: list[Record], best: dict[str, int]) -> Iterator[tuple[str, object]]:
    """What also describes a heuristic, which proves nothing."""
    taken = [record.seconds for record in records if record.seconds and record.status != "refused"]
    yield "Median time taken, proof or not", duration(median(taken)) if taken else NOTHING
    losses = [
        (best[record.instance] - record.objective) / max(1, abs(best[record.instance]))
        for record in records
        if record.objective is not None and not record.invalid
    ]
    yield "Mean loss to the best known", f"{100 * fmean(losses):.3g}%" if losses else NOTHING
    yield "Largest open gap", _largest_gap(records) or NOTHING
    yield (
        "Without a solution or a proof",
        sum(r.objective is None and not r.proven for r in records),
    )
    yield "Refused", sum(record.status == "refused" for record in records)
    yield "Failed", sum(record.status in FAILURES for record in records)
    peak = max(record.peak_memory or 0 for record in records)
    yield "Peak memory", megabytes(peak) if peak else NOTHING


def _values_reached(record: Record) -> list[int]:
    values = [None if record.invalid else record.objective, *(record.reference or ())[:1]]
    return [value for value in values if value is not None]


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"


def megabytes(size: float) -> str:
    return f"{size / 10**6:.0f} MB"


def _largest_gap(records: list[Record]) -> str | None:
    gaps = [record.gap for record in records if record.gap]
    return f"{100 * max(gaps):.3g}%" if gaps else None


def _score(records: list[Record] | None, *, gap: bool = False) -> str:
    if not records:
        return NOTHING
    proven = sum(record.proven for record in records)
    score = f"{proven}/{len(records)}, {duration(fmean(r.charged_seconds for r in records))}"
    largest = _largest_gap(records) if gap else None
    return f"{score}, gap {largest}" if largest else score
