import pytest

import bpmkp
from bpmkp.methods import NAMES, method_named
from bpmkp.plugins import Stage
from bpmkp.primal.top_up import top_up
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from tests.trust.cases import THOROUGHNESS, assert_proven, assert_true, cases, stops


@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize("method", NAMES)
def test_stopping_at_any_check_leaves_a_true_result(clock, method, shortcuts):
    for instance, best in cases(method, 4 * THOROUGHNESS):
        whole, *stopped = stops(clock, instance, 12, method=method, shortcuts=shortcuts)
        (assert_proven if method_named(method).exact else assert_true)(whole, instance, best)
        for result in stopped:
            assert_true(result, instance, best)
            assert result.stopped_by == "time_limit" or result.status == whole.status


@pytest.mark.parametrize("correlation", ["uncorrelated", "weak", "strong", "subset-sum"])
@pytest.mark.parametrize("seed", range(THOROUGHNESS))
def test_stopping_in_the_sieve_and_the_cover_leaves_a_true_result(clock, correlation, seed):
    instance = bpmkp.generate("fk", items=30, knapsacks=10, correlation=correlation, seed=seed)
    whole, *stopped = stops(clock, instance, 20)
    assert whole.status == "optimal"
    assert any(result.status == "feasible" for result in stopped)
    for result in stopped:
        assert_true(result, instance, whole.objective)


@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize("method", NAMES)
def test_a_method_that_had_the_time_for_the_greedy_is_stopped_with_a_solution(
    clock, method, shortcuts
):
    instance = bpmkp.generate("fk", items=3000, knapsacks=20, correlation="strong", seed=1)
    problem = Scaling.of(instance).problem
    greedy = problem.value(top_up(problem, problem.nothing, Deadline()))
    clock.checks, clock.last = 0, clock.checks + 7  # the greedy on types has more steps
    result = bpmkp.solve(instance, method=method, shortcuts=shortcuts)
    assert result.objective >= greedy > 0


def test_the_greedy_is_in_reserve_under_further_keys_too(monkeypatch):
    def stopped_at_once(search, options):
        search.deadline.stop("time_limit")
        search.deadline.check()

    method = method_named("compact")._replace(run=stopped_at_once)
    monkeypatch.setattr("bpmkp.methods.request.method_named", lambda name: method)
    instance = bpmkp.Instance([3, 2, 2], [1, 1, 1], [2], conflicts=[[0, 1]])
    result = bpmkp.solve(instance, method="compact")
    assert (result.objective, result.stopped_by) == (5, "time_limit")


def test_a_small_instance_that_is_stopped_before_its_greedy_still_gets_it():
    class Interrupting(Stage):
        def pack(self, problem, effort, seed, deadline):
            deadline.stop("interrupt")
            deadline.check()

    instance = bpmkp.generate("fk", items=100, knapsacks=10, seed=1)
    result = bpmkp.solve(instance, stages=[Interrupting()])
    assert result.stopped_by == "interrupt"
    assert result.objective == bpmkp.solve(instance, method="greedy").objective > 0
