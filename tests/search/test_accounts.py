"""Accounts, switches and the limit on effort."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest

import bpmkp
from bpmkp.cli import main
from bpmkp.methods import NAMES
from bpmkp.methods.components import components
from bpmkp.search.deadline import Deadline
from bpmkp.search.scheduler import Scheduler
from tests.properties.checks import assert_exact
from tests.random_cases import mixed

ROOT = Path(__file__).parents[2]
HARD = bpmkp.generate("fk", items=60, knapsacks=20, correlation="weak", seed=3)
HARD_BY_TYPES = bpmkp.Instance(
    HARD.profits,
    HARD.weights,
    HARD.capacities,
    resources={"volume": {"weights": HARD.weights[::-1], "capacities": HARD.capacities}},
)


def test_a_component_is_not_charged_for_what_it_hands_on():
    deadline = Deadline()
    scheduler = Scheduler(deadline)

    def outer():
        deadline.spend(1)
        scheduler.run("inner", deadline.spend, 10)
        scheduler.credit(solution=True)
        deadline.spend(2)

    scheduler.run("outer", outer)
    efforts = {name: (it["effort"], it["solutions"]) for name, it in scheduler.accounts.items()}
    assert efforts == {"outer": (3, 1), "inner": (10, 0)} and scheduler.source == "outer"


@pytest.mark.parametrize("instance", [HARD, HARD_BY_TYPES])
def test_each_improvement_is_credited_to_the_component_that_progress_names(instance):
    states = []
    result = bpmkp.solve(instance, effort_limit=200, progress=states.append)
    better = [b.source for a, b in pairwise(states) if b.objective > a.objective]
    assert states[0].source is None and better
    found = {name: it["solutions"] for name, it in result.components.items() if it["solutions"]}
    assert found == {name: better.count(name) for name in better}
    assert sum(each["bounds"] for each in result.components.values()) > 0


def test_a_start_and_a_users_heuristic_have_accounts():
    class Second(bpmkp.Heuristic):
        def find(self, instance):
            return [[1]]

    instance = bpmkp.Instance([1, 2, 3], [1, 1, 1], [1])
    accounts = bpmkp.solve(instance, start=[[0]], heuristics=[Second()]).components
    assert accounts["start"]["solutions"] == accounts["Second"]["solutions"] == 1


@pytest.mark.parametrize("name", components())
def test_without_any_one_component_it_does_not_run_and_no_answer_is_wrong(name):
    for seed in range(4):
        case = mixed(seed, "tight", without=("allows", "best_pattern", "penalty", "cuts"))
        result = bpmkp.solve(case.instance, disable=[name])
        assert name not in result.components
        assert_exact(result, case.brute_force)


@pytest.mark.parametrize("instance", [HARD, HARD_BY_TYPES])
def test_with_everything_switched_off_the_solve_ends_without_a_proof(instance):
    result = bpmkp.solve(instance, disable=components())
    assert (result.status, result.objective, result.stopped_by) == ("feasible", 0, None)
    assert result.components.keys().isdisjoint(components())


@pytest.mark.parametrize(("given", "message"), [(["seive"], "did you mean 'sieve'"), (3, "3")])
def test_an_unknown_component_is_refused(given, message):
    with pytest.raises(bpmkp.InputError, match=message):
        bpmkp.solve(HARD, disable=given)


def answer(result):
    efforts = {name: each["effort"] for name, each in result.components.items()}
    return result.knapsacks, result.bound, result.stats, result.stopped_by, efforts


@pytest.mark.parametrize("instance", [HARD, HARD_BY_TYPES])
@pytest.mark.parametrize("limit", [0, 3, 20])
def test_an_effort_limit_gives_the_same_answer_in_every_run(instance, limit):
    first = bpmkp.solve(instance, effort_limit=limit, seed=5)
    again = bpmkp.solve(instance, effort_limit=limit, seed=5, progress=lambda _: None)
    assert first.stopped_by == "effort_limit" and answer(first) == answer(again)
    assert limit <= sum(each["effort"] for each in first.components.values()) <= limit + 10


@pytest.mark.parametrize("method", NAMES[:10])
def test_an_effort_limit_stops_every_method_that_searches(method):
    instance = bpmkp.generate("fk", items=90, knapsacks=30, correlation="strong", seed=1)
    result = bpmkp.solve(instance, method=method, effort_limit=15)
    assert result.stopped_by == "effort_limit" and result.objective > 0


def test_balancing_keeps_to_the_effort_limit_too():
    first, again = (bpmkp.solve(HARD, effort_limit=30, balance=True) for _ in range(2))
    assert first.share is not None and answer(first) == answer(again)
    assert sum(each["effort"] for each in first.components.values()) <= 40


def test_the_command_line_shows_the_accounts_and_takes_the_switches(capsys):
    line = ["solve", str(ROOT / "examples" / "demo.txt"), "--effort-limit", "5"]
    assert main([*line, "--stats", "--disable", "greedy", "--disable", "lifting"]) == 0
    text = capsys.readouterr().out
    assert "the effort limit was reached" in text
    assert re.search(r"^component +seconds +effort +solutions +bounds$", text, re.MULTILINE)
    assert re.search(r"^pooled-set ", text, re.MULTILINE) and "greedy" not in text
    assert main([*line, "--json", "--stats"]) == main([*line, "--json"]) == 0
    with_stats, without = map(json.loads, capsys.readouterr().out.splitlines())
    assert with_stats["components"]["lifting"].keys() == {
        "seconds",
        "effort",
        "solutions",
        "bounds",
    }
    assert "components" not in without and without["stopped_by"] == "effort_limit"
    assert main(["methods"]) == 0
    assert set(re.findall(r"^disable +(\S+)", capsys.readouterr().out, re.M)) == set(components())


def test_no_part_of_the_solver_claims_all_features():
    folders = ("bpmkp", "pricers", "branchers", "heuristics")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    claim = re.compile(r"\(Feature\)|in Feature\b(?!\.)|\*Feature\b(?!\.)")
    assert [path.name for path in sources if claim.search(path.read_text("utf-8"))] == []
