"""Yamada and Takeoka's branch-and-bound for knapsacks with costs (§4)."""

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.instance.features import Feature
from bpmkp.published.depth_first import depth_first
from bpmkp.published.masters.opening import OpeningMaster
from bpmkp.published.mulknap import mulknap
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search
from bpmkp.tree.sorts import KNAPSACKS


def run(search: Search, options: Options) -> None:
    relaxation = lagrangian(search.problem)
    search.tighten(relaxation.bound)
    if options.shortcuts:
        options.run_heuristic("extended-pisinger", search)
    if not search.closed:
        master = OpeningMaster(search, relaxation, mulknap)
        depth_first(master, options, "strategy-2")


METHOD = Method(
    "Yamada and Takeoka's branch-and-bound over the knapsacks that open, as published",
    run,
    features=frozenset({Feature.COSTS}),
    branches_on=frozenset({KNAPSACKS}),
)
