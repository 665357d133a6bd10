"""The released commands, flags and exit statuses."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

READING = "--capacities --knapsacks --format --column --sheet --decimal --totals --encoding"
FLAGS = {
    "solve": f"{READING} --time-limit --gap --output --plot --json --quiet --verbose --method "
    "--brancher --pricer --heuristic --seed --max-backtracks --jobs --scheduler",
    "verify": READING,
    "bounds": f"{READING} --json --time-limit",
    "generate fk": "--items --knapsacks --seed --correlation --largest-weight --json --output",
    "generate yamada-takeoka": "--delta",
    "generate aslan": "--profit-set",
    "": "--version",
}
NAMES = """auto bp-mkp yamada-takeoka aslan mulknap mtm martello-toth hung-fisk compact greedy mthm
fisk-hung extended-pisinger lp-rounding aggregate table highest lagrangian lowest patterns
pseudo-cost random ratio strategy-1 strategy-2 counted-greedy dive"""
PARCELS = "parcels.csv --knapsacks trucks.csv"


@pytest.mark.parametrize(("name", "flags"), FLAGS.items())
def test_a_command_has_its_flags(command, name, flags):
    status, output, _ = command(f"{name} --help")
    assert status == 0 and set(flags.split()) <= set(re.findall(r"--[a-z-]+", output))


def test_the_methods_and_plugins_are_listed(command):
    status, output, _ = command("methods")
    assert status == 0 and set(NAMES.split()) <= set(output.split())


def test_a_report_gives_the_status_and_the_value(command):
    status, output, _ = command(f"solve {PARCELS} --time-limit 600 --verbose")
    assert status == 0 and "optimal" in output and "9821" in output.replace(",", "")


@pytest.mark.parametrize(
    ("line", "objective"),
    [
        (PARCELS, 9821),
        ("parcels.csv --capacities 2800,1900,950", 10691),
        ("fk.txt --format dellamico --method mtm --max-backtracks 100000 --seed 2 --quiet", 3819),
        ("fk.txt --pricer table --brancher ratio --heuristic mthm --heuristic dive --gap 0", 3819),
    ],
)
def test_json_has_its_keys(command, line, objective):
    status, output, _ = command(f"solve {line} --json")
    answer, then = json.loads(output), json.loads(Path("line.json").read_text())
    assert set(then) <= set(answer) and set(then["stats"]) <= set(answer["stats"])
    assert (status, answer["status"], answer["instance"]) == (0, "optimal", line.split()[0])
    assert (answer["objective"], answer["bound"], answer["gap"]) == (objective, objective, 0)
    assert len(answer["knapsacks"]) == 3 and answer["stopped_by"] is None


def test_an_unusual_table_is_read_by_its_flags(command):
    Path("a.dat").write_bytes(
        "name;Masse;profit\nŁ;1,250;3\nb;2;4\nTotal;3,250;7\n".encode("cp1250")
    )
    flags = "--format csv --column weight=Masse --decimal comma --totals skip --encoding cp1250"
    assert json.loads(command(f"solve a.dat {flags} --capacities 3.25 --json")[1])["objective"] == 7


def test_standard_input_is_an_instance():
    line = [sys.executable, "-m", "bpmkp", "solve", "-", "--json"]
    output = subprocess.check_output(line, input=Path("fk.txt").read_bytes())
    assert json.loads(output)["objective"] == 3819


def test_several_files_are_answered_in_order_and_a_bad_one_sets_the_status(command):
    status, output, errors = command("solve aslan.json absent.txt fk.txt --json")
    assert [json.loads(line)["objective"] for line in output.splitlines()] == [397, 3819]
    assert status == 2 and "absent.txt" in errors


def test_an_infeasible_instance_and_a_broken_plan_exit_with_1(command):
    Path("a.json").write_text(
        '{"profits": [1, 1], "weights": [3, 3], "capacities": [4], "required": [true, true]}'
    )
    Path("b.json").write_text("[[0, 1]]")
    status, output, _ = command("solve a.json")
    assert status == 1 and "infeasible" in output
    assert command("verify a.json b.json")[0] == command("bounds a.json")[0] == 1


def test_bounds_are_printed_by_name(command):
    status, output, _ = command("bounds fk.txt --json --time-limit 600")
    assert status == 0 and {"linear", "surrogate", "l1", "l2"} <= set(json.loads(output))


@pytest.mark.parametrize(("path", "mark"), [("a.png", b"\x89PNG"), ("a.svg", b"<svg")])
def test_a_plan_is_drawn(command, path, mark):
    pytest.importorskip("matplotlib")
    assert command(f"solve {PARCELS} --plot {path}")[0] == 0
    assert mark in Path(path).read_bytes()
