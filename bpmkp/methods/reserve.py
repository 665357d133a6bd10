"""A greedy solution in reserve, so that a method that is stopped early is not left empty-handed.

It is offered only at a stop. A published method thus prunes with its own solutions alone, and
searches as its paper says.
"""

from typing import Any

from bpmkp.problem.listed import Problem
from bpmkp.recipe import Method, Options
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.search import AnySearch

INSTANT_SIZE = 2000  # items and knapsacks, on which the greedy takes under a millisecond


def greedy_can_wait(search: AnySearch) -> bool:
    """Whether the greedy is so quick that it may still run after the solve is stopped."""
    problem = search.problem
    is_plain = isinstance(problem, Problem) and problem.rule is None
    return is_plain and problem.num_items + problem.num_knapsacks <= INSTANT_SIZE


def run_with_reserve(method: Method, search: AnySearch, options: Options) -> None:
    """Run the method. If a limit or Ctrl-C stops it, the greedy solution counts too."""
    reserve: list[Any] = []
    if not ((method.starts_greedily and options.shortcuts) or greedy_can_wait(search)):
        greedy = options.load(search, "heuristic", "greedy")
        greedy._take_turn(search, lambda _: reserve.append(greedy.assign(search)))
    try:
        method.run(search, options)
    except Stopped:
        if greedy_can_wait(search) and "greedy" not in search.scheduler.disabled:
            from bpmkp.primal.top_up import top_up

            reserve = [top_up(search.problem, search.problem.nothing, Deadline())]
        for solution in reserve:
            search.scheduler.run("greedy", search.offer, solution)
        raise
