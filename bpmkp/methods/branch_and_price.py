"""The search of `auto`, for what presolve leaves open.

Several attacks share one master, and take turns with an effort that doubles: the sieve and the
cover work on the regions at the top, a dive looks for solutions, undecided packings are tried
again, and the tree, which alone is sure to finish, takes more nodes.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from bpmkp.methods.method import Options
from bpmkp.model.problem import Feature
from bpmkp.model.search import Search
from bpmkp.packing.packers import COMPLETE
from bpmkp.tree.checks import Checks
from bpmkp.tree.choice_master import ChoiceMaster
from bpmkp.tree.covering import cover_node, cover_top
from bpmkp.tree.node import Branch
from bpmkp.tree.pooling import pools_for
from bpmkp.tree.region import Region, is_degenerate, root_regions
from bpmkp.tree.sieving import Sieving
from bpmkp.tree.tree import Tree

PACKING_EFFORT = 300
FIRST_EFFORT = 300
LEADING_SHARE = 8  # where the sieve applies, it is by far the strongest attack
TREE_SHARE = 3  # where it does not, the tree is
EFFORT_PER_NODE = 2

Attacks = Iterator[Callable[[], object]]


def branch_and_price(search: Search, options: Options) -> None:
    pricer = options.pricer or options.load(search, "pricer", "table")
    brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
    aggregate = options.load(search, "pricer", "aggregate") if brancher.needs_aggregate else None
    dive = options.load(search, "heuristic", "dive")
    pools = pools_for(search.problem) if options.shortcuts else []
    master = ChoiceMaster(
        search, Checks(search, COMPLETE, PACKING_EFFORT), pricer, pools, aggregate
    )

    # A brancher of the user's is there to drive the search, so nothing may go around the tree.
    tree_alone = options.brancher is not None or not options.shortcuts
    branches, regions = ([Branch(search.bound)], []) if tree_alone else root_regions(master)
    heuristics = options.heuristics + ((dive,) if tree_alone and options.shortcuts else ())
    tree = Tree(master, options.scaling, pricer, brancher, heuristics, branches=branches)
    if not tree_alone:
        tree.before_branching = lambda node: cover_node(node) / EFFORT_PER_NODE

    attacks = _attacks(master, regions, tree, dive)
    while not search.closed:
        next(attacks)()
        tree.report_bound()
        search.tighten(max(master.unsettled, *(branch.bound for branch in branches)))


def _attacks(master: ChoiceMaster, regions: list[Region], tree: Tree, dive: Any) -> Attacks:
    """Endless turns, each with twice the effort of the one before."""
    problem = master.search.problem
    if master.pools and Feature.CARDINALITIES in problem.features:
        regions = []  # the LP is small and its ties are many, which suits the tree best
    sievings = [Sieving(region) for region in regions]
    sieve_leads = bool(regions) and not master.pools and not is_degenerate(problem)
    for turn in itertools.count():
        effort = FIRST_EFFORT << turn
        if sieve_leads:
            yield from _sieve_turn(master, sievings, LEADING_SHARE * effort)
        for region, sieving in zip(regions, sievings, strict=True):
            diving = partial(dive.dive, master, region.branch.box(master))
            if master.pools:
                yield from (diving, partial(sieving.run, effort // 4))
                continue
            if turn >= 2 or not sieve_leads:
                yield partial(cover_top, region, effort)
            if not sieve_leads:
                yield partial(sieving.run, effort if region.count_matters else effort // 4)
            if region.is_open:
                yield diving
        if not sieve_leads:
            yield partial(master.checks.retry, effort)
            yield partial(tree.run, TREE_SHARE * effort // EFFORT_PER_NODE)
        elif turn >= 2:
            yield partial(tree.run, effort // EFFORT_PER_NODE // LEADING_SHARE)


def _sieve_turn(master: ChoiceMaster, sievings: list[Sieving], effort: int) -> Attacks:
    """The best choice must be decided in any case, so a pending one goes before the sieve."""
    checks = master.checks
    for sieving in sievings:
        yield partial(sieving.run, effort // (4 if checks.bound > sieving.region.top else 1))
    yield partial(checks.retry, effort)
