"""Runs the tree, depth first, on a master that has no columns to price."""

from bpmkp.recipe import Options
from bpmkp.tree.master import Master
from bpmkp.tree.pricer import Pricer
from bpmkp.tree.tree import Tree


def depth_first(
    master: Master,
    options: Options,
    brancher: str,
    kind: type[Tree] = Tree,
    nodes: int | None = None,
) -> None:
    """Close the master's search, or stop after `nodes`. The user's brancher comes first."""
    rule = options.brancher or options.load(master.search, "brancher", brancher)
    pricer = options.load(master.search, "pricer", Pricer())  # the tree's bounds come through it
    kind(master, options.scaling, pricer, rule, options.heuristics, node_order="dfs").run(nodes)
