"""Around the search of the instance itself: what goes before it, and what follows it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from bpmkp.instance.packed import Packed
from bpmkp.methods.request import Request
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.portions import Portions, shortened, waste_effort
from bpmkp.planning.wishes import Wishes
from bpmkp.search.outcome import Outcome
from bpmkp.search.result import Result


@contextmanager
def sparing_time(outcome: Outcome, wishes: Wishes) -> Iterator[None]:
    """Meanwhile the deadline comes earlier, by the time and the effort that `finished` needs."""
    deadline, share, most_seconds = outcome.search.deadline, 0.0, math.inf
    if wishes.shape_the_value:
        share = 1 - PARAMETERS.glance_time
    elif wishes.goals == ("balance",) and not (wishes.earlier or wishes.best_effort):
        share = PARAMETERS.balancing_time
    elif wishes.goals or wishes.earlier or wishes.best_effort:
        share = PARAMETERS.planning_time
    elif isinstance(outcome.scaling.instance, Packed):
        share, most_seconds = PARAMETERS.gathering_time, PARAMETERS.gathering_seconds
    effort = deadline.most_effort * (1 - share)
    effort = min(effort, PARAMETERS.first_effort) if wishes.shape_the_value else effort
    with shortened(deadline, min(share * (deadline.end - deadline.start), most_seconds), effort):
        yield


def prepare(outcome: Outcome, request: Request, wishes: Wishes) -> None:
    """Start the search near the earlier plan, if there is one and it is only a preference."""
    if wishes.earlier is not None and not wishes.shape_the_value:
        with outcome.search.deadline.paused():
            from bpmkp.planning.agenda import warm_start
        outcome.search.scheduler.run("moves", warm_start, outcome, request, wishes)


def finished(outcome: Outcome, request: Request, wishes: Wishes) -> Result:
    """The result, once the wishes are served, a clash is found or the free room is gathered."""
    instance, deadline = outcome.scaling.instance, outcome.search.deadline
    is_packed = isinstance(instance, Packed) and outcome.solution is not None
    has_wishes = wishes.goals or wishes.ranks or wishes.earlier or wishes.best_effort
    is_infeasible = outcome.solution is None and outcome.search.closed
    if has_wishes or is_infeasible or (is_packed and _may_waste_less(outcome)):
        with deadline.paused():
            from bpmkp.planning.agenda import Agenda
        result = Agenda(outcome, request, wishes).run()
    elif is_packed:
        result = _gathered(outcome, request)
    else:
        result = outcome.result(request.method)
    if wishes.min_offcut is not None:
        return replace(result, _min_offcut=wishes.min_offcut[0])
    return result


def _may_waste_less(outcome: Outcome) -> bool:
    """Whether waste is worth any effort, or a load may fit a shorter knapsack that is cheaper."""
    capacities = outcome.scaling.instance.capacities
    if len(capacities) == 1 and outcome.scaling.instance.costs.all():
        return False
    has_sizes = bool((capacities != capacities[:1]).any())
    return waste_effort(outcome) > 0 or (has_sizes and not outcome.search.closed)


def _gathered(outcome: Outcome, request: Request) -> Result:
    scaling, deadline, progress = outcome.scaling, outcome.search.deadline, request.progress
    with deadline.paused():
        from bpmkp.planning.passes import gathered
    earlier, portions = deadline.reason, Portions(deadline)
    deadline.on_tick = None if progress is None else lambda: progress(outcome.progress())
    with portions.of(1, is_extra=True):
        deadline.check()
        contents = scaling.contents(outcome.solution)
        scaling = scaling.cautious() if scaling.rounds_weights else scaling
        deadline.check()
        plan = scaling.from_contents(contents, scaling.typed)
        deadline.check()
        plan = gathered(scaling.typed, plan, deadline)
        if scaling.typed.is_solution(plan):
            outcome.rearrange(plan, scaling.typed.value(plan))
    deadline.on_tick, deadline.reason = None, portions.reason or earlier
    return outcome.result(request.method)
