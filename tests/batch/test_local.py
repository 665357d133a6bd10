import itertools
import signal
import subprocess
import sys

import pytest

import bpmkp
from bpmkp.batch import Failure, run_batch
from tests.batch.tasks import act, eventually, has_ended

PARENT = """
import pathlib, signal, sys
from bpmkp.batch import run_batch
from tests.batch.tasks import act
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    for outcome in run_batch(act, [pathlib.Path(sys.argv[1]), "never started"]):
        print(outcome)
except KeyboardInterrupt:
    print("interrupted")
"""


def test_each_failure_is_one_outcome_and_the_batch_goes_on():
    tasks = ["crash", 1, "hang", "memory", "error", "threads"]
    outcomes = dict(run_batch(act, tasks, jobs=2, hang_seconds=1.5, memory_limit=2**30))
    assert [outcomes[index].reason for index in (0, 2, 3)] == ["crash", "hang", "memory"]
    assert outcomes[4] == Failure("error", "ValueError: two lines")
    assert (outcomes[1], outcomes[5]) == (1, "1")


def test_one_process_serves_lazily_drawn_tasks_and_ends_with_the_batch():
    drawn = itertools.count()
    batch = run_batch(act, ("pid" for _ in drawn))
    (pid,) = {pid for _, pid in itertools.islice(batch, 5)}
    batch.close()
    assert next(drawn) == 5
    assert has_ended(pid)


def test_instances_and_results_travel_whole():
    instance = bpmkp.Instance([3, 4], [0.1, 0.2], [0.3])
    ((_, back),) = run_batch(act, [instance])
    assert bpmkp.verify(back, [[0, 1]]) == 7


@pytest.mark.parametrize(
    ("sent", "printed"),
    [(signal.SIGINT, "(0, 'best so far')\ninterrupted\n"), (signal.SIGKILL, "")],
)
def test_a_stopped_parent_leaves_no_orphan(tmp_path, pytestconfig, sent, printed):
    started = tmp_path / "pid"
    command = [sys.executable, "-c", PARENT, started]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=pytestconfig.rootpath
    ) as parent:
        assert eventually(started.exists)
        parent.send_signal(sent)
        assert parent.communicate() == (printed.encode(), b"")
    assert eventually(lambda: has_ended(int(started.read_text())))


@pytest.mark.parametrize("name", ["jobs", "hang_seconds", "memory_limit"])
def test_limits_of_zero_are_refused(name):
    with pytest.raises(bpmkp.InputError, match=name):
        run_batch(act, [], **{name: 0})


def test_workers_start_with_a_path_object_on_the_import_path(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert dict(run_batch(abs, [-1, -2], jobs=2)) == {0: 1, 1: 2}
