"""A greedy solution in reserve, so that a method that is stopped early is not left empty-handed.

It is offered only at a stop. A published method thus prunes with its own solutions alone, and
searches as its paper says.
"""

from bpmkp.methods.method import Method, Options
from bpmkp.model.deadline import Stopped
from bpmkp.model.search import AnySearch


def run_with_reserve(method: Method, search: AnySearch, options: Options) -> None:
    """Run the method. If a limit or Ctrl-C stops it, the greedy solution counts too."""
    reserve = None
    if not (method.starts_greedily and options.shortcuts):
        reserve = options.load(search, "heuristic", "greedy").assign(search)
    try:
        method.run(search, options)
    except Stopped:
        search.offer(reserve)
        raise
