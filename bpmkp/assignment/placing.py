"""Branching on where each item goes, under a Lagrangian bound (Posta, Ferland and Michelon).

Each item has a price, and each knapsack takes its best load at those prices. That is the bound of
the LP over patterns, reached without an LP. So it suits few knapsacks with long loads, where
column generation converges slowly, and generalized assignment above all.

The search runs in passes. Each asks only for a solution worth an *aim* just under the bound, which
bans most places at once, and a pass that finds none lowers the bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.assignment.counts import useful_counts
from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.common.arrays import UNPACKED, Floats, Ints, Mask
from bpmkp.instance.plan import Plan
from bpmkp.kernels.assignment.assignment_tree import AssignmentTree
from bpmkp.kernels.assignment.item_prices import ItemPrices
from bpmkp.kernels.assignment.places import Places
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import AnySearch
from bpmkp.search.subsolver import Subsolver

MOST_COPIES = 5000  # the kernel's margins for rounding hold up to here


@dataclass(frozen=True)
class PlacingParameters:
    """What steers the search over places."""

    pairs: int = 200_000
    """The search takes at most so many pairs of a copy and a knapsack. Each takes about 50 bytes,
    and a node visits the open ones."""
    steps_per_effort: int = 120_000
    """So many steps take about a millisecond."""
    loss_steps: int = 3_000_000
    """The losses of all places at one node get so many steps. Past them, each load gets only a
    few."""
    pass_growth: float = 3
    """The aims are spaced so that a pass takes about so many times the steps of the last."""
    most_deepening: float = 2
    """A pass takes in at most so many times the values of the last, however quick that was."""
    last_stretch: float = 1.5
    """A pass goes all the way to the target if that takes in at most so many times more."""
    first_depth: float = 1 / 64
    """The first pass takes in this share of the gap, if that is more than one value."""
    least_share: float = 1e-3
    """A resource has at least this share in a knapsack's mix, so one without a price breaks
    ties."""


PARAMETERS = PlacingParameters()


@dataclass(frozen=True, eq=False)
class Copies:
    """A typed problem with each copy and knapsack listed. Matrices are knapsacks by copies."""

    items: Ints
    types: Ints
    profits: Ints
    uses: Ints
    capacities: Ints
    costs: Ints
    required: Mask
    possible: Mask
    clashes: Mask | None

    @classmethod
    def of(cls, problem: TypedProblem, counts: Ints) -> "Copies":
        items = np.repeat(np.arange(problem.num_items), problem.quantities)
        types = np.repeat(np.arange(problem.num_types), counts)
        uses = problem.uses[types % len(problem.uses)].take(items, axis=1)
        possible = np.asarray((uses <= problem.capacities[types, None]).all(axis=2))
        if problem.allowed is not None:
            possible &= problem.allowed[types][:, items]
        return cls(
            items,
            types,
            problem.profits[types % len(problem.profits)].take(items, axis=1),
            uses,
            problem.capacities[types],
            problem.costs[types],
            problem.required[items],
            possible,
            problem.clashes(items),
        )

    def plan(self, homes: Ints) -> Plan:
        """The plan in which each copy has this knapsack, or the one past the last to stay out."""
        homes = np.where(homes < len(self.types), homes, UNPACKED)
        return Plan.from_homes(self.types, self.items, homes)


class Placing:
    """The search over places, as a turn that goes on where the last one stopped."""

    def __init__(self, search: AnySearch) -> None:
        self.search = search.typed
        self._tree: AssignmentTree | None = None
        self._in_pass = self._has_root = False
        self._depth = 1.0
        """The next pass takes in so many values below the bound."""
        self._pass_start = self._last_pass = 0
        self._granted = 0
        """All turns so far had so many steps. What a long node overdraws comes off the next
        turn."""

    @property
    def applies(self) -> bool:
        """Whether the problem is small enough."""
        problem = self.search.problem
        copies = int(problem.quantities.sum())
        if copies > MOST_COPIES:
            return False
        return copies * int(useful_counts(self.search).sum()) <= PARAMETERS.pairs

    @Subsolver(
        "places",
        "costs required counts resources allowed conflicts categories matrices",
        when=lambda self: self._tree or self.applies,
    )
    def run(self, effort: int) -> None:
        """Branches on where each item goes, under a Lagrangian bound. Given enough, it closes."""
        tree = self._tree = self._tree or self._new_tree()
        self._granted += effort * PARAMETERS.steps_per_effort
        while tree.steps < self._granted and not self.search.closed:
            work = self._advance if self._has_root else self._improve_root
            work(tree, self._granted - tree.steps)

    def _new_tree(self) -> AssignmentTree:
        search, problem = self.search, self.search.problem
        self._copies = copies = Copies.of(problem, useful_counts(search))
        pooled, places = pooled_prices(problem, search.deadline), Places(copies)
        search.tighten(math.floor(max(pooled.bound, search.value)))
        mixes = _mixes(pooled.resources[copies.types], copies.capacities)
        start, check = pooled.items[copies.items], search.deadline.metered()
        prices = ItemPrices(places, mixes, start, PARAMETERS.loss_steps, check)
        return AssignmentTree(places, prices, problem.step)

    def _improve_root(self, tree: AssignmentTree, steps: int) -> None:
        search = self.search
        bound, self._has_root = tree.improve_root(search.target, steps)
        search.tighten(math.floor(bound))
        gap = min(search.bound - search.value, tree.typical_value) / search.problem.step
        self._depth = max(1.0, PARAMETERS.first_depth * gap)

    def _advance(self, tree: AssignmentTree, steps: int) -> None:
        search, nodes = self.search, tree.nodes
        if not self._in_pass or tree.aim > search.bound:
            self._in_pass, self._pass_start = True, tree.steps
            tree.begin(self._next_aim())
        tree.advance(search.target, steps)
        search.stats["nodes"] += tree.nodes - nodes
        if tree.solution is not None:
            search.offer(self._copies.plan(tree.solution))
        if tree.exhausted:
            search.tighten(tree.aim - 1)
            spent = tree.steps - self._pass_start
            growth = spent / max(1, self._last_pass)
            if self._last_pass:
                factor = math.log(PARAMETERS.pass_growth) / math.log(max(growth, 1.01))
                self._depth = max(1.0, self._depth * min(factor, PARAMETERS.most_deepening))
            self._in_pass, self._last_pass = False, spent

    def _next_aim(self) -> int:
        """The aim of the next pass. One that would stop just short of the target goes all the
        way."""
        search, step = self.search, self.search.problem.step
        if search.bound - search.value <= PARAMETERS.last_stretch * self._depth * step:
            return search.target
        return search.bound // step * step - (round(self._depth) - 1) * step


def _mixes(prices: Floats, capacities: Ints) -> Floats:
    """For each knapsack, the weights that add its resources up to one, as the pooled LP would."""
    worth = prices * capacities
    shares = worth / np.maximum(worth.sum(axis=1, keepdims=True), 1e-300) + PARAMETERS.least_share
    mixes = shares / np.maximum(capacities, 1)
    return mixes / mixes.max(axis=1, keepdims=True)
