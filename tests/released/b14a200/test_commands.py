"""The commands, flags, exit statuses and keys of JSON that the release added."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

READING = """--capacities --knapsacks --resource --spacing --kerf --together --conflicts
--categories --allowed --format --column --ignore --sheet --decimal --totals --encoding"""
SOLVING = f"""{READING} --balance --time-limit --gap --output --plot --json --quiet --verbose
--method --brancher --pricer --heuristic --constraint --start --seed --max-backtracks --jobs
--scheduler"""
FLAGS = {
    "solve": SOLVING,
    "pack": f"{SOLVING} --unlimited",
    "verify": f"{READING} --pack --unlimited",
    "bounds": f"{READING} --json --time-limit",
}
KEYS = "instance status objective bound gap cost knapsacks types seconds method stopped_by stats"
ITEMS = """Name,Weight,Value,Guests,Set,Foe,Sort,Homes,Note
a,4,9,3,s,f,food,Small,1
b,4,8,3,,f,soap,,2
c,3,6,1,,,food,,3
d,3,5,1,s,,,,4
"""
KNAPSACKS = "Name,Capacity,Chairs\nLarge,8,4\nSmall,3,1\n"
COMMAND = [sys.executable, "-m", "bpmkp"]

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="uses signals and pipes")


def answer(command, line, status=0):
    ending, output, errors = command(f"{line} --json")
    assert ending == status, errors
    return json.loads(output)


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_has_its_flags(command, name):
    status, output, _ = command(f"{name} --help")
    assert status == 0 and set(FLAGS[name].split()) <= set(re.findall(r"--[a-z-]+", output))


def test_json_has_its_keys(command):
    found = answer(command, "solve every-key.json")
    assert set(KEYS.split()) <= set(found)
    assert {"nodes", "columns", "no_goods", "packings"} <= set(found["stats"])
    assert (found["status"], found["objective"], found["bound"]) == ("optimal", 33, 33)
    assert found["cost"] == sum([2, 1][kind] for kind in found["types"])


def test_json_has_the_keys_that_apply_only_at_times(command):
    found = answer(command, "solve examples/jobs.csv --capacities 4x480 --balance")
    assert (found["share"], found["share_proven"]) == (pytest.approx(355 / 480), True)
    found = answer(command, "pack examples/pieces.csv --capacities 1x6000", status=1)
    assert (found["status"], found["knapsacks"], found["types"]) == ("infeasible", None, None)
    assert found["reason"]
    assert "workers" in answer(command, "solve similar.txt --jobs 2")["stats"]


@pytest.mark.parametrize(
    ("recipe", "line", "objective"),
    [
        ("trucks", "solve parcels.csv --knapsacks trucks.csv", 2750),
        ("fewest", "pack orders.csv --capacities 7.5t", -3),
        ("cutting", "pack parts.csv --knapsacks stock.csv --kerf 3mm", -80),
        ("projects", "solve projects.csv --knapsacks years.csv --together Programme", 2030),
        ("machines", "pack jobs.csv --knapsacks machines.csv --balance", 0),
        ("servers", "pack services.csv --knapsacks servers.csv --conflicts Apart", -190),
    ],
)
def test_a_recipe_proves_its_optimum(command, monkeypatch, recipe, line, objective):
    monkeypatch.chdir(Path("recipes") / recipe)
    found = answer(command, line)
    assert (found["status"], found["objective"]) == ("optimal", objective)


@pytest.mark.parametrize(
    ("flags", "objective"),
    [
        ("--ignore Note", 23),
        ("--resource seats=Guests,Chairs", 20),
        ("--spacing 1", 20),
        ("--together Set", 20),
        ("--conflicts Foe", 20),
        ("--categories Sort", 20),
        ("--allowed Homes", 19),
    ],
)
def test_a_flag_has_its_effect(command, flags, objective):
    Path("items.csv").write_text(ITEMS)
    Path("knapsacks.csv").write_text(KNAPSACKS)
    found = answer(command, f"solve items.csv --knapsacks knapsacks.csv {flags}")
    assert (found["status"], found["objective"]) == ("optimal", objective)


def test_the_local_search_is_a_method_and_a_heuristic(command):
    assert answer(command, "solve every-key.json --heuristic local-search")["objective"] == 33
    found = answer(command, "solve every-key.json --method local-search --gap 0.9")
    assert found["objective"] <= 33 <= found["bound"]


@pytest.mark.parametrize(
    ("format", "content", "objective"),
    [
        ("bpp", "3\n10\n6\n6\n4\n", -2),
        ("vbp", "2\n10 10\n2\n2 6 2\n2 5 1\n", -3),
        ("gap", "2 2\n1 5\n4 2\n3 3\n3 3\n3 3\n", -3),
    ],
)
def test_a_neighbouring_problem_is_read_by_its_format(command, format, content, objective):
    Path("a.dat").write_text(content)
    assert answer(command, f"solve a.dat --format {format}")["objective"] == objective


def test_unlimited_lifts_the_counts_in_pack_and_in_verify(command):
    options = "--capacities 1x6m --kerf 3mm"
    line = f"pack examples/pieces.csv {options} --unlimited --output now.csv"
    assert answer(command, line)["cost"] == 7
    assert command(f"verify examples/pieces.csv now.csv {options} --pack --unlimited")[0] == 0
    assert command(f"verify examples/pieces.csv now.csv {options} --pack")[0] == 1


def test_the_pooled_bound_is_printed_by_name(command):
    assert answer(command, "bounds every-key.json")["pooled"] >= 33


@pytest.mark.parametrize(
    "line",
    [
        "pack absent.csv --capacities 10",
        "solve similar.txt --constraint absent",
        "solve similar.txt --start solve.json",
        "solve similar.txt --output similar.txt",
    ],
)
def test_bad_input_exits_with_2_and_no_answer(command, line):
    status, output, errors = command(line)
    assert (status, output) == (2, "") and errors


@on_posix
def test_a_reader_that_has_left_exits_with_141():
    reader, writer = os.pipe()
    os.close(reader)
    status = subprocess.call([*COMMAND, "solve", "similar.txt"], stdout=writer)
    os.close(writer)
    assert status == 141


@on_posix
def test_ctrl_c_exits_with_130_after_the_best_so_far(command):
    command("generate fk --items 90 --knapsacks 30 --correlation strong --output hard.txt")
    line = "solve hard.txt --method hung-fisk --json --verbose --time-limit 60"
    with subprocess.Popen(
        [*COMMAND, *line.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(each for each in process.stderr if b"bound" in each)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    assert (process.returncode, json.loads(output)["stopped_by"]) == (130, "interrupt")
