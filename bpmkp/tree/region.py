"""The top of the search: the root's LP, split on the item count where that pays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bpmkp.tree.choice_master import ChoiceMaster
from bpmkp.tree.master import Box, Dual, fractional
from bpmkp.tree.node import Branch
from bpmkp.tree.relaxation import Infeasible

WORTHWHILE_DROP = 0.02  # of the mean profit: what a split must take off the bound
MANY_TIES = 24  # with more, the choices of equal value are too many to enumerate
TIE = 1e-4  # of the mean profit


@dataclass(eq=False)
class Region:
    """A branch whose LP is solved. Whoever proves more about it lowers the branch's bound."""

    master: ChoiceMaster
    branch: Branch
    dual: Dual

    @property
    def is_open(self) -> bool:
        search = self.master.search
        return self.branch.bound >= search.target and not search.closed

    @property
    def top(self) -> int:
        """The best value that may still be possible."""
        search = self.master.search
        return min(self.branch.bound, search.bound) // search.problem.step * search.problem.step

    @cached_property
    def ties(self) -> int:
        """How many items the LP does not care about. They are many if profit follows weight."""
        gains = self.dual.gains[self.master.t]
        return int(np.count_nonzero(np.abs(gains) < TIE * _mean_profit(self.master)))

    def box(self, aim: int) -> Box | None:
        """The bounds of the solutions worth at least `aim`, or None if there are none."""
        box = self.branch.box(self.master)
        return box if self.master.fix(self.dual, box, aim) else None

    def rule_out(self, aim: int) -> None:
        """Record that no solution worth at least `aim` is left here."""
        self.branch.bound = min(self.branch.bound, aim - 1)


def root_regions(master: ChoiceMaster) -> tuple[list[Branch], list[Region]]:
    """Branches that cover the search space, and their regions where the LP could be solved."""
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
    regions = [region for half in halves if (region := _solved(master, half))]
    drop = root.bound - max(half.bound for half in halves)
    root.bound -= drop
    master.search.tighten(root.bound)
    if whole.ties > MANY_TIES or drop > WORTHWHILE_DROP * _mean_profit(master):
        return halves, sorted(regions, key=lambda region: -region.branch.bound)
    return [root], [whole]


def _solved(master: ChoiceMaster, branch: Branch) -> Region | None:
    box, search = branch.box(master), master.search
    try:
        dual = master.relaxation.solve(box, cutoff=search.target)
    except Infeasible:
        branch.bound = search.value
        return None
    if dual is None:
        return None
    branch.bound = min(branch.bound, dual.bound(box))
    return Region(master, branch, dual)


def _mean_profit(master: ChoiceMaster) -> float:
    return float(np.abs(master.search.problem.profits).mean())
