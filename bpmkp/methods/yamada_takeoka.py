"""Yamada and Takeoka's branch-and-bound for knapsacks with costs (§4)."""

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.masters.opening import OpeningMaster
from bpmkp.methods.depth_first import depth_first
from bpmkp.methods.method import Method, Options
from bpmkp.methods.mulknap import mulknap
from bpmkp.model.problem import Feature
from bpmkp.model.search import Search
from bpmkp.tree.brancher import KNAPSACKS


def run(search: Search, options: Options) -> None:
    relaxation = lagrangian(search.problem)
    search.tighten(relaxation.bound)
    if options.shortcuts:
        options.load(search, "heuristic", "extended-pisinger").run(search)
    if not search.closed:
        master = OpeningMaster(search, relaxation, mulknap)
        depth_first(master, options, "strategy-2")


METHOD = Method(
    "Yamada and Takeoka's branch-and-bound over the knapsacks that open, as published",
    run,
    features=frozenset({Feature.COSTS}),
    branches_on=frozenset({KNAPSACKS}),
)
