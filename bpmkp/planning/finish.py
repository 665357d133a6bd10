"""From the end of the search to the result, within the same time limit."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from bpmkp.instance.instance import Instance
from bpmkp.instance.packed import Packed
from bpmkp.methods.request import Request
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.outcome import Outcome
from bpmkp.search.result import Result


@contextmanager
def sparing_time(instance: Instance, request: Request, deadline: Deadline) -> Iterator[None]:
    """Meanwhile the deadline comes earlier, by the time and the effort that `finished` needs."""
    limit, most_effort, spared = deadline.end - deadline.start, deadline.most_effort, 0.0
    if request.balance:
        spared = PARAMETERS.balancing_time * limit
        deadline.most_effort *= 1 - PARAMETERS.balancing_time
    elif isinstance(instance, Packed):
        spared = min(PARAMETERS.gathering_time * limit, PARAMETERS.gathering_seconds)
        deadline.most_effort *= 1 - PARAMETERS.gathering_time
    spared = spared if limit < math.inf else 0
    deadline.end -= spared
    try:
        yield
    finally:
        deadline.end, deadline.most_effort = deadline.end + spared, most_effort


def finished(outcome: Outcome, request: Request) -> Result:
    """The outcome's result, once its plan is balanced or has its free room gathered, if asked."""
    if outcome.solution is not None and request.balance:
        return _balanced(outcome, request)
    if outcome.solution is not None and isinstance(outcome.scaling.instance, Packed):
        with _going_on(outcome, request):
            _gather(outcome)
    return outcome.result(request.method)


def _gather(outcome: Outcome) -> None:
    scaling, deadline = outcome.scaling, outcome.search.deadline
    with deadline.paused():
        from bpmkp.planning.passes import gathered
    deadline.check()
    contents = scaling.contents(outcome.solution)
    scaling = scaling.cautious() if scaling.rounds_weights else scaling
    deadline.check()
    plan = scaling.from_contents(contents, scaling.typed)
    deadline.check()
    plan = gathered(scaling.typed, plan, deadline)
    outcome.rearrange(plan, scaling.typed.value(plan))


def _balanced(outcome: Outcome, request: Request) -> Result:
    with outcome.search.deadline.paused():
        from bpmkp.planning.balance import Balance
    balance = Balance(outcome, request)
    with _going_on(outcome, request):
        balance.run()
    result, proven = outcome.result(request.method), balance.bound >= balance.share
    stopped_by = result.stopped_by or (None if proven else outcome.search.deadline.reason)
    return replace(result, share=float(balance.share), share_proven=proven, stopped_by=stopped_by)


@contextmanager
def _going_on(outcome: Outcome, request: Request) -> Iterator[None]:
    """Meanwhile the limit that stopped the search is lifted, unless it was Ctrl-C."""
    deadline, progress = outcome.search.deadline, request.progress
    earlier = deadline.reason
    if earlier != "interrupt":
        deadline.reason = None
    deadline.on_tick = None if progress is None else lambda: progress(outcome.progress())
    try:
        with suppress(Stopped):
            yield
    finally:
        deadline.on_tick = None
        is_cut_short = deadline.reason == "interrupt" or (deadline.reason and outcome.search.closed)
        deadline.reason = deadline.reason if is_cut_short else earlier
