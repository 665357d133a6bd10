import sys
from importlib.util import find_spec
from random import Random

import pytest

from benchmarks.checks import invalidity
from benchmarks.data import Data
from benchmarks.peers.client import Peer, ask
from benchmarks.stress.instances import FEATURES, draw_data
from benchmarks.stress.oracle import optimum

STAND_IN = """
import time
import numpy

def solve_multiple_knapsack(profits, weights, capacities, method):
    if len(profits) == 1:
        time.sleep(600)
    if len(profits) == 2:
        raise ValueError("too few items")
    if len(profits) == 4:
        raise RuntimeError("broken")
    return numpy.array([2, 0, 1])
"""


@pytest.mark.parametrize("peer", ["cp-sat", "scip", "highs"])
def test_the_compact_model_agrees_with_brute_force(peer):
    if peer == "cp-sat" and not find_spec("ortools"):
        pytest.skip("needs OR-Tools")
    rng, compared = Random(1), 0
    while compared < 40:
        data = draw_data(rng, 7, rng.randint(0, 3), rng.sample(FEATURES, rng.randint(0, 5)))
        volumes = (data.rule and data.rule.volumes) or []
        if max(data.weights + data.profits + volumes) < 10**4:  # beyond, LP tolerances decide
            answer = ask(peer, data, 60, sys.executable)
            assert invalidity(data, answer) is None
            assert answer["status"] in ("optimal", "infeasible")
            assert answer.get("objective") == optimum(data)
            compared += 1


def test_a_peer_without_a_time_limit_is_stopped_and_its_errors_are_told_apart(
    tmp_path, monkeypatch
):
    (tmp_path / "mknapsack.py").write_text(STAND_IN)
    monkeypatch.chdir(tmp_path)

    def plain(items):
        return Data([3] * items, [1] * items, [1] * items, [False] * items, [1, 1], [0, 0])

    peer = Peer("mknapsack-mtm", sys.executable)
    assert peer.ask(plain(3), 60)["knapsacks"] == [[2], [0]]
    assert peer.ask(plain(2), 60)["status"] == "refused"
    assert peer.ask(plain(1), 0.05)["stopped_by"] == "time_limit"
    crash = Peer("mknapsack-mtm", sys.executable).ask(plain(4), 60)
    assert crash == {"status": "crash", "detail": "exit status 1: RuntimeError: broken"}
