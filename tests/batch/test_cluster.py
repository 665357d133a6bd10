import json
import logging
import os
import socket
import subprocess
import sys

import pytest

import bpmkp
from bpmkp.batch import run_batch
from tests.batch.plugins import INSTANCE, Donor, Idler
from tests.batch.tasks import act, eventually, has_ended

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path, pytestconfig):
    """A real scheduler and two workers on loopback: the address, and the processes.

    The second worker goes by a host name, as one in a container would.
    """
    processes = []

    def start(*arguments):
        loopback = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        paths = {"PYTHONPATH": str(pytestconfig.rootpath), "TMPDIR": str(tmp_path)}
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        processes.append(
            subprocess.Popen(
                command, cwd=tmp_path, env=os.environ | paths, stderr=subprocess.DEVNULL
            )
        )

    try:
        file = tmp_path / "scheduler.json"
        start("scheduler", "--host", "127.0.0.1", "--port", "0", "--scheduler-file", file)
        assert eventually(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        worker = ["worker", address, "--nthreads", "1", "--no-nanny"]
        start(*worker, "--host", "127.0.0.1")
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        listening, named = f"tcp://127.0.0.1:{port}", f"tcp://localhost:{port}"
        start(*worker, "--listen-address", listening, "--contact-address", named)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_survives_a_lost_worker_and_drops_what_is_abandoned(cluster, tmp_path):
    address, (scheduler, worker, _) = cluster
    # The last task runs until its worker has asked the scheduler whether it is still wanted.
    tasks = [0.05 + index / 1000 for index in range(16)] + [1.0]
    outcomes = []
    for outcome in run_batch(act, [*tasks, "crash"], scheduler=address):
        outcomes.append(outcome)
        if len(outcomes) == 4:
            worker.kill()
    *values, (_, failure) = sorted(outcomes)
    assert values == list(enumerate(tasks))
    assert failure.reason == "crash"

    started = tmp_path / "pid"

    def abandoned():
        yield started
        assert eventually(started.exists)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(run_batch(act, abandoned(), scheduler=address))
    assert eventually(lambda: has_ended(int(started.read_text())))

    with pytest.raises(bpmkp.InputError, match="was lost"):
        for _ in run_batch(act, tasks, scheduler=address):
            scheduler.kill()


def test_a_cluster_proves_one_instance_though_a_worker_is_killed(
    cluster, tmp_path, caplog, monkeypatch
):
    address, (scheduler, worker, _) = cluster
    best = bpmkp.solve(INSTANCE).objective

    class Gated(Idler):
        def in_worker(self):
            self.wait((self.folder / "go").exists)

    def kill_one(_):
        if len(gated.workers) == 2 and worker.poll() is None:
            worker.kill()
            worker.wait()
            assert eventually(lambda: any(map(has_ended, gated.workers)))
            (tmp_path / "go").touch()

    gated = Gated(tmp_path)
    result = bpmkp.solve(INSTANCE, heuristics=gated, scheduler=address, progress=kill_one)
    assert (result.status, result.objective, result.stopped_by) == ("optimal", best, None)
    assert worker.poll() is not None
    assert eventually(lambda: gated.have_ended)

    def interrupt(state):
        if state.objective:
            donor.deadline.stop("interrupt")

    donor = Donor(tmp_path)
    result = bpmkp.solve(INSTANCE, heuristics=donor, scheduler=address, progress=interrupt)
    assert (result.stopped_by, result.knapsacks[0]) == ("interrupt", [0])
    assert eventually(lambda: donor.have_ended)

    class Deserted(Donor):
        def run(self, search):
            if os.getpid() != self.caller:
                super().run(search)
            self.wait((self.folder / "alone").exists)

    def kill_scheduler(state):
        if state.objective:
            scheduler.kill()
        if any("its workers" in str(each.message) for each in recorder):
            (tmp_path / "alone").touch()

    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    with pytest.warns(RuntimeWarning, match="the solve went on without") as recorder:
        options = {"heuristics": Deserted(tmp_path), "progress": kill_scheduler}
        result = bpmkp.solve(INSTANCE, scheduler=address, **options)
    assert (result.status, result.objective) == ("optimal", best)
    assert "Traceback" not in caplog.text
    assert eventually(lambda: donor.have_ended)


def test_a_silent_address_is_refused_in_one_line(monkeypatch):
    monkeypatch.setattr("bpmkp.batch.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(bpmkp.InputError, match="no Dask scheduler answers"):
            list(run_batch(act, [1], scheduler=address))
        with pytest.raises(bpmkp.InputError, match="no Dask scheduler answers"):
            bpmkp.solve(INSTANCE, scheduler=address)
