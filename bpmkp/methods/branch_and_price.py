"""The search of `auto`, for what presolve leaves open: one master, and a portfolio on it."""

from bpmkp.masters.checks import Checks
from bpmkp.masters.choice import ChoiceMaster
from bpmkp.masters.pooling import pools_for
from bpmkp.methods.method import Options
from bpmkp.model.search import Search
from bpmkp.packing.packers import COMPLETE
from bpmkp.portfolio.covering import cover_node
from bpmkp.portfolio.subtree import root_subtrees
from bpmkp.portfolio.turns import EFFORT_PER_NODE, Portfolio
from bpmkp.tree.node import Branch
from bpmkp.tree.tree import Tree

PACKING_EFFORT = 300


def branch_and_price(search: Search, options: Options) -> None:
    pricer = options.pricer or options.load(search, "pricer", "table")
    brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
    aggregate = options.load(search, "pricer", "aggregate") if brancher.needs_aggregate else None
    dive = options.load(search, "heuristic", "dive")
    pools = pools_for(search.problem) if options.shortcuts else []
    checks = Checks(search, COMPLETE, PACKING_EFFORT)
    master = ChoiceMaster(search, checks, pricer, pools, aggregate)

    # A brancher of the user's is there to drive the search, so nothing may go around the tree.
    tree_alone = options.brancher is not None or not options.shortcuts
    branches, subtrees = ([Branch(search.bound)], []) if tree_alone else root_subtrees(master)
    heuristics = options.heuristics + ((dive,) if tree_alone and options.shortcuts else ())
    tree = Tree(master, options.scaling, pricer, brancher, heuristics, branches=branches)
    if not tree_alone:
        tree.before_branching = lambda node: cover_node(node) / EFFORT_PER_NODE

    for turn in Portfolio(master, subtrees, tree, dive.dive):
        if search.closed:
            return
        turn()
        tree.report_bound()
        search.tighten(max(master.pending_bound, *(branch.bound for branch in branches)))
