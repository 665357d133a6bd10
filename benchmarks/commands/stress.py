"""Hold every method to brute force, CP-SAT, invariants and the clock; save what fails."""

import argparse
import json
import sys
from collections import Counter
from contextlib import closing
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

from tqdm import tqdm

import bpmkp
from bpmkp.batch import Failure, run_batch
from bpmkp.methods import NAMES

from ..arguments import add_workers, count, seconds
from ..stress.judge import TINY_SECONDS, judge
from ..stress.shrink import shrink
from ..stress.trial import TIERS, TOPICS, Trial, draw_trial
from ..stress.verdict import FAULTLESS, Verdict
from ..tables import markdown

TRIALS = {"small": 20_000, "medium": 1000, "large": 200, "stalls": 2000}
SAVED_OF_A_KIND = 3  # for one method; more are most often the same fault again
HANG_SECONDS = 3 * TINY_SECONDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=count, default=0, metavar="S")
    for tier, oracle in TIERS.items():
        add(f"--{tier}", type=count, metavar="N", help=f"trials against {oracle} ({TRIALS[tier]})")
    add("--method", nargs="+", choices=NAMES, default=NAMES, metavar="NAME", help="only these")
    add("--output", type=Path, default=Path("results/stress"), metavar="FOLDER", help="for faults")
    add("--shrink-seconds", type=seconds, default=20, metavar="S", help="for each fault (20)")
    add("--replay", type=Path, nargs="+", metavar="FILE", help="run saved trials instead")
    add_workers(parser)


def main(arguments: argparse.Namespace) -> int:
    if arguments.replay:
        return _replay(arguments.replay)
    plan = _plan(arguments)
    running: dict[int, Trial] = {}

    def trial_at(index: int) -> Trial:
        running[index] = draw_trial(arguments.seed, *plan[index], tuple(arguments.method))
        return running[index]

    batch = run_batch(
        judge,
        map(trial_at, range(len(plan))),
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        hang_seconds=HANG_SECONDS,
    )
    tally: Counter[tuple[str, str, str]] = Counter()
    agreed: Counter[tuple[str, str]] = Counter()
    faults: Counter[tuple[str, str]] = Counter()
    try:
        with closing(batch):
            for index, outcome in tqdm(batch, total=len(plan), disable=None, leave=False):
                trial, verdict = running.pop(index), _verdict(outcome)
                tally[trial.tier, trial.method, "fault" if verdict.is_fault else verdict.kind] += 1
                agreed.update((trial.tier, t) for t in trial.topics if verdict.kind == "agreed")
                if verdict.is_fault:
                    faults[trial.method, verdict.kind] += 1
                    if (
                        faults[trial.method, verdict.kind] <= SAVED_OF_A_KIND
                        or verdict.kind == "stall"
                    ):
                        name = f"{arguments.seed}-{trial.tier}-{plan[index][1]}.json"
                        _save(trial, verdict, arguments.output / name, arguments.shrink_seconds)
    finally:
        print(_topics_table(agreed), _table(tally), sep="\n\n")
    return 1 if faults else 0


def _plan(arguments: argparse.Namespace) -> list[tuple[str, int]]:
    """Each trial's tier and number. Naming any tier leaves the others out."""
    given = {tier: trials for tier in TIERS if (trials := getattr(arguments, tier)) is not None}
    counts = given or TRIALS
    if not any(counts.values()):
        raise bpmkp.InputError("there is no trial to run; give a tier a number above 0")
    for tier in ("medium", "stalls"):
        if counts.get(tier) and not find_spec("ortools"):
            raise bpmkp.InputError(f"--{tier} needs OR-Tools: pip install ortools")
    return [(tier, number) for tier in counts for number in range(counts[tier])]


def _verdict(outcome: Verdict | Failure) -> Verdict:
    return Verdict(outcome.reason, outcome.detail) if isinstance(outcome, Failure) else outcome


class _Bench:
    """Judges one trial at a time in a worker process, since a faulty trial may crash or hang."""

    def __init__(self) -> None:
        self._trials: list[Trial] = []
        self._batch = run_batch(judge, iter(self._trials.pop, None), hang_seconds=HANG_SECONDS)
        self.close = self._batch.close

    def judge(self, trial: Trial) -> Verdict:
        self._trials.append(trial)
        return _verdict(next(self._batch)[1])


def _save(trial: Trial, verdict: Verdict, path: Path, shrink_seconds: float) -> None:
    small, last = trial, verdict
    if verdict.kind != "stall":  # each step would take seconds, and end at the floor
        with closing(_Bench()) as bench:
            small, last = shrink(trial, verdict, bench.judge, shrink_seconds)
    path.parent.mkdir(parents=True, exist_ok=True)
    saved = {"verdict": asdict(last), "trial": asdict(small), "original": asdict(trial)}
    path.write_text(json.dumps(saved) + "\n")
    topics = ", ".join(small.topics) or "no further key"
    fault = f"FAULT {path}: {small.method} with {topics}: {last.kind}: {last.detail}"
    tqdm.write(fault, file=sys.stderr)


def _replay(paths: list[Path]) -> int:
    verdicts = []
    with closing(_Bench()) as bench:
        for path in paths:
            try:
                trial = Trial.from_json(json.loads(path.read_text())["trial"])
            except (ValueError, KeyError, TypeError):
                raise bpmkp.InputError(f"{path} is no trial saved by this command") from None
            verdicts.append(bench.judge(trial))
            print(f"{path}: {verdicts[-1].kind} {verdicts[-1].detail}".strip())
    return 1 if any(verdict.is_fault for verdict in verdicts) else 0


def _topics_table(agreed: Counter[tuple[str, str]]) -> str:
    tiers = [tier for tier in TIERS if tier != "stalls"]
    rows = [[topic, *(agreed[tier, topic] for tier in tiers)] for topic in TOPICS]
    return markdown(["Agreed, with", *tiers], rows)


def _table(tally: Counter[tuple[str, str, str]]) -> str:
    kinds = (*FAULTLESS, "fault")
    rows = [
        [tier, method, *counts]
        for tier in TIERS
        for method in NAMES
        if any(counts := [tally[tier, method, kind] for kind in kinds])
    ]
    totals = [sum(n for key, n in tally.items() if key[2] == kind) for kind in kinds]
    return markdown(["Tier", "Method", *map(str.title, kinds)], [*rows, ["all", "all", *totals]])
