"""Sharing one time limit and one effort limit among the phases of a solve."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bpmkp.planning.parameters import PARAMETERS
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.outcome import Outcome


@contextmanager
def shortened(deadline: Deadline, seconds: float, most_effort: float) -> Iterator[None]:
    """Meanwhile the deadline comes so many seconds sooner, or at so much effort in all."""
    seconds, before = seconds if deadline.end < math.inf else 0, deadline.most_effort
    deadline.end, deadline.most_effort = deadline.end - seconds, min(before, most_effort)
    try:
        yield
    finally:
        deadline.end, deadline.most_effort = deadline.end + seconds, before


class Portions:
    """Phases that each get a share of what is left. Only Ctrl-C ends them all."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self.reason = deadline.reason if deadline.reason == "interrupt" else None
        """This has cut a phase short."""

    @contextmanager
    def of(self, share: float, effort: float = 0, *, is_extra: bool = False) -> Iterator[None]:
        """Run a phase until it ends, or until it has had its share.

        With `effort`, it gets no more than that unless the solve has a limit, and then at least
        that. If it `is_extra`, its being cut short is not reported.
        """
        deadline = self._deadline
        if deadline.reason != "interrupt":
            deadline.reason = None
        most = deadline.effort + max(effort, share * (deadline.most_effort - deadline.effort))
        if effort and not deadline.is_limited:
            most = deadline.effort + effort
        kept = max(share * deadline.remaining, effort / 1000)
        with shortened(deadline, max(0, deadline.remaining - kept), most), suppress(Stopped):
            yield
        if deadline.reason == "interrupt" or not (is_extra or self.reason):
            self.reason = deadline.reason


def waste_effort(outcome: Outcome) -> float:
    """The little effort that `pack` spends on waste when it has no goal."""
    instance, spent = outcome.scaling.instance, outcome.search.deadline.effort
    there = outcome.scaling.counts > 0
    offers = set(
        zip(instance.costs[there].tolist(), instance.capacities[there].tolist(), strict=True)
    )
    if len({cost for cost, _ in offers}) < len(offers) or any(cost == 0 for cost, _ in offers):
        return max(PARAMETERS.waste_share * spent, PARAMETERS.first_effort)
    is_even = len({capacity / cost for cost, capacity in offers}) <= 1
    effort = 0 if is_even else PARAMETERS.waste_share * spent
    return effort if effort >= PARAMETERS.first_effort else 0
