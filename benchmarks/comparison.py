"""The first solver of a run against each other one, on the instances that both took."""

from collections.abc import Iterator
from statistics import geometric_mean

from .records import Record
from .tables import NOTHING, by_solver, columns_table, markdown

Pair = tuple[Record, Record]
SHORTEST = 1e-6  # seconds; a ratio needs times above 0
LONG = 3  # seconds; a shorter solve is mostly over before a second worker has started


def comparison(records: list[Record]) -> str | None:
    """A column for each other solver, or None if there is none to compare."""
    first = records[0].solver
    columns = {
        solver: dict(_figures(first, pairs)) for solver, pairs in _pairs(records).items() if pairs
    }
    return columns_table(columns, f"{first} against") if columns else None


def better_plans(records: list[Record]) -> str | None:
    """Where another solver's plan beats the first solver's, or None if that is nowhere."""
    rows = [
        [own.instance, NOTHING if own.objective is None else own.objective, solver, other.objective]
        for solver, pairs in _pairs(records).items()
        for own, other in pairs
        if _beats(other, own)
    ]
    header = ["Instance", records[0].solver, "Has a better plan", "Its value"]
    return markdown(header, rows) if rows else None


def _pairs(records: list[Record]) -> dict[str, list[Pair]]:
    (_, first), *others = by_solver(records).items()
    own = {record.instance: record for record in first}
    return {
        solver: [
            (own[r.instance], r) for r in theirs if r.instance in own and r.status != "refused"
        ]
        for solver, theirs in others
    }


def _figures(first: str, pairs: list[Pair]) -> Iterator[tuple[str, object]]:
    yield "Instances that both took", len(pairs)
    yield f"Proven by {first}", sum(own.proven for own, _ in pairs)
    yield "Proven by the other", sum(other.proven for _, other in pairs)
    yield "Proven by the other alone", sum(other.proven and not own.proven for own, other in pairs)
    yield f"Better plan by {first}", sum(_beats(own, other) for own, other in pairs)
    yield "Better plan by the other", sum(_beats(other, own) for own, other in pairs)
    times = [[max(SHORTEST, record.charged_seconds) for record in pair] for pair in pairs]
    total = sum(own for own, _ in times) / sum(other for _, other in times)
    yield f"Time of {first} over the other's, in total", f"{total:.3g}"
    yield "The same, as a geometric mean", f"{geometric_mean(a / b for a, b in times):.3g}"
    long = [
        a / b
        for (a, b), (own, other) in zip(times, pairs, strict=True)
        if b > LONG and (own.proven or other.proven)
    ]
    yield f"Proven by either, where the other takes over {LONG} s", len(long)
    yield "The geometric mean on those", f"{geometric_mean(long):.3g}" if long else NOTHING


def _beats(record: Record, other: Record) -> bool:
    own, theirs = (each.state_at(each.time_limit)[0] for each in (record, other))
    return own is not None and (theirs is None or own > theirs)
