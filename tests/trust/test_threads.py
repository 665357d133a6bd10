import copy
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bpmkp
from bpmkp.methods import NAMES
from examples.restrictions import Restricted
from tests.trust.cases import branching_instance, cases


def answer(job):
    instance, options = job
    result = bpmkp.solve(instance, seed=7, **options)
    return result.status, result.knapsacks, result.bound, result.stats


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_seed_gives_the_same_packing_alone_and_in_several_threads_at_once(shortcuts):
    jobs = [(each, {"method": name}) for name in NAMES for each, _ in cases(name, 2)]
    jobs += [
        (bpmkp.generate("fk", items=30, knapsacks=10, correlation=correlation, seed=0), {})
        for correlation in ("uncorrelated", "weak", "strong")
    ]
    jobs = [(instance, options | {"shortcuts": shortcuts}) for instance, options in jobs]
    with ThreadPoolExecutor(4) as threads:
        together = threads.map(answer, jobs)
        alone = list(map(answer, jobs))
        assert list(together) == alone


def test_a_handler_of_the_host_is_left_in_place():
    seen = set()
    before = signal.signal(signal.SIGINT, print)
    try:
        instance, _ = cases("auto", 1)[0]
        bpmkp.solve(instance, progress=lambda _: seen.add(signal.getsignal(signal.SIGINT)))
    finally:
        seen.add(signal.signal(signal.SIGINT, before))
    assert seen == {print}


class First(bpmkp.Brancher):
    def choose(self, candidates):
        return candidates[0]


def test_threads_may_share_their_plugins():
    barred = np.random.default_rng(0).random((14, 4)) < 0.3
    options = {"pricer": Restricted(barred), "brancher": First(), "shortcuts": False}
    jobs = [(bpmkp.generate("fk", items=14, knapsacks=4, seed=seed), options) for seed in range(8)]
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(answer, jobs))
    assert together == list(map(answer, jobs))


def test_a_callback_may_solve_with_the_plugins_of_the_solve_that_called_it():
    instance, inner = branching_instance(), []

    class Nesting(First):
        def choose(self, candidates):
            if not inner:
                inner.append(self.node)
                inner.append(bpmkp.solve(instance, brancher=self, shortcuts=False).objective)
                assert self.node is inner[0]
            return candidates[0]

    outer = bpmkp.solve(instance, brancher=Nesting(), shortcuts=False)
    assert outer.objective == inner[1] == bpmkp.solve(instance).objective


@pytest.mark.parametrize("base", [bpmkp.Pricer, bpmkp.Brancher, bpmkp.Heuristic])
def test_a_copy_of_a_plugin_has_all_its_attributes(base):
    class Slotted(base):
        __slots__ = ("slot",)

    plugin = Slotted()
    plugin.slot, plugin.other = [1], [2]
    twin = copy.copy(plugin)
    assert twin is not plugin and twin.slot is plugin.slot and twin.other is plugin.other
