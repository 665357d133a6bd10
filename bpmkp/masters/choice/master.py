"""Choose, then pack: the master over which items are taken (t) and which knapsacks open (y).

    maximise  Σ p_j t_j − Σ f_i y_i
    for each item kind:        Σ t_j ≤ what the patterns and the pools supply
    for each priced kind:      Σ patterns ≤ the knapsacks that are open
    for each pool:             the weight and the count that it holds ≤ those of its open knapsacks

Patterns are tight for a knapsack of few items, and a pool for knapsacks of many. An integral
choice goes to the packer, and a no-good cuts it off if it does not fit. With the aggregate
knapsack P0, t must also lie under a mix of its patterns, which gives the bound L2 of Lalonde,
Côté and Gendron (§3.1).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Floats, Ints, classes, members, sum_by
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.master_lp import Relaxation
from bpmkp.packing.answer import Verdict
from bpmkp.packing.kinds import Kinds
from bpmkp.presolve.dominance import Dominance
from bpmkp.problem.variant import Cut
from bpmkp.search.search import Search
from bpmkp.tree.master import Domain, Master
from bpmkp.tree.priced import Priced
from bpmkp.tree.pricer import Pricer

GAINFUL = 1e-6  # in the LP's units: a column that gains less is not added
PRICING_EFFORT = 1  # for one knapsack; past it a bound stands in for the best pattern
AGGREGATE_EFFORT = 1000  # a loose bound on the aggregate knapsack would undo its use


class ChoiceMaster(Master):
    """The master that chooses items and knapsacks, and leaves their packing to the packer.

    Its first rows are the item kinds. Required items and free knapsacks have no variable.
    """

    def __init__(
        self,
        search: Search,
        checks: Checks,
        pricer: Pricer,
        pools: Sequence[Sequence[int]] = (),
        aggregate: Pricer | None = None,
        *,
        counted: bool = True,
        exchanges: bool = True,
    ) -> None:
        """`pools` are lists of knapsack kinds; the other kinds are priced."""
        super().__init__(search)
        problem = search.problem
        self.checks, self.pricer, self.pools, self.aggregate = checks, pricer, pools, aggregate
        search.deadline.check()
        self.kinds = Kinds(problem, search.deadline)
        search.deadline.check()
        self.optional = np.flatnonzero(~problem.required)
        self.costly = np.flatnonzero(problem.costs)
        self.offset = int(problem.profits[problem.required].sum())
        self.t = self.add_variables(problem.profits[self.optional], items=self.optional)
        self.y = self.add_variables(-problem.costs[self.costly], knapsacks=self.costly)
        self.x = [self._add_pool_variables(pool) for pool in pools]
        self._add_item_rows()
        # Of the optimal duals, those that are high on the items rule out the most.
        self.loose_rows = range(self.kinds.num_items)
        self.knapsack_rows = self._add_knapsack_rows()
        """Each priced knapsack kind has its row here."""
        self._subproblem = self.kinds.subproblem(list(self.knapsack_rows))
        if counted:
            self.add_counter(self.t)
        self.aggregate_rows = self._add_aggregate_rows() if aggregate else range(0)
        """There is a row for each variable t, and last that of the aggregate knapsack itself."""
        self.patterns: dict[int, tuple[int, list[int]]] = {}
        """This gives the knapsack kind and the pattern of a column."""
        self.aggregate_patterns: dict[int, list[int]] = {}
        """This gives the variables t that the pattern of an aggregate column holds."""
        self.searched = 0.0
        """Pricing has spent this effort in its searches, beside that on its tables."""
        self._known: set[tuple[int, ...]] = set()
        self._cut: set[bytes] = set()
        self._item_order = Dominance.of_items(problem.select(self.optional))
        self._knapsack_order = Dominance.of_knapsacks(problem.select(knapsacks=self.costly))
        if exchanges:
            self.columns += self.kinds.exchanges(self.knapsack_rows)

    @property
    def pending_bound(self) -> int:
        return self.checks.bound

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self)

    def contents(self, column: int) -> tuple[int | None, Ints] | None:
        problem, kinds = self.search.problem, self.kinds
        if column in self.aggregate_patterns:
            return None, problem.item_ids[self.optional[self.aggregate_patterns[column]]]
        if column not in self.patterns:
            return None
        kind, pattern = self.patterns[column]
        knapsack = int(problem.knapsack_ids[kinds.first_knapsacks[kind]])
        return knapsack, problem.item_ids[kinds.first_items[pattern]]

    def choice(self, values: Floats) -> tuple[Ints, Ints]:
        """The items and the knapsacks that integral values of the variables stand for."""
        problem = self.search.problem
        taken, opened = problem.required.copy(), problem.costs == 0
        taken[self.optional] = values[self.t] > 0.5
        opened[self.costly] = values[self.y] > 0.5
        return np.flatnonzero(taken), np.flatnonzero(opened)

    def propagate(self, domain: Domain) -> bool:
        t, y = slice(len(self.t)), slice(len(self.t), len(self.t) + len(self.y))
        return self._item_order.propagate(domain.lower[t], domain.upper[t]) and (
            len(self.y) == 0 or self._knapsack_order.propagate(domain.lower[y], domain.upper[y])
        )

    def enforce(self, values: Floats, *, last: bool) -> None:
        chosen = values[: len(self.t) + len(self.y)] > 0.5
        if self.offset + int(self.profits[: len(chosen)] @ chosen) < self.search.target:
            return
        verdict = self.checks.check(*self.choice(values))
        if verdict is Verdict.FITS or chosen.tobytes() in self._cut:
            return
        self._cut.add(chosen.tobytes())
        if verdict is Verdict.DOES_NOT_FIT:
            for cut in self.checks.cuts(*self.choice(values)):
                self.add_cut(cut)
        else:
            # Nothing is known of any other choice, so exactly this one is cut off.
            self.add_row(np.arange(len(chosen)), 2.0 * chosen - 1, chosen.sum() - 1)

    def add_cut(self, cut: Cut) -> None:
        """Required items and free knapsacks have no variable, and count as 1."""
        problem = self.search.problem
        on_items, on_knapsacks = np.zeros(problem.num_items), np.zeros(problem.num_knapsacks)
        on_items[list(cut.coefficients)] = list(cut.coefficients.values())
        on_knapsacks[list(cut.knapsacks)] = list(cut.knapsacks.values())
        coefficients = np.append(on_items[self.optional], on_knapsacks[self.costly])
        constant = on_items.sum() + on_knapsacks.sum() - coefficients.sum()
        self.add_row(
            np.flatnonzero(coefficients), coefficients[coefficients != 0], cut.limit - constant
        )
        self.search.stats["no_goods"] += 1

    def generate(self, multipliers: Floats, *, farkas: bool) -> None:
        gainful = 0.0 if farkas else GAINFUL * self.unit
        values, rows = multipliers[: self.kinds.num_items], list(self.knapsack_rows.values())
        floors = multipliers[rows]
        priced = self.price_knapsacks(values, floors, math.inf if farkas else PRICING_EFFORT)
        listed = values.tolist()
        for knapsack, floor, each in zip(self.knapsack_rows, floors.tolist(), priced, strict=True):
            for pattern in each.patterns:
                if sum(listed[kind] for kind in pattern) > floor + gainful:
                    self.add_pattern(knapsack, pattern)
        multipliers[rows] = [max(0.0, each.bound) for each in priced]
        if self.aggregate:
            *links, row = self.aggregate_rows
            values, effort = multipliers[links], math.inf if farkas else AGGREGATE_EFFORT
            problem = self.aggregate_problem
            (best,) = self.aggregate.checked_price(
                problem, values[None], multipliers[[row]], effort
            )
            for pattern in best.patterns:
                if values[pattern].sum() > multipliers[row] + gainful:
                    self.add_aggregate_pattern(pattern)
            multipliers[row] = best.bound

    def price_knapsacks(self, values: Floats, floors: Floats, effort: float) -> list[Priced]:
        """Ask the pricer about each priced knapsack kind, at these values of the item kinds."""
        if not self.knapsack_rows:
            return []
        priced = self.pricer.checked_price(self._subproblem, values[None], floors, effort)
        self.searched += sum(each.effort for each in priced)
        return priced

    def add_pattern(self, knapsack: int, pattern: list[int]) -> None:
        if self._is_new(knapsack, pattern):
            self.patterns[len(self.columns)] = knapsack, pattern
            self.columns.append(self.kinds.entries(pattern, self.knapsack_rows[knapsack]))

    def add_aggregate_pattern(self, pattern: list[int]) -> None:
        if self._is_new(-1, pattern):
            rows = self.aggregate_rows
            self.aggregate_patterns[len(self.columns)] = pattern
            self.columns.append(self.kinds.entries((rows[item] for item in pattern), rows[-1]))

    def _is_new(self, knapsack: int, pattern: list[int]) -> bool:
        key = (knapsack, *sorted(pattern))
        new = key not in self._known
        self._known.add(key)
        self.search.stats["columns"] += new
        return new

    def _add_pool_variables(self, pool: Sequence[int]) -> Ints:
        """How many of each item kind the pool holds. Kinds that are too heavy have none."""
        largest = max(self.kinds.capacities[kind] for kind in pool)
        copies = self.kinds.copies[self.kinds.weights <= largest]
        return self.add_variables(np.zeros(len(copies)), copies)

    def _add_item_rows(self) -> None:
        kinds, required = self.kinds, self.search.problem.required
        needed = sum_by(kinds.of_item, required.astype(np.int64), kinds.num_items)
        for kind, takers in enumerate(members(kinds.of_item[self.optional], kinds.num_items)):
            self.search.deadline.check()
            suppliers = [x[kind] for x in self.x if kind < len(x)]
            signs = np.repeat([1, -1], [len(takers), len(suppliers)])
            self.add_row(
                np.append(self.t[takers], suppliers).astype(np.int64), signs, -needed[kind]
            )

    def _add_knapsack_rows(self) -> dict[int, int]:
        kinds, problem = self.kinds, self.search.problem
        limits = np.array(kinds.cardinalities, dtype=np.int64)[kinds.of_knapsack]
        for pool, x in zip(self.pools, self.x, strict=True):
            self._add_resource_row(pool, x, kinds.weights[: len(x)], problem.capacities)
            self._add_resource_row(pool, x, np.ones(len(x), dtype=np.int64), limits)
        pooled = {kind for pool in self.pools for kind in pool}
        none, ones = np.empty(0, dtype=np.int64), np.ones(problem.num_knapsacks, dtype=np.int64)
        return {
            kind: self._add_resource_row([kind], none, none, ones)
            for kind in range(kinds.num_knapsacks)
            if kind not in pooled
        }

    def _add_resource_row(self, pool: Sequence[int], x: Ints, uses: Ints, amounts: Ints) -> int:
        """Σ uses · x ≤ the amounts of the pool's open knapsacks."""
        self.search.deadline.check()
        inside = np.isin(self.kinds.of_knapsack, pool)
        paying = inside[self.costly]
        free = int(amounts[inside].sum() - amounts[self.costly[paying]].sum())
        variables = np.append(x, self.y[paying])
        coefficients = np.append(uses, -amounts[self.costly[paying]])
        add = self.add_scaled_row if len(x) else self.add_row
        return add(variables, coefficients, free)

    def _add_aggregate_rows(self) -> range:
        problem, first = self.search.problem, len(self.rows)
        room = max(0, problem.capacities.sum() - problem.weights[problem.required].sum())
        one = np.zeros(1, dtype=np.int64)
        pooled = replace(
            problem.select(self.optional),
            capacities=one + room,
            costs=one,
            cardinalities=one + len(self.t),
            knapsack_ids=one,
            rule=None,
        )
        self.aggregate_problem = Kinds(pooled, self.search.deadline, classes(self.t)).subproblem(
            [0]
        )
        for variable in self.t:
            self.add_row(one + variable, 1, 0)
        return range(first, self.add_row(one[:0], 0, 1) + 1)
