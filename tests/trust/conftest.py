import math
from types import SimpleNamespace

import pytest

from bpmkp.search.deadline import Deadline


@pytest.fixture
def clock(monkeypatch):
    """Time runs out at the check numbered `last`. `checks` counts them."""
    state, check = SimpleNamespace(checks=0, last=math.inf), Deadline.check

    def counted(deadline):
        state.checks += 1
        if state.checks >= state.last:
            deadline.stop("time_limit")
        check(deadline)

    monkeypatch.setattr(Deadline, "check", counted)
    return state
