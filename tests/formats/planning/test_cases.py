"""Tables as planners keep them, each with its command and what must come of it.

A case holds if any outcome that it lists comes about: the `objective` (with the `loads`), a message
that has the text under `refused`, a warning that `tells` a text, output that `prints` one, or that
the command `fails`.
"""

import json
import shlex
from pathlib import Path

import pytest

from bpmkp import read
from bpmkp.cli import main

HERE = Path(__file__).parent
CASES = [case for path in sorted(HERE.glob("*.json")) for case in json.loads(path.read_bytes())]


def loads_of(answer):
    weights = read("items.csv", capacities=[1], pack=True).weights
    return sorted(weights[items].sum() for items in answer["knapsacks"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_holds(case, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in case["files"].items():
        Path(name).write_text(text, "utf-8")
    status = main(shlex.split(case["command"]) + ["--json"] * ("objective" in case))
    out, err = capsys.readouterr()
    if "refused" in case and (status == 2 or "objective" not in case):
        assert status == 2 and case["refused"] in err
    elif "objective" in case:
        assert status == 0, err
        answer = json.loads(out)
        assert (answer["status"], answer["objective"]) == ("optimal", case["objective"]), err
        assert "loads" not in case or loads_of(answer) == case["loads"]
    elif "tells" in case:
        assert any("warning" in line and case["tells"] in line for line in err.splitlines()), err
    elif "prints" in case:
        assert status == 0 and case["prints"] in out
    else:
        assert case["fails"] and status != 0
