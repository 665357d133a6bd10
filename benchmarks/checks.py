"""Claims that cannot all be true."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from .data import Data
from .records import Record

FINE_PROFITS = 10**6  # with more decimals they may be rounded, and `optimal` may lack so little


def invalidity(data: Data, answer: dict[str, Any], *, is_charged: bool = False) -> str | None:
    """What is wrong with an answer, judged by itself and with none of bpmkp's code.

    If `is_charged`, the objective may have penalties taken off that the data do not have.
    """
    status, knapsacks = answer["status"], answer.get("knapsacks")
    objective, bound = answer.get("objective"), answer.get("bound")
    if (knapsacks is not None) != (status in ("optimal", "feasible")):
        return f"it is {status} {'without' if knapsacks is None else 'with'} a solution"
    if knapsacks is None:
        return None
    if broken := data.broken_rule(knapsacks, answer.get("types")):
        return broken
    value = data.in_user_units(data.value(knapsacks, answer.get("types")))
    if objective is None or not (objective == value or (is_charged and objective < value)):
        return f"it claims {objective} for a solution worth {value}"
    hidden = abs(objective) / FINE_PROFITS if data.profit_scale > FINE_PROFITS else 0
    is_closed = bound is not None and bound - objective <= hidden
    if (bound is not None and bound < objective) or (status == "optimal" and not is_closed):
        return f"it is {status} at {objective} with the bound {bound}"
    return None


def contradictions(records: Iterable[Record]) -> Iterator[str]:
    """Invalid answers, and bounds below a value that the reference or any solver reached."""
    by_instance = defaultdict(list)
    for record in records:
        if record.invalid:
            yield f"{record.instance}: {record.solver} is invalid: {record.invalid}"
        else:
            by_instance[record.suite, record.instance].append(record)
    for (_, instance), answers in by_instance.items():
        values = {(each.objective, each.solver) for each in answers}
        bounds = {(each.bound, each.solver) for each in answers}
        for lower, upper in (each.reference for each in answers if each.reference):
            values.add((lower, "the reference"))
            bounds.add((upper, "the reference"))
        reached = [(value, who) for value, who in values if value is not None]
        if not reached:
            continue
        value, finder = max(reached)
        for bound, prover in bounds:
            if bound is not None and bound < value:
                yield f"{instance}: {finder} reaches {value}, but {prover} has the bound {bound}"
        for each in answers:
            if each.status == "infeasible":
                yield f"{instance}: {finder} reaches {value}, but {each.solver} says infeasible"
