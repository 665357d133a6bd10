"""The report's tables, in Markdown."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from statistics import fmean, median

from .case import in_order
from .dellamico import FILES, PUBLISHED, PUBLISHED_LIMIT
from .losses import Best, best_known, gaps_at, is_known_at, loss, losses_at
from .records import FAILURES, Record

MARKS = (1, 10, 60)
LOSS_MARKS = (0.1, 1, 10)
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


def columns_table(columns: dict[str, dict[str, object]], corner: str = "") -> str:
    """A table from each column's named figures."""
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [[name, *(column.get(name, NOTHING) for column in columns.values())] for name in names]
    return markdown([corner, *columns], rows)


def summary(records: list[Record]) -> str:
    """A column for each solver."""
    best = best_known(records)
    return columns_table(
        {
            solver: dict(chain(_proofs(own), _answers(own, best)))
            for solver, own in by_solver(records).items()
        }
    )


def over_time(records: list[Record]) -> str:
    """The loss and the gap at each mark and at the limit, with a column for each solver."""
    best = best_known(records)
    marks = sorted({*LOSS_MARKS, *(record.time_limit for record in records)})
    columns: dict[str, dict[str, object]] = {}
    for solver, own in by_solver(records).items():
        column = columns[solver] = {}
        for mark in (mark for mark in marks if is_known_at(own, mark)):
            losses, gaps = losses_at(own, best, mark).values(), gaps_at(own, mark).values()
            column[f"Loss after {mark:g} s"] = _mean_and_worst(losses)
            column[f"Gap after {mark:g} s"] = _mean_and_worst(gaps)
    return columns_table(columns, "Mean, and worst")


def by_instance(records: list[Record]) -> str:
    """A row for each record."""
    best, rows = best_known(records), []
    for record in records:
        losses = [
            losses_at([record], best, mark).get(record.instance)
            if is_known_at([record], mark)
            else None
            for mark in LOSS_MARKS
        ]
        times = [record.seconds, record.trace[-1][0] if record.trace else None]
        rows.append(
            [
                *(record.instance, record.solver, record.status),
                NOTHING if record.objective is None else record.objective,
                *map(percent, [record.gap, *losses]),
                *(NOTHING if seconds is None else duration(seconds) for seconds in times),
            ]
        )
    marks = [f"Loss after {mark:g} s" for mark in LOSS_MARKS]
    header = ["Instance", "Solver", "Status", "Objective", "Gap", *marks, "Time", "Last progress"]
    return markdown(header, rows)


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
    groups = grouped(
        records, lambda record: " ".join(filter(None, (record.set, record.size, record.kind)))
    )
    rows = []
    for group in sorted(groups, key=in_order):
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


def _answers(records: list[Record], best: Best) -> Iterator[tuple[str, object]]:
    """What also describes a heuristic, which proves nothing."""
    taken = [record.seconds for record in records if record.seconds and record.status != "refused"]
    yield "Median time taken, proof or not", duration(median(taken)) if taken else NOTHING
    overrun = max((record.seconds or 0) - record.time_limit for record in records)
    yield "Longest overrun of the limit", duration(overrun) if overrun > 0 else NOTHING
    losses = [
        loss(record.objective, best[record.instance])
        for record in records
        if record.objective is not None and not record.invalid
    ]
    yield "Mean loss to the best known", percent(fmean(losses) if losses else None)
    gaps = gaps_at(records, records[0].time_limit).values()
    yield "Gap over 1%, or no answer", sum(gap > 0.01 for gap in gaps)
    yield "Largest open gap", _largest_gap(records) or NOTHING
    yield (
        "Without a solution or a proof",
        sum(r.objective is None and not r.proven for r in records),
    )
    yield "Refused", sum(record.status == "refused" for record in records)
    yield "Failed", sum(record.status in FAILURES for record in records)
    peak = max(record.peak_memory or 0 for record in records)
    yield "Peak memory", megabytes(peak) if peak else NOTHING


def _mean_and_worst(shares: Collection[float]) -> str:
    return f"{percent(fmean(shares))}, {percent(max(shares))}" if shares else NOTHING


def percent(share: float | None) -> str:
    return NOTHING if share is None else f"{100 * share:.3g}%"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"


def megabytes(size: float) -> str:
    return f"{size / 10**6:.0f} MB"


def _largest_gap(records: list[Record]) -> str | None:
    gaps = [record.gap for record in records if record.gap]
    return percent(max(gaps)) if gaps else None


def _score(records: list[Record] | None, *, gap: bool = False) -> str:
    if not records:
        return NOTHING
    proven = sum(record.proven for record in records)
    score = f"{proven}/{len(records)}, {duration(fmean(r.charged_seconds for r in records))}"
    largest = _largest_gap(records) if gap else None
    return f"{score}, gap {largest}" if largest else score
