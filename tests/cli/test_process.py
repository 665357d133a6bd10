"""What shows only in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

COMMAND = [sys.executable, "-m", "bpmkp"]
HARD = "generate fk --items 90 --knapsacks 30 --correlation strong --output hard.txt"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses signals and terminals")


def start(line, **streams):
    def hear_ctrl_c():  # a shell's background jobs ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen([*COMMAND, *line.split()], preexec_fn=hear_ctrl_c, text=True, **streams)


def test_a_dash_reads_standard_input(bpmkp):
    command = [*COMMAND, "solve", "-", "--json"]
    done = subprocess.run(command, input="1\n2\n5\n4 7\n3 2", capture_output=True, text=True)
    assert json.loads(done.stdout)["objective"] == 7


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_so_far(bpmkp):
    import pty
    import termios

    bpmkp(HARD)
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    line = "solve hard.txt a.txt --method hung-fisk --json --time-limit 60"
    with start(line, stdout=PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"nodes" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    os.close(ours)
    assert b"best" in shown and b"bound" in shown and b"gap" in shown
    assert (process.returncode, answer["stopped_by"]) == (130, "interrupt")
    assert answer["status"] == "feasible"


def test_a_closed_pipe_is_silent_and_the_plan_is_still_written(bpmkp):
    reader, writer = os.pipe()
    os.close(reader)
    with start("solve a.txt --output plan.json", stdout=writer, stderr=PIPE) as process:
        os.close(writer)
        assert process.stderr.read() == ""
    assert process.returncode == 141
    assert json.loads(Path("plan.json").read_text())["objective"] == 345
