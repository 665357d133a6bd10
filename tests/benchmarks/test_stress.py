import json
from dataclasses import asdict, replace
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import bpmkp
from benchmarks.cli import main
from benchmarks.commands import stress
from benchmarks.data import Data, is_matrix
from benchmarks.stress import edits, stalls
from benchmarks.stress.instances import FEATURES, draw_data
from benchmarks.stress.judge import judge
from benchmarks.stress.keys import KEYS, with_keys
from benchmarks.stress.oracle import optimum
from benchmarks.stress.trial import TOPICS, Trial, draw_trial
from benchmarks.variant import plugins_for
from tests.brute_force import BruteForce

EXAMPLE = Data(
    [110, 150, 70, 80, 30, 5], [40, 60, 30, 40, 20, 5], [1] * 6, [False] * 6, [65, 85], [0, 0]
)
TRIAL = Trial("small", EXAMPLE, "mtm")
SOLVE = bpmkp.solve


def random_data(seed):
    rng = Random(seed)
    data = draw_data(rng, rng.randint(0, 6), rng.randint(0, 3), rng.sample(FEATURES, seed % 6))
    return with_keys(rng, data, rng.sample(list(KEYS), seed % 5))


def test_the_oracle_agrees_with_a_published_optimum_and_a_second_brute_force():
    assert optimum(EXAMPLE) == 345
    for data in map(random_data, range(200)):
        if not any(is_matrix(each["weights"]) for each in (data.resources or {}).values()):
            pricer, constraints = plugins_for(data).values()
            doors = data.rule and pricer.allows, data.penalty and pricer.penalty
            other = BruteForce(data.arguments(), *doors, data.cuts and constraints[0].cuts)
            assert optimum(data) == other.optimum()


@pytest.mark.parametrize("edit", [edits.shuffled, edits.scaled, edits.with_useless_item])
def test_the_invariants_hold_for_brute_force(edit):
    drawn = map(random_data, range(200))
    if edit is edits.with_useless_item:
        drawn = (replace(data, penalty=None, cuts=None) for data in drawn)
    pairs = [(data, edit(data, Random(1))) for data in drawn]
    assert sum(data != changed for data, changed in pairs) > 100
    assert all(optimum(data) == optimum(changed) for data, changed in pairs)


def test_a_quick_slice_finds_no_fault(tmp_path, capsys):
    pytest.importorskip("ortools")
    assert main(["stress", "--small", "200", "--medium", "3", "--output", str(tmp_path)]) == 0
    agreed = capsys.readouterr().out.splitlines()[-1].split("|")[3]
    assert int(agreed) > 100


def test_the_trials_of_each_tier_draw_every_topic():
    for tier in ("small", "medium"):
        drawn = {topic for number in range(200) for topic in draw_trial(0, tier, number).topics}
        assert drawn == set(TOPICS)


def test_a_frozen_trial_with_every_key_and_door_still_replays():
    saved = json.loads(Path(__file__).with_name("trial-1.json").read_text())
    trial = Trial.from_json(saved["trial"])
    later = {"spacings", "min_loads", "min_quantities", "classes", "conditions"}
    assert set(TOPICS) - set(trial.topics) == {"pack", "balance", *later}
    assert optimum(trial.problem) == 1_814_632_914 and judge(trial).kind == "agreed"


def test_a_run_of_no_trials_is_refused(capsys):
    assert main(["stress", "--small", "0"]) == 2
    assert "no trial to run" in capsys.readouterr().err


def test_a_trial_without_two_proofs_says_which_is_missing(monkeypatch):
    assert judge(replace(TRIAL, method="greedy")).kind == "open"
    monkeypatch.setattr("benchmarks.stress.judge.oracle_claim", lambda _: {"a peer": (300, 400)})
    assert judge(TRIAL).kind == "unconfirmed"


def forgets_the_last_item(instance, **options):
    profits = instance.profits.copy()
    profits[-1:] = 0
    return SOLVE(bpmkp.Instance(profits, instance.weights, instance.capacities), **options)


def altered(**changes):
    return lambda instance, **options: replace(SOLVE(instance, **options), **changes)


def raising(error):
    def solve(instance, **options):
        raise error

    return solve


@pytest.mark.parametrize(
    ("solve", "kind"),
    [
        (SOLVE, "agreed"),
        (altered(knapsacks=[[1], []], objective=150, bound=150), "contradiction"),
        (altered(status="infeasible", knapsacks=None, objective=None), "contradiction"),
        (altered(status="feasible", bound=346), "unproven"),
        (altered(objective=346, bound=346), "invalid answer"),
        (raising(IndexError()), "exception"),
        (raising(bpmkp.InputError("no")), "bad refusal"),
        (raising(bpmkp.InputError("the method 'mtm' cannot")), "refused"),
    ],
)
def test_the_judge_names_each_kind_of_fault(monkeypatch, solve, kind):
    monkeypatch.setattr(bpmkp, "solve", solve)
    assert judge(TRIAL).kind == kind


def test_a_seed_that_does_not_fix_the_packing_is_a_fault(monkeypatch):
    solves = iter([altered(knapsacks=[[0], []]), altered(knapsacks=[[], [0]])])
    monkeypatch.setattr(bpmkp, "solve", lambda *args, **options: next(solves)(*args, **options))
    data = Data([1], [1], [1], [False], [1, 1], [0, 0])
    assert judge(replace(TRIAL, data=data, invariant="same seed")).kind == "not repeatable"


def test_a_fault_is_shrunk_saved_and_replayed(tmp_path, monkeypatch):
    def in_this_process(function, tasks, **_):
        yield from enumerate(map(function, tasks))

    with monkeypatch.context() as patch:
        patch.setattr(stress, "run_batch", in_this_process)
        patch.setattr(stress, "draw_trial", lambda *_: replace(TRIAL, weight_decimals=1))
        patch.setattr(bpmkp, "solve", forgets_the_last_item)
        assert main(["stress", "--small", "1", "--output", str(tmp_path)]) == 1
        (path,) = tmp_path.iterdir()
        assert main(["stress", "--replay", str(path)]) == 1
    smallest = replace(TRIAL, data=Data([1], [0], [1], [False], [0], [0]))
    assert json.loads(path.read_text())["trial"] == asdict(smallest)
    assert main(["stress", "--replay", str(path)]) == 0


@pytest.mark.parametrize(
    ("seconds", "kind"),
    [
        ({"auto": 0.9, "compact": 0.001}, "unconfirmed"),
        ({"auto": 1.1, "compact": 0.1}, "stall"),
        ({"auto": 2.1, "compact": 0.2}, "stall"),
        ({"auto": 1.9, "compact": 0.2}, "agreed"),
        ({"auto": 9}, "open"),
    ],
)
def test_a_stall_is_past_the_floor_and_ten_times_a_rival(monkeypatch, seconds, kind):
    clock = SimpleNamespace(now=0)

    def slow(instance, *, method, progress, **options):
        clock.now += seconds.get(method, 9)
        progress(None)
        return SOLVE(instance, **options)

    monkeypatch.setattr(bpmkp, "solve", slow)
    monkeypatch.setattr(stalls, "warm_up", lambda _: None)
    monkeypatch.setattr(stalls, "time", SimpleNamespace(process_time=lambda: clock.now))
    monkeypatch.setattr(stalls, "cp_sat_answer", lambda *_: {"status": "unknown"})
    assert judge(Trial("stalls", EXAMPLE)).kind == kind


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        ({}, "agreed"),
        ({"knapsacks": [[0, 1], [2]], "share": 0.5}, "not balanced"),
        ({"share": 0.3}, "invalid answer"),
        ({"share_proven": False}, "unproven"),
    ],
)
def test_a_share_that_is_not_the_least_is_a_fault(monkeypatch, claim, kind):
    monkeypatch.setattr(bpmkp, "solve", altered(**claim))
    data = Data([1] * 3, [3, 2, 2], [1] * 3, [False] * 3, [10, 10], [0, 0])
    assert judge(Trial("small", data, balance=True)).kind == kind


def test_pack_is_held_to_the_fewest_knapsacks_whatever_the_profits(monkeypatch):
    data = Data([-1, 9], [3, 2], [1, 1], [False] * 2, [5], [0], counts=[None])
    trial = Trial("small", data, command="pack", profit_decimals=1)
    assert judge(trial).kind == "agreed"
    wasteful = {"knapsacks": [[0], [1]], "types": [0, 0], "objective": -2, "bound": -2}
    pack = bpmkp.pack
    monkeypatch.setattr(bpmkp, "pack", lambda *a, **k: replace(pack(*a, **k), **wasteful))
    assert judge(trial).kind == "contradiction"
