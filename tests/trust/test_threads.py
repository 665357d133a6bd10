import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import bpmkp
from bpmkp.methods import NAMES
from tests.trust.cases import cases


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
