"""Running a trial, and finding fault with the answer. This runs in a worker process."""

import math
import sys
import traceback
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import Any

import bpmkp
from benchmarks.checks import invalidity
from benchmarks.peers.client import ask
from benchmarks.stress import edits
from benchmarks.stress.oracle import MAX_COPIES, optimum
from benchmarks.stress.trial import Trial
from benchmarks.variant import Variant
from bpmkp.methods import method_named

TINY_SECONDS = 20  # an exact method must prove a tiny instance within this
OTHER_SECONDS = 3
NO_SOLUTION = -math.inf
FAULTLESS = ("agreed", "unconfirmed", "open", "refused")
"""Both sides have a proof; only the method has; the method has none; it declined by name."""

Answer = dict[str, Any]


@dataclass(frozen=True)
class Verdict:
    """`kind` is one of `FAULTLESS`, or the kind of fault."""

    kind: str
    detail: str = ""

    @property
    def is_fault(self) -> bool:
        return self.kind not in FAULTLESS


class _Ruling(Exception):
    """Ends a trial early. Its arguments are those of the verdict."""


def judge(trial: Trial) -> Verdict:
    try:
        answer = _solve(trial)
        others = dict(_oracle(trial))
        if trial.invariant:
            twin = _solve(_twin(trial))
            _check_repeat(trial, answer, twin)
            others[f"the invariant {trial.invariant!r}"] = _interval(twin)
        return _compare(trial, _interval(answer), others)
    except _Ruling as ruling:
        return Verdict(*ruling.args)
    except Exception:
        return Verdict("exception", traceback.format_exc(limit=-4))


def _is_tiny(trial: Trial) -> bool:
    return sum(trial.data.quantities) <= MAX_COPIES


def _solve(trial: Trial) -> Answer:
    """The solver's answer, back in the trial's integers, and valid by itself."""
    fields = trial.data.arguments()
    weight_scale, profit_scale = 10**trial.weight_decimals, 10**trial.profit_decimals
    scales = {"weights": weight_scale, "capacities": weight_scale}
    for name, scale in (scales | {"profits": profit_scale, "costs": profit_scale}).items():
        fields[name] = [value / scale for value in fields[name]]
    try:
        answer = bpmkp.solve(
            bpmkp.Instance(**fields),
            time_limit=TINY_SECONDS if _is_tiny(trial) else OTHER_SECONDS,
            method=trial.method,
            seed=trial.seed,
            pricer=Variant(trial.data.rule) if trial.data.rule else None,
            brancher=trial.brancher,
            shortcuts=trial.shortcuts,
        ).to_dict()
    except bpmkp.InputError as error:
        names = [trial.brancher, None if trial.method == "auto" else trial.method]
        by_name = any(name and name in str(error) for name in names)
        raise _Ruling("refused" if by_name else "bad refusal", str(error)) from None
    if answer["stopped_by"] == "interrupt":
        raise KeyboardInterrupt
    for name in ("objective", "bound"):
        if answer[name] is not None:
            exact = Fraction(str(answer[name])) * profit_scale
            answer[name] = exact.numerator if exact.denominator == 1 else exact
    if fault := invalidity(trial.data, answer):
        raise _Ruling("invalid answer", fault)
    if answer["bound"] is None and answer["status"] != "infeasible":
        raise _Ruling("invalid answer", "it has no bound")
    must_prove = _is_tiny(trial) or answer["stopped_by"] is None
    if method_named(trial.method).exact and must_prove and len(set(_interval(answer))) > 1:
        raise _Ruling("unproven", f"{_describe(_interval(answer))}; limit: {answer['stopped_by']}")
    return answer


def _oracle(trial: Trial) -> list[tuple[str, tuple[float, float]]]:
    if _is_tiny(trial):
        best = optimum(trial.data)
        return [("brute force", (NO_SOLUTION, NO_SOLUTION) if best is None else (best, best))]
    if trial.tier == "large":
        return []
    answer = ask("cp-sat", trial.data, OTHER_SECONDS, sys.executable)
    if fault := answer.get("detail") or invalidity(trial.data, answer):
        raise _Ruling("oracle failure", fault)
    return [("CP-SAT", _interval(answer))]


def _twin(trial: Trial) -> Trial:
    """A trial that must have the same optimum."""
    if trial.invariant == "other seed":
        return replace(trial, seed=trial.seed + 1)
    changes = {
        "shuffle": edits.shuffled,
        "scale": edits.scaled,
        "useless item": edits.with_useless_item,
    }
    if trial.invariant in changes:
        return replace(trial, data=changes[trial.invariant](trial.data, Random(trial.seed)))
    return trial


def _check_repeat(trial: Trial, first: Answer, second: Answer) -> None:
    stopped = first["stopped_by"] or second["stopped_by"]
    if trial.invariant == "same seed" and not stopped and first["knapsacks"] != second["knapsacks"]:
        raise _Ruling("not repeatable", f"{first['knapsacks']}, then {second['knapsacks']}")


def _interval(answer: Answer) -> tuple[float, float]:
    """Where an answer says that the optimum lies."""
    if answer["status"] == "infeasible":
        return NO_SOLUTION, NO_SOLUTION
    objective, bound = answer.get("objective"), answer.get("bound")
    return NO_SOLUTION if objective is None else objective, math.inf if bound is None else bound


def _compare(
    trial: Trial, own: tuple[float, float], others: dict[str, tuple[float, float]]
) -> Verdict:
    claims = {trial.method: own, **others}
    if max(lower for lower, _ in claims.values()) > min(upper for _, upper in claims.values()):
        said = "; ".join(f"{who}: {_describe(claim)}" for who, claim in claims.items())
        return Verdict("contradiction", said)
    if all(lower == upper for lower, upper in claims.values()):
        return Verdict("agreed")
    return Verdict("unconfirmed" if own[0] == own[1] else "open")


def _describe(interval: tuple[float, float]) -> str:
    lower, upper = interval
    if upper == NO_SOLUTION:
        return "infeasible"
    return f"optimum {lower}" if lower == upper else f"between {lower} and {upper}"
