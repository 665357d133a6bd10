"""Aslan's branch-and-bound for knapsacks with cardinalities (§3.2).

It starts from his LP-rounding heuristic and branches on the compact model's x_ij. A node must pass
UB1 and UB2 before its LP is solved, and the LP's whole items are a solution, the naive lower bound.
"""

from typing import Any

from bpmkp.bounds.cardinality import ub1
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Problem
from bpmkp.published.depth_first import depth_first
from bpmkp.published.masters.assignments import CompactMaster, check_size
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search
from bpmkp.tree.master import Domain
from bpmkp.tree.sorts import ASSIGNMENTS
from bpmkp.tree.tree import Tree


def run(search: Search, options: Options) -> None:
    check_size(search.problem.num_items * search.problem.num_knapsacks)
    search.tighten(_quick_bound(search.problem))
    if options.shortcuts:
        options.run_heuristic("lp-rounding", search)
    if not search.closed:
        depth_first(_BoundedMaster(search), options, "highest", _RoundingTree)


def _quick_bound(problem: Problem) -> int:
    """The lesser of UB1 and UB2."""
    return min(ub1(problem), lagrangian(problem).bound)


class _BoundedMaster(CompactMaster):
    """The compact master, which drops a node that fails UB1 or UB2."""

    def propagate(self, domain: Domain) -> bool:
        if not super().propagate(domain):
            return False
        rest, profit = self.rest(domain)
        return profit + _quick_bound(rest) >= self.search.target


class _RoundingTree(Tree):
    """A tree that offers the whole items of each node's LP as a solution."""

    master: CompactMaster

    def enforce(self) -> Any:
        result = super().enforce()
        if self.brancher.node is not None:
            self.search.offer(self.master.assignment(self.brancher.node.values))
        return result


METHOD = Method(
    "Aslan's LP-based branch-and-bound for knapsacks with cardinalities",
    run,
    features=frozenset({Feature.CARDINALITIES}),
    branches_on=frozenset({ASSIGNMENTS}),
)
