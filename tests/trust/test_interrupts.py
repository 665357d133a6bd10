import json
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing

import numpy as np
import pytest
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, quicksum

import bpmkp
from bpmkp.common.signals import handling
from bpmkp.lp.guarded import guarded_model
from bpmkp.search.deadline import Deadline, Stopped
from tests.trust.cases import branching_instance

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses signals")


@pytest.fixture(autouse=True)
def hear_ctrl_c():
    """A shell's background jobs ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize("method", ["auto", "bp-mkp", "compact", "aslan", "mulknap"])
def test_ctrl_c_ends_the_command_with_the_best_so_far(tmp_path, method):
    instance = bpmkp.generate(
        "fk", items=150, knapsacks=40, correlation="strong", largest_weight=10**6, seed=1
    )
    path = tmp_path / "hard.json"
    keys = ("profits", "weights", "capacities")
    path.write_text(json.dumps({key: getattr(instance, key).tolist() for key in keys}))
    line = f"-m bpmkp solve {path} --method {method} --json --verbose --time-limit 60"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *line.split()], **pipes) as process:
        next(line for line in process.stderr if "bound" in line)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    answer = json.loads(output)
    assert (process.returncode, answer["stopped_by"]) == (130, "interrupt")
    assert bpmkp.verify(instance, answer["knapsacks"]) == answer["objective"] < answer["bound"]
    assert "Traceback" not in errors


def test_a_second_ctrl_c_raises():
    class Impatient(bpmkp.Brancher):
        def choose(self, candidates):
            signal.raise_signal(signal.SIGINT)
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        bpmkp.solve(branching_instance(), brancher=Impatient(), shortcuts=False)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_a_command_breaks_off_an_lp(number):
    rng, size, deadline = np.random.default_rng(0), 3000, Deadline()
    sender = threading.Timer(0.2, os.kill, (os.getpid(), number))

    class Start(Eventhdlr):
        def eventinit(self):
            self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

        def eventexec(self, event):
            sender.start()

    with (
        handling(signal.SIGINT, signal.SIGTERM),
        deadline.catching_interrupts(),
        guarded_model(deadline, poll=False) as model,
    ):
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.includeEventhdlr(Start(), "start", "")
        x = [model.addVar(obj=-rng.uniform(1, 1.1)) for _ in range(size)]
        for _ in range(size):
            model.addCons(quicksum(rng.random() * x[j] for j in rng.choice(size, 12)) <= 1)
        with pytest.raises(Stopped):
            model.optimize()
        assert model.getStatus() == "userinterrupt"
        assert model.getNSols() == 0


def test_the_wake_up_socket_of_an_event_loop_is_kept():
    class Signalling(bpmkp.Brancher):
        def choose(self, candidates):
            signal.raise_signal(signal.SIGINT)
            return candidates[0]

    reader, writer = socket.socketpair()
    with closing(reader), closing(writer):
        reader.setblocking(False)
        writer.setblocking(False)
        signal.set_wakeup_fd(writer.fileno())
        try:
            result = bpmkp.solve(branching_instance(), brancher=Signalling(), shortcuts=False)
        finally:
            assert signal.set_wakeup_fd(-1) == writer.fileno()
        assert list(reader.recv(8)) == [signal.SIGINT]
    assert result.stopped_by == "interrupt"
