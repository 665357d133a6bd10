"""The compact model, which SCIP searches where its tolerances can be trusted.

With larger numbers, and under a brancher, a tree that prunes on safe bounds searches it instead.
"""

from bpmkp.assignment.compact import solve_compact
from bpmkp.assignment.counts import useful_counts
from bpmkp.assignment.placing import Placing
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.common.errors import InputError
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Problem
from bpmkp.published.depth_first import depth_first
from bpmkp.published.masters.assignments import CompactMaster, check_size
from bpmkp.recipe import Method, Options
from bpmkp.search.search import AnySearch, Search, TypedSearch
from bpmkp.search.turns import Share, take_turns
from bpmkp.tree.sorts import ASSIGNMENTS

EFFORT = 1000  # of the first turn of the search over places, which has all turns here


def run(search: AnySearch, options: Options) -> None:
    if isinstance(search.problem, Problem):
        _run_listed(search, options)
    else:
        _run_typed(search.typed, options)


def _run_listed(search: Search, options: Options) -> None:
    search.tighten(lagrangian(search.problem).bound)
    check_size(search.problem.num_items * search.problem.num_knapsacks)
    if options.brancher is None:
        solve_compact(search.typed)
    if not search.closed:
        depth_first(CompactMaster(search), options, "highest")


def _run_typed(search: TypedSearch, options: Options) -> None:
    if options.brancher is not None:
        raise InputError(
            "the method 'compact' takes no brancher with resources, matrices or rules between items"
        )
    check_size(search.problem.num_items * int(useful_counts(search).sum()))
    tighten_by_pooled_lp(search)
    solve_compact(search)
    placing = Placing(search)
    if not search.closed and not placing.applies:
        raise InputError(
            "the compact model cannot list so many copies with numbers this large; use 'auto'"
        )
    take_turns(search, [Share(placing.run)], EFFORT)


METHOD = Method(
    "The x_ij model, handed to SCIP",
    run,
    features=Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices"
    ),
    branches_on=frozenset({ASSIGNMENTS}),
)
