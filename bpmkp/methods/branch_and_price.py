"""The search of `auto`, for what presolve leaves open: choice masters, and their portfolios."""

import heapq
from collections.abc import Iterator

from bpmkp.masters.checks import Checks
from bpmkp.masters.choice import ChoiceMaster
from bpmkp.masters.pooling import poolings
from bpmkp.methods.method import Options
from bpmkp.model.search import Search
from bpmkp.packing.packers import COMPLETE
from bpmkp.portfolio.covering import cover_node
from bpmkp.portfolio.subtree import root_subtrees
from bpmkp.portfolio.turns import EFFORT_PER_NODE, TURNS, Portfolio
from bpmkp.tree.node import Branch
from bpmkp.tree.tree import Tree

PACKING_EFFORT = 300


def branch_and_price(search: Search, options: Options) -> None:
    for _ in choice_turns(search, options):
        if search.closed:
            return


def choice_turns(search: Search, options: Options) -> Iterator[int]:
    """Take a turn at each step, and yield the effort of the round that the next belongs to.

    It is endless: the caller stops when the search is closed. A second master is a round behind.
    """
    alternatives = poolings(search.problem) if options.shortcuts else [[]]
    return heapq.merge(
        *(_turns(search, options, pools, 2**rank) for rank, pools in enumerate(alternatives))
    )


def _turns(search: Search, options: Options, pools: list[list[int]], lag: int) -> Iterator[int]:
    """One master's turns. It is built only when its first is due."""
    yield lag * TURNS.first_effort
    pricer = options.pricer or options.load(search, "pricer", "table")
    brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
    aggregate = options.load(search, "pricer", "aggregate") if brancher.needs_aggregate else None
    dive = options.load(search, "heuristic", "dive")
    checks = Checks(search, COMPLETE, PACKING_EFFORT)
    master = ChoiceMaster(search, checks, pricer, pools, aggregate)

    # A brancher of the user's is there to drive the search, so nothing may go around the tree.
    tree_alone = options.brancher is not None or not options.shortcuts
    branches, subtrees = ([Branch(search.bound)], []) if tree_alone else root_subtrees(master)
    heuristics = options.heuristics + ((dive,) if tree_alone and options.shortcuts else ())
    tree = Tree(master, options.scaling, pricer, brancher, heuristics, branches=branches)
    if not tree_alone:
        tree.before_branching = lambda node: cover_node(node) / EFFORT_PER_NODE

    for effort, turn in Portfolio(master, subtrees, tree, dive.dive):
        yield lag * effort
        turn()
        tree.report_bound()
        search.tighten(max(master.pending_bound, *(branch.bound for branch in branches)))
