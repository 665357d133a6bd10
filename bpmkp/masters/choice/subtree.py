"""The top of the search: the root's LP, split on the item count where that pays."""

from dataclasses import dataclass

import numpy as np

from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.master_lp import Infeasible
from bpmkp.problem.listed import Problem
from bpmkp.tree.master import Domain, Dual, fractional
from bpmkp.tree.node import Branch


@dataclass(frozen=True)
class RootParameters:
    """What counts as much at the root, in shares of the mean profit."""

    worthwhile_drop: float = 0.02
    """A split on the count must take this much off the bound, since it doubles all later work."""
    least_scatter: float = 0.01
    """If profits lie nearer to a line in the weights, very many choices are worth the same."""


ROOT = RootParameters()


@dataclass(eq=False)
class Subtree:
    """A branch whose LP is solved. Whoever proves more about it lowers the branch's bound."""

    master: ChoiceMaster
    branch: Branch
    dual: Dual
    ambition: float = 0.6
    """The next cover tries to close this share of a wide gap. The share halves when one fails."""

    @property
    def is_open(self) -> bool:
        search = self.master.search
        return self.branch.bound >= search.target and not search.closed

    @property
    def top(self) -> int:
        """The best value that may still be possible."""
        search = self.master.search
        return min(self.branch.bound, search.bound) // search.problem.step * search.problem.step

    @property
    def count_matters(self) -> bool:
        """Whether one item more or less moves the bound by a unit. Few choices are then left."""
        return bool(
            abs(self.dual.gains[self.master.counters[0]]) >= self.master.search.problem.step
        )

    def domain(self, aim: int) -> Domain | None:
        """The bounds of the solutions worth at least `aim`, or None if there are none."""
        domain = self.branch.domain(self.master)
        return domain if self.master.fix(self.dual, domain, aim) else None

    def rule_out(self, aim: int) -> None:
        """Record that no solution worth at least `aim` is left here."""
        self.branch.bound = min(self.branch.bound, aim - 1)


def root_subtrees(master: ChoiceMaster) -> tuple[list[Branch], list[Subtree]]:
    """Branches that cover the search space, and their subtrees where the LP could be solved.

    The LP starts without patterns. Sampled ones would spare it rounds, but no pivots.
    """
    root = Branch(master.search.bound)
    whole = _solved(master, root)
    master.search.tighten(root.bound)
    if whole is None or not whole.is_open:
        return [root], []
    (counter,) = master.counters.tolist()
    count = master.relaxation.values[counter]
    if not fractional(count):
        return [root], [whole]
    halves = root.split(counter, count)
    subtrees = [subtree for half in halves if (subtree := _solved(master, half))]
    drop = root.bound - max(half.bound for half in halves)
    uneven = min(half.bound for half in halves) < root.bound
    root.bound -= drop
    master.search.tighten(root.bound)
    problem = master.search.problem
    if (uneven and is_degenerate(problem)) or drop > ROOT.worthwhile_drop * _mean_profit(problem):
        return halves, sorted(subtrees, key=lambda subtree: -subtree.branch.bound)
    return [root], [whole]


def _solved(master: ChoiceMaster, branch: Branch) -> Subtree | None:
    domain, search = branch.domain(master), master.search
    try:
        dual = master.relaxation.solve(domain, cutoff=search.target, nudged=True)
    except Infeasible:
        branch.bound = search.value
        return None
    if dual is None:
        return None
    branch.bound = min(branch.bound, dual.bound(domain))
    return Subtree(master, branch, dual)


def is_degenerate(problem: Problem) -> bool:
    """Whether profit is nearly linear in weight, so that very many choices are worth the same."""
    weights, profits = (each - each.mean() for each in (problem.weights, problem.profits))
    slope = (weights * profits).sum() / max((weights**2).sum(), 1)
    return bool(
        np.abs(profits - slope * weights).mean() < ROOT.least_scatter * _mean_profit(problem)
    )


def _mean_profit(problem: Problem) -> float:
    return float(np.abs(problem.profits).mean())
