"""The solver's and the oracles' answers to a trial, each checked by itself."""

import sys
from fractions import Fraction
from typing import Any

import bpmkp

from ..checks import invalidity
from ..data import Data, mapped, with_setups
from ..peers.client import ask
from ..variant import plugins_for
from .oracle import MAX_COPIES, optimum
from .trial import Trial
from .verdict import NO_SOLUTION, Answer, Interval, Ruling, interval

ORACLE_SECONDS = 0.5  # CP-SAT proves few more with longer, and this decides a run's length


def is_tiny(data: Data) -> bool:
    return sum(data.quantities) <= MAX_COPIES


def solver_answer(trial: Trial, **options: Any) -> Answer:
    """The solver's answer, back in the trial's integers."""
    try:
        answer = getattr(bpmkp, trial.command)(
            bpmkp.Instance(**_with_decimals(trial)),
            method=trial.method,
            seed=trial.seed,
            brancher=trial.brancher,
            shortcuts=trial.shortcuts,
            balance=trial.balance,
            **plugins_for(trial.data),
            **options,
        ).to_dict()
    except bpmkp.InputError as error:
        names = [trial.brancher, None if trial.method == "auto" else trial.method]
        by_name = any(name and name in str(error) for name in names)
        raise Ruling("refused" if by_name else "bad refusal", str(error)) from None
    if answer["stopped_by"] == "interrupt":
        raise KeyboardInterrupt
    for name in ("objective", "bound"):
        if answer[name] is not None:
            exact = Fraction(str(answer[name])) * 10**trial.profit_decimals
            answer[name] = exact.numerator if exact.denominator == 1 else exact
    if fault := invalidity(trial.problem, answer):
        raise Ruling("invalid answer", fault)
    if answer["bound"] is None and answer["status"] != "infeasible":
        raise Ruling("invalid answer", "it has no bound")
    return answer


def oracle_claim(data: Data) -> dict[str, Interval]:
    """What brute force says, or else CP-SAT, under its name."""
    if is_tiny(data):
        best = optimum(data)
        return {"brute force": (NO_SOLUTION, NO_SOLUTION) if best is None else (best, best)}
    return {"CP-SAT": interval(cp_sat_answer(data, ORACLE_SECONDS))}


def cp_sat_answer(data: Data, seconds: float) -> Answer:
    answer = ask("cp-sat", data, seconds, sys.executable)
    if fault := answer.get("detail") or invalidity(data, answer):
        raise Ruling("oracle failure", fault)
    return answer


def _with_decimals(trial: Trial) -> dict[str, Any]:
    """The arguments of the instance, in the units that the solver gets."""

    def weight(value: int) -> float:
        return value / 10**trial.weight_decimals

    def money(value: int) -> float:
        return value / 10**trial.profit_decimals

    keys = trial.data.arguments()
    for name, unit in {
        "weights": weight,
        "capacities": weight,
        "profits": money,
        "costs": money,
    }.items():
        keys[name] = mapped(unit, keys[name])
    for name in keys.keys() & {"spacing", "min_loads"}:
        keys[name] = mapped(weight, keys[name])
    if "classes" in keys:
        classes = with_setups(keys["classes"], "setup_weights", weight)
        keys["classes"] = with_setups(classes, "setup_costs", money)
    if "resources" in keys:
        keys["resources"] = {
            name: {side: mapped(weight, values) for side, values in resource.items()}
            for name, resource in keys["resources"].items()
        }
    if trial.counts_knapsacks:
        del keys["costs"]
    return keys
