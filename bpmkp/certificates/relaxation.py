"""The LP whose duals are the prices of a leaf.

    max Σ p_j t_j − Σ f_i y_i  subject to  t_j ≤ Σ a_jP x_P  and  Σ x_P ≤ y_i over the loads of i

A split on one t_j or one y_i is a bound of that variable. Any other is a row.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from bpmkp.certificates.merged import Merged, Path, Prices, Split
from bpmkp.common.arrays import Floats
from bpmkp.kernels.knapsack.loads import LoadSearch
from bpmkp.kernels.knapsack.patterns import PatternTable
from bpmkp.lp.dense import column_program
from bpmkp.lp.generation import ColumnGeneration
from bpmkp.lp.soplex import Entries
from bpmkp.search.deadline import Deadline

Load = tuple[int, tuple[int, ...]]
"""A load is a type, and its items with one entry for each copy."""

LOADS_PER_ROUND = 40
FEW_TYPES = 8  # each of so few gets a search for several loads; more of them share one table
SMOOTHING = 0.7  # the weight of the best prices so far in the point that is priced (Wentges, 1997)
GAINFUL = 1e-9  # of the largest profit or cost
TIE = 1e-6  # likewise; the LP may leave a load with this gain unused
ALL_STEPS = 2**50
MARGIN = 1e-5  # of a unit: prices that pass the target by less would not survive their rounding


def is_row(split: Split) -> bool:
    return len(split.items or ()) + len(split.types or ()) != 1


def variable_of(split: Split, items: int) -> int:
    """The variable that a split bounds, if it is no row. The types come after so many items."""
    return split.items[0] if split.items else items + (split.types or ())[0]


class Relaxation(ColumnGeneration):
    """The LP for the paths that have these rows. Its variables are t, then y, and then x."""

    def __init__(
        self, merged: Merged, rows: Path, loads: Iterable[Load], deadline: Deadline
    ) -> None:
        self.merged, self.rows, self.deadline = merged, rows, deadline
        self.loads: dict[Load, None] = {}
        self._new = list(loads)
        self._items, self._size = len(merged.items), len(merged.items) + len(merged.types)
        self._profits = np.append(merged.profits, -merged.costs).astype(float)
        self._norm = max(1.0, np.abs(self._profits).max(initial=0))
        self._limits = np.array([row.limit for row in rows], dtype=float)
        self._searches: dict[int, LoadSearch] = {}
        self._lay_out_rows()
        self._widest: tuple[Floats, Floats] = (
            np.append(merged.least, np.zeros(len(merged.types))),
            np.append(merged.most, merged.counts).astype(float),
        )
        self.lower: Floats = np.zeros(self._size)
        self.upper: Floats = np.full(self._size, np.inf)
        limits = [0.0] * self._size + self._limits.tolist()
        self.lp = column_program(deadline, limits, self._widest[1].max(initial=0))
        columns = [
            [(k, 1.0 if k < self._items else -1.0), *self._in_rows(self._of_variables[:, k])]
            for k in range(self._size)
        ]
        self.lp.add_columns(columns, (self._profits / self._norm).tolist())

    def _lay_out_rows(self) -> None:
        """A row counts variables, or else it counts some items in the loads of some types."""
        items, rows = self._items, len(self.rows)
        self._of_variables = np.zeros((rows, self._size))
        self._of_items = np.zeros((rows, items))
        self._of_types = np.zeros((rows, self._size - items), dtype=np.bool_)
        for place, row in enumerate(self.rows):
            if row.items is None:
                types = slice(None) if row.types is None else list(row.types)
                self._of_variables[place, items:][types] = row.sign
            elif row.types is None:
                self._of_variables[place, list(row.items)] = row.sign
            else:
                self._of_items[place, list(row.items)] = row.sign
                self._of_types[place, list(row.types)] = True
        self._alike = defaultdict(list)
        for i, charged in enumerate(self._of_types.T):
            self._alike[charged.tobytes()].append(i)

    def prices(self, path: Path, target: float) -> Prices | None:
        """Prices under which no plan on the path reaches the target, if the LP has any."""
        self._path, self._target = path, target
        self._closing: Prices | None = None
        self._centre: Floats | None = None
        self._bound = np.inf
        self._set_bounds()
        self.ending = self.generate(after_bounds=True)
        return self._closing

    def _set_bounds(self) -> None:
        lower, upper = (each.copy() for each in self._widest)
        for split in self._path:
            if not is_row(split):
                bounds = upper if split.sign > 0 else lower
                bounds[variable_of(split, self._items)] = abs(split.limit)
        for k in np.flatnonzero((lower != self.lower) | (upper != self.upper)).tolist():
            self.lp.set_bounds(k, lower[k], upper[k])
        self.lower, self.upper = lower, upper

    def add_columns(self) -> None:
        new = [load for load in dict.fromkeys(self._new) if load not in self.loads]
        self.lp.add_columns([self._entries(load) for load in new])
        self.loads.update(dict.fromkeys(new))
        self._new = []

    def _entries(self, load: Load) -> Entries:
        i, items = load
        entries = [(j, -float(copies)) for j, copies in Counter(items).items()]
        entries.append((self._items + i, 1.0))
        if self.rows:
            entries += self._in_rows(self._of_items[:, items].sum(axis=1) * self._of_types[:, i])
        return entries

    def _in_rows(self, uses: Floats) -> Entries:
        return [(self._size + place, use) for place, use in enumerate(uses.tolist()) if use]

    def price(self, duals: Floats) -> bool:
        duals = duals * self._norm
        if self._centre is not None:
            self._price_at(duals + SMOOTHING * (self._centre - duals), duals, scale=1)
        if not self._new and not self._closing:
            self._price_at(duals, duals, scale=1)
        return bool(self._new) and not self._closing

    def price_ray(self, ray: Floats) -> bool:
        ray = ray * self._norm / max(ray.max(), GAINFUL)
        self._price_at(ray, ray, scale=0)
        return bool(self._new) and not self._closing

    def _price_at(self, point: Floats, duals: Floats, scale: int) -> None:
        """Take the bound at a point, and keep those of its best loads that gain under the duals."""
        items, size = self._items, self._size
        point = point.copy()
        for types in self._alike.values():
            charged = self._of_types[:, types[0]]
            at_point, at_duals = (
                each[:items] - (each[size:] * charged) @ self._of_items for each in (point, duals)
            )
            worths = at_duals.tolist()
            for i, loads, best in self._best_loads(at_point, types, point[items:size]):
                point[items + i], floor = best, duals[items + i] + GAINFUL * self._norm
                for load in loads:
                    if sum(worths[j] for j in load) > floor and (i, load) not in self.loads:
                        self._new.append((i, load))
        self._judge(point, scale)
        # Any share of the prices will do, and this one leaves no knapsack a gain (Farley, 1990).
        costs, bests = self.merged.costs, point[items:size]
        if scale and costs.all() and (bests > costs).any():
            self._judge(point / (bests / costs).max(), scale)

    def _judge(self, point: Floats, scale: int) -> None:
        """Compute the checker's bound in floats. The point has each type's best worth."""
        items, size = self._items, self._size
        gains = scale * self._profits - point[size:] @ self._of_variables
        gains += np.append(-point[:items], point[items:size])
        bound = point[size:] @ self._limits + gains @ np.where(gains > 0, self.upper, self.lower)
        if scale and bound < self._bound:
            self._bound, self._centre = bound, point
        slack = (self._target if scale else 0) - bound
        if slack > MARGIN:
            splits = self._split_prices(gains, point[size:])
            self._closing = Prices(scale, point[:items], splits, slack)

    def _split_prices(self, gains: Floats, of_rows: Floats) -> Floats:
        """The last split on a variable takes its gain, if that pushes against the split."""
        prices, gains, rows = np.zeros(len(self._path)), gains.copy(), of_rows.tolist()
        for place, split in reversed(list(enumerate(self._path))):
            if is_row(split):
                prices[place] = rows.pop()
            elif split.sign * gains[k := variable_of(split, self._items)] > 0:
                prices[place], gains[k] = abs(gains[k]), 0
        return prices

    def _best_loads(
        self, worths: Floats, types: list[int], floors: Floats
    ) -> Iterator[tuple[int, list[tuple[int, ...]], float]]:
        """For each of these types, some of its best loads, and a bound on the worth of any."""
        merged, table = self.merged, None
        for i in types:
            if len(merged.types) <= FEW_TYPES:
                # A type that must be used needs its true best worth, even if that is low.
                floor = floors[i] if self.lower[self._items + i] == 0 else 0
                most = LOADS_PER_ROUND // len(merged.types)
                loads, best = self._search(i).best(worths, floor, ALL_STEPS, most)
                if len(loads) > 1 and worths[loads[0]].sum() < floors[i] + TIE * self._norm:
                    # Many loads that only tie have ended the search before it was exact.
                    loads, best = self._search(i).best(worths, floor, ALL_STEPS)
            elif merged.cardinalities[i] < merged.problem.copies:
                loads, best = self._search(i).best(worths, 0, ALL_STEPS)
            else:
                table = table or self._table(worths, types)
                load, best = table.best(merged.capacities[i], merged.cardinalities[i])
                loads = [load]
            yield i, [tuple(sorted(load)) for load in loads], max(best, 0)

    def _table(self, worths: Floats, types: list[int]) -> PatternTable:
        merged = self.merged
        room, copies = int(merged.capacities[types].max()), merged.most * (worths > 0)
        return PatternTable(worths, merged.weights, copies, room, self.deadline.metered())

    def _search(self, i: int) -> LoadSearch:
        if i not in self._searches:
            merged = self.merged
            weights, limits = merged.weights, [merged.capacities[i], merged.cardinalities[i]]
            uses = np.column_stack([weights, np.ones_like(weights)])
            used = 2 if limits[1] < merged.problem.copies else 1
            fitting = np.where(weights > 0, limits[0] // np.maximum(weights, 1), merged.most)
            self._searches[i] = LoadSearch(
                np.ascontiguousarray(uses[:, :used]),
                np.array(limits[:used]),
                np.minimum(np.minimum(merged.most, fitting), limits[1]),
                self.deadline.metered(),
            )
        return self._searches[i]

    def solution(self) -> tuple[Floats, Floats, dict[Load, float]]:
        """The last optimum: the copies of each item, the knapsacks of each type, and the loads."""
        copies, used, times = np.split(self.lp.values(), [self._items, self._size])
        loads = {load: x for load, x in zip(self.loads, times.tolist(), strict=True) if x > 1e-9}
        return copies, used, loads
