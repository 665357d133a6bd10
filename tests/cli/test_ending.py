"""A command ends cleanly whenever a signal comes, and whichever disk is full."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from bpmkp import Instance, solve

HARD = "generate fk --items 90 --knapsacks 30 --correlation strong --output hard.txt"
WITHOUT_END = "--method hung-fisk --json --verbose --time-limit 60"
each_signal = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=str)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses signals and limits")


@pytest.fixture(autouse=True)
def hear_ctrl_c():
    """A shell's background jobs ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def start(line, before="", *, unbuffered="", **streams):
    """Start a command in a process of its own, after some lines of Python."""
    program = f"import signal, sys\nfrom bpmkp.cli import main\n{before}\nsys.exit(main())"
    return subprocess.Popen(
        [sys.executable, "-B", "-c", program, *line.split()],
        text=True,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        **{"stdout": PIPE, "stderr": PIPE} | streams,
    )


def ending(process):
    output, errors = process.communicate()
    return process.returncode, output, errors


def signal_before(monkeypatch, step, *numbers):
    """Let the signals come whenever the function of this name is called."""
    module, _, name = step.rpartition(".")
    function = getattr(__import__(module, fromlist=[name]), name)

    def signalled(*arguments, **keywords):
        for number in numbers:
            signal.raise_signal(number)
        return function(*arguments, **keywords)

    monkeypatch.setattr(step, signalled)


def written():
    return sorted(set(os.listdir()) - {"a.txt"})


@pytest.mark.parametrize(
    ("number", "module"),
    [(signal.SIGINT, "argparse"), (signal.SIGINT, "numpy"), (signal.SIGTERM, "numpy")],
)
def test_a_signal_during_the_imports_prints_no_traceback(bpmkp, number, module):
    hook = f"""
def hook(event, arguments):
    if event == "import" and arguments[0] == "{module}":
        signal.raise_signal({number})
sys.addaudithook(hook)"""
    status, output, errors = ending(start("solve a.txt", hook))
    assert (status, output) == (128 + number, "") and errors in ("", "bpmkp: interrupted\n")


@each_signal
@pytest.mark.parametrize("line", ["solve a.txt --output p.csv", "bounds a.txt", "verify a.txt p"])
def test_a_signal_while_reading_ends_the_command(bpmkp, monkeypatch, number, line):
    signal_before(monkeypatch, "bpmkp.cli.inputs.read_document", number)
    assert bpmkp(line) == (128 + number, "", "bpmkp: interrupted\n")
    assert written() == []


def test_an_interrupt_that_a_library_turns_into_another_error_is_still_one(bpmkp, monkeypatch):
    def importing(*_):
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise ImportError from None

    monkeypatch.setattr("bpmkp.cli.inputs.read_document", importing)
    assert bpmkp("solve a.txt") == (143, "", "bpmkp: interrupted\n")


@each_signal
@pytest.mark.parametrize("step", ["bpmkp.cli.job.Solved", "bpmkp.cli.solve.report", "os.replace"])
def test_a_signal_after_the_solve_waits_for_the_plan(bpmkp, monkeypatch, number, step):
    signal_before(monkeypatch, step, number)
    status, output, _ = bpmkp("solve a.txt --output plan.json")
    assert status == 128 + number and output.startswith("optimal: value 345")
    assert written() == ["plan.json"]
    assert json.loads(Path("plan.json").read_text())["objective"] == 345


@pytest.mark.parametrize(("number", "files"), [(signal.SIGINT, []), (signal.SIGTERM, ["p.xlsx"])])
def test_only_a_second_ctrl_c_gives_up_the_plan(bpmkp, monkeypatch, number, files):
    signal_before(monkeypatch, "os.replace", number, number)
    assert (bpmkp("solve a.txt --output p.xlsx")[0], written()) == (128 + number, files)


@each_signal
def test_no_further_file_is_started_after_a_signal(bpmkp, monkeypatch, number):
    signal_before(monkeypatch, "bpmkp.cli.solve.json_line", number)
    status, output, _ = bpmkp("solve a.txt a.txt --json")
    assert (status, json.loads(output)["objective"]) == (128 + number, 345)


def test_sigterm_prints_and_writes_the_best_plan_also_where_ctrl_c_is_ignored(bpmkp):
    bpmkp(HARD)
    in_background = "signal.signal(signal.SIGINT, signal.SIG_IGN)"
    process = start(f"solve hard.txt {WITHOUT_END} --output plan.csv", in_background)
    next(line for line in process.stderr if "best" in line and "none" not in line)
    process.terminate()
    status, output, _ = ending(process)
    answer = json.loads(output)
    assert (status, answer["stopped_by"]) == (143, "interrupt")
    assert bpmkp("verify hard.txt plan.csv")[1] == f"valid: value {answer['objective']}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_sigterm_to_all_processes_of_a_batch_keeps_the_plans_of_those_running(bpmkp):
    bpmkp(HARD)
    Path("other.txt").write_text(Path("hard.txt").read_text())
    process = start(f"solve hard.txt other.txt a.txt {WITHOUT_END} --jobs 2")
    running = set()
    while len(running) < 2:
        running.add(next(process.stderr).partition(":")[0])
    workers = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    for pid in [*map(int, workers), process.pid]:
        os.kill(pid, signal.SIGTERM)
    status, output, errors = ending(process)
    assert status == 143 and "Traceback" not in errors
    assert [json.loads(line)["stopped_by"] for line in output.splitlines()] == ["interrupt"] * 2


def test_a_signal_does_not_cut_an_answer_that_waits_for_its_reader(bpmkp):
    bins = {"weights": [1], "quantities": [10**5], "capacities": [1], "counts": [None]}
    Path("bins.json").write_text(json.dumps(bins))
    with start("pack bins.json --json", unbuffered="1") as process:
        first = process.stdout.read(1)
        process.terminate()
        assert len(json.loads(first + process.stdout.read())["knapsacks"]) == 10**5
    assert process.returncode == 143


@pytest.mark.parametrize("own", [signal.SIG_DFL, signal.default_int_handler])
def test_a_library_call_leaves_sigterm_to_its_program(own):
    seen = set()
    before = signal.signal(signal.SIGTERM, own)
    try:
        solve(
            Instance([7], [4], [5]), progress=lambda _: seen.add(signal.getsignal(signal.SIGTERM))
        )
    finally:
        signal.signal(signal.SIGTERM, before)
    assert seen == {own}


@pytest.mark.parametrize(
    ("name", "room"),
    [("p.csv", 50), ("p.json", 50), ("p.html", 50), ("p.xlsx", 0), ("p.xlsx", 500)],
)
def test_a_full_disk_is_one_line_and_keeps_the_answer_and_the_old_file(bpmkp, name, room):
    Path(name).write_text("old")
    full = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    status, output, errors = ending(start(f"solve a.txt --output {name}", full))
    assert status == 2 and output.startswith("optimal: value 345")
    assert errors.startswith(f"bpmkp: {name}: cannot be written: ") and errors.count("\n") == 1
    assert written() == [name] and Path(name).read_text() == "old"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
class TestFullStreams:
    @pytest.mark.parametrize("line", ["solve a.txt", "solve --help", "--version"])
    def test_standard_output_is_refused_in_one_line(self, bpmkp, line):
        with open("/dev/full", "w") as full:
            status, _, errors = ending(start(line, stdout=full))
        assert status == 2
        assert errors == "bpmkp: standard output cannot be written: No space left on device\n"

    def test_standard_error_does_not_spoil_the_answer(self, bpmkp):
        with open("/dev/full", "w") as full:
            status, output, _ = ending(start("solve a.txt --verbose", stderr=full))
        assert status == 0 and output.startswith("optimal: value 345")
