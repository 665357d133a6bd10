"""A short run of MULKNAP, for a few small knapsacks beside large ones.

Its search fills the small knapsacks and leaves the rest to one exact pooled knapsack. That sees
the exact fills which an LP over a pool cannot, and often ends in milliseconds. With costs it runs
at the leaves of Yamada and Takeoka's tree.
"""

from contextlib import suppress

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.masters.choice.pooling import pools_for
from bpmkp.published.depth_first import depth_first
from bpmkp.published.masters.opening import OpeningMaster
from bpmkp.published.mulknap import mulknap
from bpmkp.recipe import Options
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver

STEPS = 20_000_000  # of one MULKNAP, about 40 ms: it ends at once or takes very long
NODES = 200  # of the tree over the knapsacks that open


class _GivenUp(Exception):
    """A leaf is too hard. It stays open, so the tree's bound still holds."""


@Subsolver("bound-and-bound", "costs", when=lambda search: pools_for(search.problem))
def try_bound_and_bound(search: Search, options: Options) -> None:
    """Runs MULKNAP briefly, where small knapsacks stand beside large ones."""
    problem = search.problem
    if not problem.features:
        mulknap(search, STEPS)
        return
    relaxation = lagrangian(problem)
    search.tighten(relaxation.bound)
    if not search.closed:
        with suppress(_GivenUp):
            master = OpeningMaster(search, relaxation, _solve_leaf)
            depth_first(master, options._replace(heuristics=()), "strategy-2", nodes=NODES)


def _solve_leaf(search: Search) -> None:
    mulknap(search, STEPS)
    if not search.closed:
        raise _GivenUp
