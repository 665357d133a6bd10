"""Workers on one instance, in real processes on this machine."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import pytest

import bpmkp
from bpmkp.batch.sending import sendable
from bpmkp.cli import main
from bpmkp.methods.request import Request
from bpmkp.tree.plugin import plugin_class
from tests.batch.plugins import INSTANCE, Donor, Idler
from tests.batch.tasks import eventually

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses signals")

SCRIPT = """
import pathlib, signal, sys
import bpmkp
from tests.batch.plugins import INSTANCE, Donor

class OfTheScript(Donor):
    pass

def progress(state):
    if state.objective:
        print("found", flush=True)

signal.signal(signal.SIGINT, signal.default_int_handler)
donor = OfTheScript(pathlib.Path(sys.argv[1]))
result = bpmkp.solve(INSTANCE, jobs=2, heuristics=donor, progress=progress)
print(result.stopped_by, result.knapsacks, donor.have_ended)
"""


def test_a_workers_proof_under_a_rule_ends_the_callers_search(tmp_path):
    class Pairs(bpmkp.Pricer):
        def allows(self, knapsack, items):
            return len(items) <= 2

    pricer, idler = Pairs(), Idler(tmp_path)
    alone = bpmkp.solve(INSTANCE, pricer=pricer)
    result = bpmkp.solve(INSTANCE, pricer=pricer, heuristics=idler, jobs=2)
    assert (result.status, result.objective) == ("optimal", alone.objective)
    assert (result.stopped_by, result.stats["workers"]) == (None, 2)
    assert idler.have_ended


def test_pack_finishes_what_workers_have_proven(tmp_path):
    pieces = bpmkp.Instance(0, [5, 4, 3], [10], quantities=[1, 2, 3])
    idler = Idler(tmp_path)
    result = bpmkp.pack(pieces, unlimited=True, balance=True, heuristics=idler, jobs=2)
    assert (result.status, result.cost, result.stopped_by) == ("optimal", 3, None)
    assert (result.share, result.share_proven) == (0.8, True)


def test_a_killed_worker_leaves_its_solution_and_the_caller_finishes(tmp_path):
    class Killer(Donor):
        def run(self, search):
            if os.getpid() != self.caller:
                super().run(search)
            if not self.have_ended:
                self.wait(lambda: search.value > 0)
                os.kill(self.workers[0], signal.SIGKILL)
                self.wait(lambda: len(caught) > 0)
                assert search.value == INSTANCE.profits[0]

    caught = []
    with pytest.warns(RuntimeWarning, match="went on without a worker") as recorder:
        killer = Killer(tmp_path)
        result = bpmkp.solve(
            INSTANCE, heuristics=killer, jobs=2, progress=lambda _: caught.extend(recorder)
        )
    assert (result.status, result.objective) == ("optimal", bpmkp.solve(INSTANCE).objective)


def test_the_time_limit_does_not_wait_for_a_frozen_worker(tmp_path):
    class Freezer(Donor):
        def run(self, search):
            if os.getpid() == self.caller:
                self.wait(lambda: search.value > 0)
                os.kill(self.workers[0], signal.SIGSTOP)
                self.deadline.end = 0
            super().run(search)

    freezer = Freezer(tmp_path)
    result = bpmkp.solve(INSTANCE, heuristics=freezer, jobs=2, time_limit=600)
    assert (result.stopped_by, result.knapsacks[0]) == ("time_limit", [0])
    assert freezer.have_ended


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_ctrl_c_keeps_a_workers_solution_and_no_stop_leaves_a_process(tmp_path, pytestconfig, sent):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", SCRIPT, tmp_path]
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, **pipes) as caller:
        assert caller.stdout.readline() == "found\n"
        caller.send_signal(sent)
        out, err = caller.communicate()
    assert err == ""
    assert out.endswith("interrupt [[0], [], [], []] True\n") == (sent == signal.SIGINT)
    assert eventually(lambda: Idler(tmp_path).have_ended)


def test_an_easy_instance_starts_no_process(tmp_path, monkeypatch, capsys):
    monkeypatch.delattr(subprocess, "Popen")
    monkeypatch.setattr("bpmkp.search.deadline.Deadline.elapsed", 0.19)
    monkeypatch.setattr("bpmkp.search.deadline.TICK_SECONDS", 0)
    (tmp_path / "a.txt").write_text("2\n3\n5\n6\n4 7\n3 2\n5 4\n")
    assert main(["solve", str(tmp_path / "a.txt"), "--jobs", "4", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["objective"], answer["stats"]["workers"]) == (11, 1)


def test_a_plugin_that_cannot_be_sent_is_named():
    class Locked(bpmkp.Pricer):
        def __init__(self):
            self.lock = threading.Lock()

    with pytest.raises(bpmkp.InputError, match=r"Locked cannot be sent to a worker.*lock"):
        bpmkp.solve(INSTANCE, pricer=Locked(), heuristics="greedy", jobs=2)


def test_a_plugin_that_a_worker_cannot_load_is_named(tmp_path):
    class Homesick(Idler):
        def __setstate__(self, state):
            raise ImportError("no module named 'ours'")

    with pytest.raises(bpmkp.InputError, match=r"cannot load the plug-in Homesick.*'ours'"):
        bpmkp.solve(INSTANCE, heuristics=Homesick(tmp_path), jobs=2)


class Slotted(bpmkp.Pricer):
    __slots__ = ("most",)

    def allows(self, knapsack, items):
        return len(items) <= self.most


def test_a_used_plugin_travels_with_its_own_state_and_not_the_solves():
    pricer = Slotted()
    pricer.most, pricer.note = 2, "kept"
    bpmkp.solve(INSTANCE, pricer=pricer, shortcuts=False)
    twin = pickle.loads(sendable(Request(pricer=pricer))).pricer
    assert (twin.most, twin.note) == (2, "kept")
    assert not hasattr(twin, "instance")


def test_built_in_plugins_travel_after_a_solve_and_work_again():
    pricer, search = plugin_class("pricer", "table")(), plugin_class("heuristic", "local-search")()
    pieces = bpmkp.Instance(0, [6, 6, 6, 5, 3], [10], quantities=5, counts=[None])
    first = bpmkp.pack(pieces, pricer=pricer, heuristics=search, shortcuts=False)
    assert pricer._subproblem is not None and search._rounds is not None
    sent = pickle.loads(sendable(Request(pricer=pricer, heuristics=search)))
    again = bpmkp.pack(pieces, pricer=sent.pricer, heuristics=sent.heuristics, shortcuts=False)
    assert (again.status, again.cost) == ("optimal", first.cost)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"jobs": 0}, "at least 1"),
        ({"jobs": 1.5}, "whole number"),
        ({"jobs": None}, "whole number"),
        ({"scheduler": 8786}, "must be an address"),
        ({"jobs": 2, "method": "mtm"}, "'mtm' cannot use several workers"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bpmkp.InputError, match=message):
        bpmkp.solve(INSTANCE, **options)
