"""What a plug-in may know of the tree."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.amounts import Number, plain
from bpmkp.problem.scaling import Scaling
from bpmkp.search.search import Search
from bpmkp.tree.diving import Diving
from bpmkp.tree.master import INTEGRAL, NONE, Domain, Dual, Master


@dataclass(frozen=True)
class Candidate:
    """A decision to branch on: take an item, open a knapsack, or put the item in the knapsack.

    With `other`, it is whether the two items share a knapsack. Where an item has several copies or
    a knapsack a count, it is whether the LP's number of them is rounded up.
    """

    item: int | None
    knapsack: int | None
    value: float
    """The candidate has this value in the node's LP, between 0 and 1."""
    variable: int = field(default=0, repr=False)
    """This number stands for the decision throughout one tree. It is -1 if no number does."""
    other: int | None = None


class Column(NamedTuple):
    """A pattern that a node's LP uses. Of items that pack alike, one stands for all."""

    knapsack: int | None
    """The pattern is for this knapsack. None stands for the aggregate knapsack."""
    items: Ints
    value: float


class Changes(NamedTuple):
    """New bounds for some variables."""

    variables: Ints
    lower: Floats
    upper: Floats

    @classmethod
    def between(cls, before: Domain, after: Domain) -> "Changes":
        changed = np.flatnonzero((before.lower != after.lower) | (before.upper != after.upper))
        return cls(changed, after.lower[changed], after.upper[changed])

    def apply(self, domain: Domain) -> None:
        domain.lower[self.variables] = np.maximum(domain.lower[self.variables], self.lower)
        domain.upper[self.variables] = np.minimum(domain.upper[self.variables], self.upper)


@dataclass(eq=False)
class Branch:
    """A part of the search space: its parent's, with some bounds changed."""

    bound: int
    parent: "Branch | None" = None
    changes: Changes | None = None
    depth: int = 0
    origin: tuple[int, float, float] | None = None
    """The origin is the variable branched on, how far that moved it, and the parent's LP value."""
    decisions: tuple[Any, ...] = ()
    """These decisions hold in the branch, and include those of its ancestors."""

    def domain(self, master: Master) -> Domain:
        """Its bounds. On the way it takes over a better bound from its ancestors."""
        domain = master.domain.copy()
        domain.decisions = self.decisions
        branch: Branch | None = self
        while branch is not None:
            self.bound = min(self.bound, branch.bound)
            if branch.changes is not None:
                branch.changes.apply(domain)
            branch = branch.parent
        return domain

    def split(self, variable: int, value: float) -> list["Branch"]:
        """The children in which an integer variable is below and above a fractional value."""
        variables, floor = np.array([variable]), np.floor([value])
        sides = Changes(variables, 0 * floor, floor), Changes(variables, floor + 1, floor + np.inf)
        return [self.child(side, self.decisions) for side in sides]

    def child(self, changes: Changes | None, decisions: tuple[Any, ...]) -> "Branch":
        return Branch(self.bound, self, changes, self.depth + 1, decisions=decisions)


class Node:
    """The node that the tree is working on, in the user's units and numbering.

    What docs/extending.md and docs/plugins.md list is public; the rest is internal.
    """

    def __init__(self, master: Master, scaling: Scaling, branch: Branch) -> None:
        self.master, self.branch, self._scaling = master, branch, scaling
        self.domain = branch.domain(master)
        self.dual: Dual | None = None
        """These are the latest multipliers, or None if the LP failed."""
        self.values = self.domain.lower.copy()
        """These are the values of the master's variables."""
        self.column_values: Floats | None = None
        """These are the values of the master's columns, if the master or the brancher needs
        them."""
        self.urgent: Ints = np.empty(0, dtype=np.int64)
        """The tree branches on these variables while they are free, even if they are whole."""

    @property
    def depth(self) -> int:
        return self.branch.depth

    @property
    def bound(self) -> Number:
        """No solution under this node is worth more."""
        return self._in_user_units(self.branch.bound + self.master.search.offset)

    @property
    def objective(self) -> Number | None:
        """The value of the best solution so far."""
        top = self.master.search.top
        return None if top.solution is None else self._in_user_units(top.value)

    @property
    def taken(self) -> Floats:
        """The copies of each item that the node's LP takes; NaN if it was removed or merged."""
        master, problem = self.master, self.master.search.problem
        about_item = master.items != NONE
        shares = np.bincount(master.items[about_item], self.values[about_item], problem.num_items)
        size, copies = self._scaling.instance.num_items, getattr(problem, "quantities", 1)
        taken = np.bincount(problem.item_ids, np.where(problem.required, copies, shares), size)
        return np.where(np.bincount(problem.item_ids, minlength=size) > 0, taken, np.nan)

    @property
    def search(self) -> Search:
        """The search that the tree belongs to."""
        return self.master.search

    @property
    def columns(self) -> list[Column]:
        """The patterns that the node's LP uses, for a brancher that `needs_aggregate`."""
        values = np.empty(0) if self.column_values is None else self.column_values
        used = np.flatnonzero(values > INTEGRAL).tolist()
        found = ((self.master.contents(column), float(values[column])) for column in used)
        return [Column(*contents, value) for contents, value in found if contents]

    def loss(self, candidate: Candidate, value: int) -> float:
        """How far the duals say that the bound falls once the candidate is fixed at 0 or 1."""
        if self.dual is None or candidate.variable == NONE:
            return 0.0
        loss = self.master.loss(self.dual, self.domain, candidate.variable, value)
        return loss * float(self._scaling.profit_unit)

    def diving(self) -> AbstractContextManager[Diving | None]:
        """A copy of the node's LP for the length of a `with` block, or None if there is none."""
        return self.master.diving(self.domain)

    def candidate(self, variable: int) -> Candidate:
        master, problem = self.master, self.master.search.problem
        item, knapsack = master.items[variable], master.knapsacks[variable]
        value = float(self.values[variable])
        return Candidate(
            None if item == NONE else int(problem.item_ids[item]),
            None if knapsack == NONE else int(problem.knapsack_ids[knapsack]),
            value - self.below(variable),
            variable,
        )

    def below(self, variable: int) -> float:
        """The whole number above which a free variable is split."""
        lower, upper = self.domain.lower[variable], self.domain.upper[variable]
        return float(max(lower, min(self.values[variable] // 1, upper - 1)))

    def _in_user_units(self, value: int) -> Number:
        return plain(value * self._scaling.profit_unit)
