"""Set packing over patterns: a column λ is one way to load one knapsack of one type.

    maximise  Σ p_j t_j − Σ f_k n_k + Σ c λ
    for each item j:  t_j ≤ the copies of j that the patterns hold
    for each type k:  Σ patterns of k ≤ n_k

t_j counts the copies taken and n_k the knapsacks paid for. Required items and free types have no
variable. p_j is the item's best profit in any type, and a pattern's own c ≤ 0 is what its items
lack of that, less its penalty. Spare copies are stripped from a solution, which never costs
anything; only under a penalty or a minimum load must the item rows be equations. Under classes,
z counts the patterns that hold each label and pays their set-ups. Conditions are rows on t and n.

A tag has an equation too, and its variable is 1 in the nodes that use it.
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.instance.plan import Plan
from bpmkp.masters.patterns.costs import ReachableValues
from bpmkp.masters.patterns.decisions import Subproblem
from bpmkp.masters.patterns.exchanges import exchanges
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.store import NO_TYPE, Pattern, Store
from bpmkp.masters.patterns.subset_rows import Subset, SubsetRows
from bpmkp.search.search import TypedSearch
from bpmkp.tree.master import INTEGRAL, LP_PROFIT, NONE, Domain, Dual, Master, fractional
from bpmkp.tree.setups import add_plan_rows, add_setups


class Formulation(Master):
    """The pattern master's variables, rows and columns. The first rows are items, then types."""

    search: TypedSearch
    has_many_columns = True

    def __init__(self, search: TypedSearch) -> None:
        super().__init__(search)
        self.problem = problem = search.problem
        self.store, self.subset_rows = Store(), SubsetRows()
        self.spent = 0.0
        """The master's LPs and its pricing have taken roughly this effort so far."""
        self.best_profits = problem.profits.max(axis=0)
        self._lacks = (problem.profits - self.best_profits).astype(np.float64)
        self.offset = int(self.best_profits @ (problem.quantities * problem.required))
        self._held = [] if problem.labels is None else list(problem.labels.held)
        self._label_rows: list[tuple[Ints, float]] = []
        """Each of these has a row for each label, and the entry of a pattern that holds it."""
        self._add_variables_and_rows()
        self.tags = np.empty(0, dtype=np.int64)
        """Each tag has its variable here."""
        self._subproblem = (), Subproblem.of(problem, ())
        self._cuts: set[tuple[bytes, int]] = set()
        self.reachable = ReachableValues(problem).below

    @cached_property
    def unit(self) -> float:
        spread = -self._lacks.min(initial=0)
        largest = max(1, spread, np.abs(self.profits).max(initial=0))
        return 2.0 ** math.ceil(math.log2(largest / LP_PROFIT))

    def subproblem(self, domain: Domain) -> Subproblem:
        if domain.decisions is not self._subproblem[0]:
            self._subproblem = domain.decisions, Subproblem.of(self.problem, domain.decisions)
        return self._subproblem[1]

    def taken(self, values: Floats) -> Floats:
        """The copies of each item that these values of the variables take."""
        taken = self.problem.quantities.astype(np.float64)
        taken[self.optional] = values[self.t]
        return taken

    def column(self, kind: int, pattern: Pattern) -> int:
        """The number of a pattern's column, which is added if it is new."""
        number = self.store.numbers.get((kind, pattern))
        if number is not None:
            return number
        entries = [(self.type_rows.start + kind, 1.0)]
        for item, copies in Counter(pattern).items():
            entries.append((self._supply_rows[item], -copies))
            if self._limit_rows[item] != NONE:
                entries.append((self._limit_rows[item], copies))
        for rows, entry in self._label_rows:
            entries += [(row, entry) for row in rows[self.labels_of(pattern)].tolist()]
        if self.subset_rows.subsets:
            entries += self.subset_rows.entries(pattern)
        self._append(kind, pattern, entries, self._own_profit(kind, pattern))
        self.search.stats["columns"] += 1
        return len(self.columns) - 1

    def labels_of(self, pattern: Pattern) -> list[int]:
        """The labels that a pattern holds."""
        held = self._held
        return list({label for item in pattern if item < len(held) for label in held[item]})

    def charge(self, pattern: Pattern, multipliers: Floats) -> float:
        """What the rows of the labels and of the cuts take from a pattern's worth."""
        charge = self.subset_rows.charge(pattern, multipliers)
        for rows, entry in self._label_rows:
            charge += entry * float(multipliers[rows[self.labels_of(pattern)]].sum())
        return charge

    def add_plan(self, plan: Plan | None) -> None:
        """Make columns of the loads of a plan that holds."""
        for kind, items, _ in plan or ():
            self.search.deadline.check()
            self.column(kind, tuple(items.tolist()))

    def add_exchanges(self) -> None:
        for item, stand_in in exchanges(self.problem):
            self._append(NO_TYPE, (), [(item, 1.0), (stand_in, -1.0)], 0)

    def add_subset_row(self, subset: Subset) -> None:
        """Add a cut. An LP or a SCIP that has the old columns can no longer be used."""
        copies = int(self.problem.quantities[list(subset)].sum())
        row = self.add_row(np.empty(0, dtype=np.int64), 0, copies // 2)
        self.subset_rows.add(row, subset)
        pairs = self.store.copies(np.arange(len(self.columns)), subset).sum(axis=0) // 2
        for column in np.flatnonzero(pairs).tolist():
            self.columns[column].append((row, int(pairs[column])))
        self.search.stats["subset_rows"] += 1

    def keep_columns(self, kept: Iterable[int]) -> None:
        """Drop all other columns. An LP that has the old ones can no longer be used."""
        old = [
            (*self.store.patterns[each], self.columns[each], self.column_profits[each])
            for each in kept
        ]
        self.store, self.columns, self.column_profits = Store(), [], []
        for column in old:
            self._append(*column)

    def within(self, multipliers: Floats, domain: Domain) -> Floats:
        """The multipliers for all rows, with 0 for the tags that the domain does not use."""
        multipliers = np.append(multipliers, np.zeros(len(self.rows) - len(multipliers)))
        unused = slice(self.subproblem(domain).problem.num_items, None)
        multipliers[self._supply_rows[unused] + self._limit_rows[unused]] = 0
        return multipliers

    def bound(self, dual: Dual, domain: Domain) -> int:
        return self.reachable(dual.bound(domain))

    def barred(self, domain: Domain) -> Mask:
        return self.store.barred(domain.decisions, self.problem.quantities)

    def contents(self, column: int) -> tuple[int | None, Ints] | None:
        kind, pattern = self.store.patterns[column]
        if kind == NO_TYPE:
            return None
        return int(self.problem.knapsack_ids[kind]), self.problem.item_ids[self.own_items(pattern)]

    def enforce(self, values: Floats, *, last: bool) -> None:
        problem = self.problem
        for coefficients, limit in problem.cuts(np.rint(self.taken(values)).astype(np.int64)):
            self.search.deadline.check()
            if (coefficients.tobytes(), limit) not in self._cuts:
                self._cuts.add((coefficients.tobytes(), limit))
                fixed = int(coefficients @ (problem.quantities * problem.required))
                inside = np.flatnonzero(coefficients[self.optional])
                self.add_scaled_row(
                    self.t[inside], coefficients[self.optional[inside]], limit - fixed
                )
                self.search.stats["cuts"] += 1

    def offer(self, values: Floats, column_values: Floats) -> None:
        if not fractional(column_values).any():
            self.search.offer(self.rounded_down(values, column_values))

    def rounded_down(self, values: Floats, column_values: Floats) -> Plan:
        """The patterns that an LP solution uses whole, without the copies that it does not take."""
        times = np.floor(column_values + INTEGRAL).astype(np.int64)
        used = [(*self.store.patterns[each], int(times[each])) for each in np.flatnonzero(times)]
        wanted = np.ceil(self.taken(values) - INTEGRAL).astype(np.int64)
        left, loads = Counter(dict(enumerate(wanted.tolist()))), []
        for kind, pattern, repeats in used:
            while repeats and (kept := Counter(pattern) & left):
                batch = min(repeats, *(left[item] // copies for item, copies in kept.items()))
                loads.append((kind, list(kept.elements()), batch))
                left.subtract({item: batch * copies for item, copies in kept.items()})
                repeats -= batch
        return Plan.of(loads)

    def make_room(self, domain: Domain) -> bool:
        in_use = self.subproblem(domain).problem.num_items - self.problem.num_items
        if in_use < len(self.tags) or self.problem.quantities.max(initial=0) <= 1:
            return False
        new = self.add_variables(np.zeros(max(PARAMETERS.first_tags, len(self.tags))))
        self.tags = np.append(self.tags, new)
        self._supply_rows += [self.add_row(tag, 1, 0) for tag in new[:, None]]
        self._limit_rows += [self.add_row(tag, -1, 0) for tag in new[:, None]]
        return True

    def _add_variables_and_rows(self) -> None:
        problem = self.problem
        self.optional = np.flatnonzero(~problem.required)
        self.costly = np.flatnonzero(problem.costs)
        if problem.rows is not None:
            self.costly = np.union1d(self.costly, problem.rows.counted)
        self.t = self.add_variables(
            self.best_profits[self.optional], problem.quantities[self.optional], items=self.optional
        )
        # Where only one count matters, rounding the bound does all that branching on it could.
        alone = len(self.costly) == 1 and not (
            self.profits.any()
            or self._lacks.any()
            or problem.has_penalty
            or problem.setup_costs.any()
        )
        self.n = self.add_variables(
            -problem.costs[self.costly],
            problem.counts[self.costly],
            knapsacks=NONE if alone else self.costly,
        )
        of_item, of_type = np.full(problem.num_items, NONE), np.full(problem.num_types, NONE)
        of_item[self.optional], of_type[self.costly] = self.t, self.n
        self._supply_rows = self._add_rows(of_item, problem.quantities, 1)
        self.type_rows = range(len(self.rows), len(self.rows) + problem.num_types)
        self._add_rows(of_type, problem.counts, -1)
        self._limit_rows = [NONE] * problem.num_items
        if problem.has_exact_loads:
            self._limit_rows = self._add_rows(of_item, problem.quantities, -1)
        if problem.labels is not None:
            z = add_setups(self, problem, of_item, of_type)
            # Only required items make the LP want more set-ups than its patterns hold.
            for sign in (-1, 1) if problem.needed.any() else (-1,):
                self._label_rows.append((np.array(self._add_rows(z, z, sign), np.int64), -sign))
        add_plan_rows(self, problem, of_item, of_type)
        if len(self.t) > 1 and self.profits[self.t].any():
            self.add_counter(self.t)

    def _add_rows(self, variables: Ints, constants: Ints, sign: int) -> list[int]:
        """For each place, sign · x ≤ 0 so far, where x is its variable or else its constant."""
        rows = []
        for variable, constant in zip(variables[:, None], constants.tolist(), strict=True):
            self.search.deadline.check()
            lacks = variable[0] == NONE
            rows.append(self.add_row(variable[: 1 - lacks], sign, -sign * constant * lacks))
        return rows

    def _append(
        self, kind: int, pattern: Pattern, entries: list[tuple[int, float]], profit: float
    ) -> None:
        self.store.append(kind, pattern)
        self.columns.append(entries)
        self.column_profits.append(profit)

    def own_items(self, pattern: Pattern) -> Ints:
        """A pattern's items without its tags."""
        items = np.array(pattern, dtype=np.int64)
        return items[items < self.problem.num_items]

    def _own_profit(self, kind: int, pattern: Pattern) -> float:
        if len(self._lacks) == 1 and not self.problem.has_penalty:
            return 0
        items = self.own_items(pattern)
        penalty = self.problem.penalty(kind, items) if self.problem.has_penalty else 0
        if penalty is None:
            raise RuntimeError("a pattern was rejected: is the pricer's penalty consistent?")
        return float(self._lacks[kind % len(self._lacks), items].sum()) - penalty

    def item_values(self, multipliers: Floats, *, farkas: bool) -> Floats:
        """What each item and tag adds to a pattern, in a row for each type or one for all."""
        values = multipliers[self._supply_rows] - np.append(multipliers, 0)[self._limit_rows]
        if farkas or len(self._lacks) == 1:
            return values[None]
        return values + np.pad(self._lacks, [(0, 0), (0, len(self.tags))])

    def label_values(self, multipliers: Floats) -> Floats:
        """What holding each label adds to a pattern."""
        parts = (-entry * multipliers[rows] for rows, entry in self._label_rows)
        return sum(parts, np.zeros(len(self.problem.setup_costs)))

    def first_multipliers(self, values: Floats) -> Floats:
        """The multipliers that value the items so, and each label at its set-up cost."""
        multipliers = np.zeros(len(self.rows))
        multipliers[: len(values)] = np.maximum(values, 0)
        for rows, _ in self._label_rows[:1]:
            multipliers[rows] = self.problem.setup_costs
        return multipliers
