"""The two masters of `auto`, each assembled with its tree and the searches that work on it."""

from collections.abc import Callable
from contextlib import ExitStack

from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.covering import cover_node
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.choice.subtree import root_subtrees
from bpmkp.masters.choice.turns import EFFORT_PER_NODE, Portfolio
from bpmkp.masters.patterns.master import PatternMaster
from bpmkp.masters.patterns.turns import PatternTurns
from bpmkp.packing.packers import COMPLETE
from bpmkp.presolve.categories import split_by_category
from bpmkp.problem.listed import Problem
from bpmkp.recipe import Options
from bpmkp.search.search import AnySearch, Search
from bpmkp.tree.node import Branch
from bpmkp.tree.tree import Tree

PACKING_EFFORT = 300
MANY_ITEMS = 100
MORE_THAN_PAIRS = 2.3  # items to a knapsack; pairs are packed at once

Turns = Callable[[int], None]
"""Each call goes on with a search for about so much effort."""


def on_choices(
    search: Search,
    options: Options,
    pools: list[list[int]],
    meanwhile: Callable[[], None] | None = None,
) -> Turns:
    """Branch-and-price on the choice master, which is built when its first turn comes."""

    def build() -> Turns:
        pricer = options.pricer or options.load(search, "pricer", "table")
        brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
        aggregate = (
            options.load(search, "pricer", "aggregate") if brancher.needs_aggregate else None
        )
        dive = options.load(search, "heuristic", "dive")
        checks = Checks(search, COMPLETE, PACKING_EFFORT, options.constraints)
        checks.meanwhile = meanwhile or checks.meanwhile
        master = ChoiceMaster(search, checks, pricer, pools, aggregate)

        alone = options.tree_alone
        branches, subtrees = ([Branch(search.bound)], []) if alone else root_subtrees(master)
        if packs_slowly(search.problem):
            checks.meanwhile()
        heuristics = options.heuristics + ((dive,) if alone and options.shortcuts else ())
        tree = Tree(master, options.scaling, pricer, brancher, heuristics, branches=branches)
        if not alone:
            tree.before_branching = lambda node: cover_node(node) / EFFORT_PER_NODE
        portfolio = Portfolio(master, subtrees, tree, dive.dive)

        def run(effort: int) -> None:
            for turn in portfolio.turns(effort):
                if search.closed:
                    return
                turn()
                tree.report_bound()
                search.tighten(max(master.pending_bound, *(branch.bound for branch in branches)))

        return run

    return _when_needed(build)


def on_patterns(search: AnySearch, options: Options, scope: ExitStack) -> Turns:
    """Branch-and-price on the pattern master, which is built when its first turn comes."""

    def build() -> Turns:
        pricer = options.pricer or options.load(search, "pricer", "table")
        brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
        typed = split_by_category(search.typed) if options.shortcuts else search.typed
        master = PatternMaster(typed, pricer)
        # Where profits differ, so do the bounds, and the best is a new LP far from the last.
        order = "estimate" if master.profits[master.t].any() else "plunges"
        tree = Tree(
            master, options.scaling, pricer, brancher, options.heuristics, order, scope=scope
        )
        if options.tree_alone:
            return lambda _: tree.run()
        local = options.load(search, "heuristic", "local-search")
        return PatternTurns(master, tree, local.improve).run

    return _when_needed(build)


def packs_slowly(problem: Problem) -> bool:
    """Whether even the first packing is likely to take tenths of a second."""
    return problem.num_items >= max(MANY_ITEMS, MORE_THAN_PAIRS * problem.num_knapsacks)


def _when_needed(build: Callable[[], Turns]) -> Turns:
    built: list[Turns] = []

    def run(effort: int) -> None:
        if not built:
            built.append(build())
        built[0](effort)

    return run
