import os
import re
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice
from random import Random

import pytest

from benchmarks.checks import invalidity
from benchmarks.data import Data
from benchmarks.peers.client import Peer, ask
from benchmarks.peers.compact import Compact, Row
from benchmarks.peers.expansion import useful_counts
from benchmarks.stress.instances import FEATURES, draw_data
from benchmarks.stress.keys import KEYS, with_keys
from benchmarks.stress.oracle import optimum
from benchmarks.stress.spare import roomy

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


def modest_data(seed):
    """Small instances with any keys. With larger numbers, an LP's tolerances would decide."""
    rng = Random(seed)
    while True:
        data = draw_data(rng, 7, rng.randint(0, 3), rng.sample(FEATURES, rng.randint(0, 5)))
        data = with_keys(rng, data, rng.sample(list(KEYS), rng.choice([0, 1, 2, 2, 4])))
        if not re.search(r"\d{5}", str(data)):
            yield data


def assert_optimal(peer, python, data):
    answer = ask(peer, data, 60, python)
    assert invalidity(data, answer) is None
    assert answer["status"] in ("optimal", "infeasible")
    assert answer.get("objective") == optimum(data)
    return answer


@pytest.mark.parametrize(
    ("peer", "library"), [("cp-sat", "ortools"), ("scip", "pyscipopt"), ("highs", "highspy")]
)
def test_the_compact_model_agrees_with_brute_force(peer, library):
    if not find_spec(library):
        pytest.skip(f"needs {library}")
    answers = [assert_optimal(peer, sys.executable, data) for data in islice(modest_data(1), 80)]
    traced = [answer for answer in answers if answer["trace"] and "objective" in answer]
    assert len(traced) > 10
    assert all(answer["trace"][-1][1] <= answer["objective"] for answer in traced)


def test_listing_the_useful_counts_loses_no_optimum():
    fewer, rng = 0, Random(2)
    for data in islice((data for data in modest_data(2) if data.counts and any(data.costs)), 100):
        data = roomy(rng, replace(data, required=[True for _ in data.items]))
        counts = useful_counts(data)
        assert optimum(replace(data, counts=counts)) == optimum(data)
        fewer += any(counts[k] < min(data.count(k), sum(data.quantities)) for k in data.knapsacks)
    assert fewer > 10


def test_too_many_pairs_become_a_row_for_each_item(monkeypatch):
    pairs = [[0, 1], [0, 2], [0, 1, 2]]
    data = Data([1] * 3, [1] * 3, [1] * 3, [False] * 3, [3], [0], conflicts=pairs)
    assert Row([0, 1], [1, 1], 1) in Compact(data, 60).rows
    monkeypatch.setattr("benchmarks.peers.compact.MAX_CONFLICT_ROWS", 2)
    assert Compact(data, 60).rows[1:3] == [
        Row([0, 1, 2], [1, 1, 1], 1),
        Row([1, 2, 0], [1, 1, 2], 2),
    ]


def test_another_installation_is_not_hidden_by_the_checkout(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))  # as in a worker
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    [packages] = tmp_path.glob("lib/*/site-packages")
    (packages / "bpmkp.py").write_text("raise SystemExit('the other one')")
    answer = ask("other-bpmkp", next(modest_data(1)), 60, str(tmp_path / "bin" / "python"))
    assert answer["detail"] == "exit status 1: the other one"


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
