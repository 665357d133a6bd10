"""Small instances on which one formulation alone makes no progress."""

import json
from pathlib import Path

import pytest

import bpmkp
from bpmkp.search.deadline import Deadline

STALLS = json.loads(Path(__file__).with_name("stalls.json").read_text())
MOST_CHECKS = 20_000


@pytest.mark.parametrize("stall", STALLS, ids=lambda stall: stall["name"])
def test_auto_proves_its_value_in_a_bounded_number_of_steps(stall, monkeypatch):
    checks, check = iter(range(MOST_CHECKS)), Deadline.check

    def counted(deadline):
        if next(checks, None) is None:
            deadline.stop("time_limit")
        check(deadline)

    monkeypatch.setattr(Deadline, "check", counted)
    result = bpmkp.solve(bpmkp.Instance(**stall["instance"]))
    assert (result.status, result.objective) == ("optimal", stall["objective"])
