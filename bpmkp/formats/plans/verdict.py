"""What a result is worth and what was proven, in exact figures and in one line."""

from fractions import Fraction
from operator import mul
from typing import NamedTuple

from bpmkp.common.collector import collector_paused
from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.formats.plans.labels import counted, printable
from bpmkp.formats.plans.plan import Measure
from bpmkp.instance.amounts import plain
from bpmkp.instance.instance import exact
from bpmkp.search.result import (
    BY_HAND,
    Result,
    Status,
    exact_cost,
    has_plan,
    knapsacks_used,
    runs_of,
)

_STOPS = {
    "time_limit": "the time limit was reached",
    "effort_limit": "the effort limit was reached",
    "gap": "the gap was reached",
    "interrupt": "interrupted",
}


class Worth(NamedTuple):
    """The figures of a result with every digit, of which a float may keep too few."""

    objective: Fraction | None
    bound: Fraction | None
    cost: Fraction | None = None
    penalty: Fraction = Fraction(0)
    """A user's pricer charged this much for the loads. The objective includes it."""


def worth(result: Result) -> Worth:
    bound = None if result.bound is None else Fraction(numeral(result.bound))
    if not has_plan(result) or result.objective is None:
        return Worth(None, bound)
    cost = exact_cost(result)
    objective = earned = _profit(result) - cost - result._move_costs
    if plain(earned) != result.objective:
        objective = Fraction(numeral(result.objective))
    if bound is None or result.bound == result.objective or bound < objective:
        bound = objective
    return Worth(objective, bound, cost, earned - objective)


@collector_paused()
def _profit(result: Result) -> Fraction:
    runs, profits = list(runs_of(result)), exact(result.instance, "profits")
    measure = Measure(result.instance, [run[0] for run in runs], [run[1] for run in runs])
    total = sum(map(mul, measure.totals(profits), (times for _, _, times in runs)))
    return Fraction(total, 10**profits.decimals)


def verdict(result: Result, noun: str = "knapsack") -> str:
    """The status, the value or the cost, and what was proven. `noun` is what holds the items."""
    if result.status == Status.INFEASIBLE:
        return f"infeasible: {printable(result.reason or '')}"
    figures = worth(result)
    objective, bound = shown(result, figures.objective), shown(result, figures.bound)
    found, best, beaten = f"value {objective}", "best", f"exceeds {bound}"
    if result.from_pack:
        used = counted(knapsacks_used(result), noun)
        found, best, beaten = f"cost {objective} with {used}", "least", f"costs less than {bound}"
    if result.method == BY_HAND:
        return f"valid: {found}; it keeps every rule, and was not compared with other plans"
    if result.status == Status.OPTIMAL:
        rounding = "" if bound == objective else f" but for rounding; no plan {beaten}"
        return f"optimal: {found}, proven the {best} possible{rounding}"
    stop = _STOPS.get(result.stopped_by or "", f"the method {result.method} proves no more")
    if result.missing:
        return f"unknown: no plan was found with all that is required; {stop}"
    if result.status == Status.FEASIBLE and result.goals and not result.stopped_by:
        stop = "the rest was traded for the goals" if result._is_traded else stop
    if result.status == Status.FEASIBLE:
        return f"feasible: {found}; no plan {beaten} (gap {percent(result.gap or 0)}); {stop}"
    return f"unknown: no plan was found, and none {beaten}; {stop}"


def shown(result: Result, value: Fraction | None) -> Numeral:
    """An objective or a bound as people speak of it: after `pack`, as a cost."""
    if value is None:
        return Numeral()
    return numeral(max(-value, Fraction(0)) if result.from_pack else value)


def percent(share: float | Fraction) -> str:
    """With three digits, or more where a share just under the whole would show as 100%."""
    digits = next((n for n in range(3, 9) if f"{float(100 * share):.{n}g}" != "100"), 3)
    return f"{numeral(float(f'{float(100 * share):.{digits}g}'))}%"
