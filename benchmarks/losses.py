"""How far plans fall short of the best that is known, and bounds of the plans, over time."""

from collections.abc import Iterable

from .records import Record, gap_between

Best = dict[str, float]
"""For each instance, the best value that the reference or any solver reached."""


def best_known(records: Iterable[Record]) -> Best:
    best: Best = {}
    for record in records:
        for value in (None if record.invalid else record.objective, *(record.reference or ())[:1]):
            if value is not None:
                best[record.instance] = max(value, best.get(record.instance, value))
    return best


def loss(objective: float | None, best: float) -> float:
    """The shortfall as a share of the best value. It is at most 1, as it is without a plan."""
    if objective is None:
        return 1
    return min(1, max(0, best - objective) / abs(best)) if best else float(objective < 0)


def losses_at(records: list[Record], best: Best, seconds: float) -> dict[str, float]:
    """For each instance that the solver took, and of which anyone has a plan."""
    return {
        record.instance: loss(record.state_at(seconds)[0], best[record.instance])
        for record in records
        if record.instance in best and record.status != "refused"
    }


def gaps_at(records: list[Record], seconds: float) -> dict[str, float]:
    """For each instance that the solver took and did not refute. Having no plan or bound is 1."""
    gaps = {
        record.instance: gap_between(*record.state_at(seconds))
        for record in records
        if record.status not in ("refused", "infeasible")
    }
    return {instance: 1 if gap is None else min(1, gap) for instance, gap in gaps.items()}


def is_known_at(records: list[Record], seconds: float) -> bool:
    """Whether one solver's records tell its state then. Early files have no traces."""
    if seconds < records[0].time_limit:
        return any(record.trace is not None for record in records)
    return seconds == records[0].time_limit or all(record.proven for record in records)
