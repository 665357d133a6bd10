"""A greedy solution in reserve, so that a method that is stopped early is not left empty-handed.

It is offered only at a stop. A published method thus prunes with its own solutions alone, and
searches as its paper says.
"""

from bpmkp.methods.method import Method, Options
from bpmkp.model.deadline import Stopped
from bpmkp.model.problem import Problem
from bpmkp.model.search import AnySearch
from bpmkp.packing.top_up import top_up


def run_with_reserve(method: Method, search: AnySearch, options: Options) -> None:
    """Run the method. If a limit or Ctrl-C stops it, the greedy solution counts too."""
    problem, reserve = search.problem, None
    if isinstance(problem, Problem) and not (method.starts_greedily and options.shortcuts):
        reserve = top_up(problem, problem.nothing, search.deadline)
    try:
        method.run(search, options)
    except Stopped:
        search.offer(reserve)
        raise
