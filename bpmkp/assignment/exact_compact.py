"""The compact model in the project's own tree, whose proofs hold for numbers of any size.

With few knapsacks the model's LP is tiny and its bound is close, while patterns are long and slow
to price. The tree first decides which knapsacks and labels are used, and then branches on the
copies in a knapsack, of an item, or in all.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from bpmkp.assignment.compact import FEATURES, CompactModel
from bpmkp.assignment.counts import useful_counts
from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.kernels.lp.integer_tree import IntegerTree
from bpmkp.lp.guarded import guarded_model
from bpmkp.search.search import AnySearch
from bpmkp.search.subsolver import Subsolver

MOST_CELLS = 40_000  # of the tableau; a pivot visits them all
MOST_KNAPSACKS = 12  # with more, the LP spreads each item over them and branching gains little
MOST_COPIES = 100_000  # a plan lists them
STEPS_PER_EFFORT = 120_000
LARGEST_SUM = 2**53  # up to here, SCIP's model holds its numbers exactly
NEVER, COPIES, SWITCH = -1, 0, 1
"""These are the ranks for branching. Putting the counts before the places gained nothing."""


class Knapsack(NamedTuple):
    """A knapsack of the model: its type, and the column of each item that it may hold."""

    kind: int
    items: Ints
    columns: list[int]


class Program(NamedTuple):
    """The arguments of an `IntegerTree`."""

    matrix: Ints
    profits: Ints
    lower: Ints
    upper: Ints
    ranks: Ints


class ExactCompact:
    """The tree on the compact model, as a turn that goes on where the last one stopped."""

    def __init__(self, search: AnySearch) -> None:
        self.search = search.typed
        self._tree: IntegerTree | None = None
        self._is_given_up = False
        self._found = -math.inf
        """The tree's best solution has this value, in steps of the objective."""

    @property
    def applies(self) -> bool:
        """Whether the tableau is likely to be small enough."""
        problem, knapsacks = self.search.problem, int(useful_counts(self.search).sum())
        rows = knapsacks * problem.capacities.shape[1] + problem.num_items * (knapsacks > 1)
        cells = rows * knapsacks * problem.num_items
        is_small = cells <= MOST_CELLS and problem.quantities.sum() <= MOST_COPIES
        return is_small and 0 < knapsacks <= MOST_KNAPSACKS and not self._is_given_up

    @Subsolver("compact-tree", FEATURES, when=lambda self: self.applies)
    def run(self, effort: int) -> None:
        """Branches on the compact model of a few knapsacks, with bounds that allow for rounding."""
        search, step = self.search, self.search.problem.step
        tree = self._tree = self._tree or self._new_tree()
        last_step = effort * STEPS_PER_EFFORT + (tree.steps if tree else 0)
        while tree and tree.steps < last_step and tree.bound > self._found and not search.closed:
            nodes = tree.nodes
            tree.advance(-(-search.target // step), last_step - tree.steps)
            search.stats["nodes"] += tree.nodes - nodes
            if tree.solution is not None:
                self._found = int(self._profits @ tree.solution)
                search.offer(self._plan(np.array(tree.solution)))
            bound = max(tree.bound, self._found, search.value // step)
            search.tighten(math.floor(min(bound, search.bound // step)) * step)
            if tree.is_full:
                tree = self._tree = None
        self._is_given_up = tree is None

    def _new_tree(self) -> IntegerTree | None:
        search = self.search
        with guarded_model(search.deadline) as model:
            knapsacks = CompactModel(search, model).knapsacks
            columns = {each.ptr(): number for number, each in enumerate(model.getVars())}
            self._knapsacks = [
                Knapsack(it.kind, it.items, [columns[each.ptr()] for each in it.x.values()])
                for it in knapsacks
            ]
            program = _program(model, columns, self._knapsacks)
        if program is None:
            return None
        if (program.lower > program.upper).any():
            search.close()
            return None
        self._profits = program.profits
        return IntegerTree(*program, search.deadline.metered())

    def _plan(self, solution: Ints) -> Plan:
        loads = ((it.kind, np.repeat(it.items, solution[it.columns]), 1) for it in self._knapsacks)
        return Plan.of(loads)


def _program(model: Any, columns: dict[int, int], knapsacks: list[Knapsack]) -> Program | None:
    """SCIP's model in integers, with a row that counts all copies. None if it is too large."""
    variables, rows = model.getVars(), model.getConss()
    if not variables or len(rows) * len(variables) > 8 * MOST_CELLS:
        return None
    matrix = np.zeros((len(rows) + 1, len(variables)))
    for entries, row in zip(matrix, rows, strict=False):
        places = [columns[each.ptr()] for each in model.getConsVars(row)]
        np.add.at(entries, np.array(places, dtype=np.int64), model.getConsVals(row))
    for knapsack in knapsacks:
        matrix[-1, knapsack.columns] = 1
    is_place = matrix[-1] > 0
    profits = np.array([each.getObj() for each in variables])
    most = np.array([each.getUbOriginal() for each in variables])
    if (np.abs(np.vstack([matrix, profits])) @ np.maximum(most, 1)).max() >= LARGEST_SUM:
        return None
    least_sums, most_sums = np.minimum(matrix, 0) @ most, np.maximum(matrix, 0) @ most
    lower = np.maximum([*map(model.getLhs, rows), -math.inf], least_sums)
    upper = np.minimum([*map(model.getRhs, rows), math.inf], most_sums)
    ranks = np.where(((matrix == 0) | ((matrix == 1) & is_place)).all(axis=1), COPIES, NEVER)
    is_single = np.count_nonzero(matrix, axis=1) <= 1
    kept = (lower > least_sums) | (upper < most_sums) | ((ranks != NEVER) & ~is_single)
    if np.count_nonzero(kept) * len(variables) > 2 * MOST_CELLS:
        return None
    parts = (
        matrix[kept],
        profits,
        np.append(np.zeros(len(variables)), lower[kept]),
        np.append(most, upper[kept]),
        np.append(np.where(is_place, COPIES, SWITCH), ranks[kept]),
    )
    return Program(*(part.astype(np.int64) for part in parts))
