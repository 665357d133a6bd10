"""Finding small instances that `auto` takes far longer to prove than a rival does.

Nearly all are proven within the floor, and only the others cost the rivals' time. Time is CPU
time, so that a busy machine makes no stall.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import bpmkp
from bpmkp.methods import NAMES, method_named

from ..timing import warm_up
from .answers import cp_sat_answer, solver_answer
from .trial import Trial
from .verdict import Answer, Interval, Ruling, Verdict, compare, interval, is_proof

FLOOR_SECONDS = 1.0  # nobody minds waiting this long
FACTOR = 10
RIVAL_SECONDS = 0.3  # so a stall shows within FACTOR times this


class _OutOfTime(Exception):
    """Ends a solve from its progress function."""


def judge_stall(trial: Trial) -> Verdict:
    if _proof_within(trial, FLOOR_SECONDS):
        return Verdict("unconfirmed")
    proofs = []
    for proof in _rival_proofs(trial):
        proofs.append(proof)
        if FACTOR * proof[0] <= FLOOR_SECONDS:
            break
    if not proofs:
        return Verdict("open")
    seconds, rival, claim = min(proofs)
    allowed = max(FLOOR_SECONDS, FACTOR * seconds)
    if allowed > FLOOR_SECONDS and (own := _proof_within(trial, allowed)):
        return compare(trial.method, own[1], {rival: claim})
    return Verdict("stall", f"it is open after {allowed:.1f} s; {rival} needs {seconds:.3f} s")


def _rival_proofs(trial: Trial) -> Iterator[tuple[float, str, Interval]]:
    """The seconds, name and claim of each rival that proves the instance in its time."""
    answer: Answer = cp_sat_answer(trial.problem, RIVAL_SECONDS)
    if is_proof(interval(answer)):
        yield answer["cpu_seconds"], "CP-SAT", interval(answer)
    rivals = {
        name: replace(trial, method=name)
        for name in NAMES
        if name != trial.method and method_named(name).exact
    }
    rivals[f"{trial.method} without shortcuts"] = replace(trial, shortcuts=False)
    for name, rival in rivals.items():
        try:
            if proof := _proof_within(rival, RIVAL_SECONDS):
                yield proof[0], name, proof[1]
        except Ruling as ruling:
            if ruling.args[0] != "refused":
                raise Ruling(ruling.args[0], f"{name}: {ruling.args[1]}") from None


def _proof_within(trial: Trial, seconds: float) -> tuple[float, Interval] | None:
    """The CPU seconds and the claim of a solve that ends with a proof in that time."""
    warm_up(trial.method)
    start = time.process_time()

    def watch(_: bpmkp.Progress) -> None:
        if time.process_time() - start > seconds:
            raise _OutOfTime

    try:
        claim = interval(solver_answer(trial, progress=watch))
    except _OutOfTime:
        return None
    if not is_proof(claim):
        raise Ruling("unproven", "it ended with no proof, though it had no limit")
    return time.process_time() - start, claim
