"""Running a trial, and finding fault with the answer. This runs in a worker process."""

import traceback
from dataclasses import replace
from random import Random

from bpmkp.methods import method_named

from .answers import is_tiny, oracle_claim, solver_answer
from .balance import confirm_balance
from .edits import EDITS
from .stalls import judge_stall
from .trial import Trial
from .verdict import Answer, Ruling, Verdict, compare, describe, interval, is_proof

TINY_SECONDS = 20  # an exact method must prove a tiny instance within this
MEDIUM_SECONDS = 1
LARGE_SECONDS = 3


def judge(trial: Trial) -> Verdict:
    try:
        return judge_stall(trial) if trial.tier == "stalls" else _judge_answer(trial)
    except Ruling as ruling:
        return Verdict(*ruling.args)
    except Exception:
        return Verdict("exception", traceback.format_exc(limit=-4))


def _judge_answer(trial: Trial) -> Verdict:
    answer = _solve(trial)
    has_oracle = trial.tier != "large" or is_tiny(trial.data)
    others = oracle_claim(trial.problem) if has_oracle else {}
    if trial.invariant:
        twin = _solve(_twin(trial))
        _check_repeat(trial, answer, twin)
        others[f"the invariant {trial.invariant!r}"] = interval(twin)
    verdict = compare(trial.method, interval(answer), others)
    balanced = trial.balance and answer["knapsacks"] is not None and not verdict.is_fault
    if balanced and not confirm_balance(trial.problem, answer) and verdict.kind == "agreed":
        return Verdict("unconfirmed" if answer["share_proven"] else "open")
    return verdict


def _solve(trial: Trial) -> Answer:
    """The solver's answer, with a proof wherever it owes one."""
    tiny = is_tiny(trial.data)
    seconds = TINY_SECONDS if tiny else LARGE_SECONDS if trial.tier == "large" else MEDIUM_SECONDS
    answer = solver_answer(trial, time_limit=seconds)
    if method_named(trial.method).exact and (tiny or answer["stopped_by"] is None):
        limit = f"limit: {answer['stopped_by']}"
        if not is_proof(interval(answer)):
            raise Ruling("unproven", f"{describe(interval(answer))}; {limit}")
        if trial.balance and answer["knapsacks"] is not None and not answer["share_proven"]:
            raise Ruling("unproven", f"the share {answer['share']}; {limit}")
    return answer


def _twin(trial: Trial) -> Trial:
    """A trial that must have the same optimum."""
    if trial.invariant == "other seed":
        return replace(trial, seed=trial.seed + 1)
    if trial.invariant in EDITS:
        return replace(trial, data=EDITS[trial.invariant](trial.data, Random(trial.seed)))
    return trial


def _check_repeat(trial: Trial, first: Answer, second: Answer) -> None:
    stopped = first["stopped_by"] or second["stopped_by"]
    plans = [(answer["knapsacks"], answer["types"]) for answer in (first, second)]
    if trial.invariant == "same seed" and not stopped and plans[0] != plans[1]:
        raise Ruling("not repeatable", f"{plans[0]}, then {plans[1]}")
