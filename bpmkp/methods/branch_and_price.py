"""The search of `auto`, for what presolve leaves open."""

from bpmkp.methods.method import Options
from bpmkp.model.search import Search
from bpmkp.packing.packers import COMPLETE
from bpmkp.tree.checks import Checks
from bpmkp.tree.choice_master import ChoiceMaster
from bpmkp.tree.tree import Tree

PACKING_EFFORT = 50


def branch_and_price(search: Search, options: Options) -> None:
    pricer = options.pricer or options.load(search, "pricer", "table")
    brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
    aggregate = options.load(search, "pricer", "aggregate") if brancher.needs_aggregate else None
    checks = Checks(search, COMPLETE, PACKING_EFFORT)
    master = ChoiceMaster(search, checks, pricer, (), aggregate)
    tree = Tree(master, options.scaling, pricer, brancher, options.heuristics)
    effort = PACKING_EFFORT
    while not search.closed:
        tree.run(effort)
        checks.retry(effort)
        tree.report_bound()
        effort *= 2
