"""A case holds if any outcome that it lists comes about.

These are the keys of `--json` under `result`, the `objective` (with the `loads`), a message that
has the text under `refused`, a warning that `tells` a text, output that `prints` some, files that
the command `writes`, or that it `fails`.
"""

import json
from functools import reduce
from pathlib import Path

import pytest

from bpmkp import read
from bpmkp.cli import main
from tests.formats.planning.cases import CASES, prepare


def loads_of(answer):
    weights = read("items.csv", capacities=[1], pack=True).weights
    return sorted(weights[items].sum() for items in answer["knapsacks"])


def _part(answer, key):
    return (answer or {}).get(key)


def outcomes(case, status, out, err):
    if status != 2 and ("objective" in case or "result" in case):
        answer = json.loads(out)
        wanted = case.get("result") or {"status": "optimal", "objective": case["objective"]}
        is_right = all(reduce(_part, key.split("."), answer) == it for key, it in wanted.items())
        yield is_right and ("loads" not in case or loads_of(answer) == case["loads"])
    if "refused" in case:
        yield status == 2 and case["refused"] in err
    if "tells" in case:
        yield any("warning" in line and case["tells"] in line for line in err.splitlines())
    if texts := case.get("prints"):
        yield status != 2 and all(t in out for t in ([texts] if isinstance(texts, str) else texts))
    if "writes" in case:
        yield all(Path(name).exists() for name in case["writes"])
    if "fails" in case:
        yield status != 0


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_holds(case, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    status = main(prepare(case) + ["--json"] * ("objective" in case or "result" in case))
    out, err = capsys.readouterr()
    assert any(outcomes(case, status, out, err)), out + err
