"""The pooled LP written out in full, since rules on items do not fall apart into blocks.

With x_gj copies of item j in pool g, y_k knapsacks of type k in use, and z_gc knapsacks of the pool
that hold label c, each pool has these rows:

    for each resource:  Σ w x + Σ set-up · z ≤ Σ capacity · y
    for each minimum:   Σ w x ≥ Σ minimum · y
    for each label:     Σ w x over its items ≤ (capacity − set-up) z,   and x_gj ≤ q_j z
    for each grouping:  Σ z ≤ Σ limit · y

Conditions and a user's cuts are rows on y and on t_j = Σ_g x_gj.
"""

import numpy as np

from bpmkp.bounds.pooled.pools import Pool, pools_of
from bpmkp.common.arrays import Floats, Ints, members
from bpmkp.instance.features import Feature
from bpmkp.instance.labels import Labels
from bpmkp.search.search import TypedSearch
from bpmkp.tree.master import NONE, Domain, Master
from bpmkp.tree.setups import add_plan_rows, add_sum, fewest_setups

MOST_PAIRS = 2500  # of a pool and an item; with more, all types make one pool
PLACING = Feature.named("allowed matrices min_loads classes required")
"""Under any of these, it matters which pool an item is in."""


class PooledMaster(Master):
    """A master without columns. Its solutions are no plans, so it only bounds."""

    search: TypedSearch

    def __init__(self, search: TypedSearch) -> None:
        super().__init__(search)
        self.problem = problem = search.problem
        pools = pools_of(problem, search.deadline)
        if len(pools) * problem.num_items > MOST_PAIRS or not problem.features & PLACING:
            pools = [Pool.of(problem, np.flatnonzero(problem.counts))]
        self.y = self.add_variables(-problem.costs, problem.counts)
        x = [self.add_variables(each.profits, problem.quantities * each.takes) for each in pools]
        self.t = x[0] if len(x) == 1 else self._add_totals(x, problem.quantities)
        self.has_core = len(x) == 1 and (problem.rows is None or len(problem.rows.counted) == 0)
        """Whether the items taken are all that there is to decide, apart from costs and labels."""
        self.z = np.empty(0, dtype=np.int64)
        of_pools = [self._add_pool(*each) for each in zip(pools, x, strict=True)]
        if problem.labels is not None:
            self.z = of_pools[0]
            if len(pools) > 1:
                self.z = self._add_totals(of_pools, self.domain.upper[of_pools].sum(axis=0))
        add_plan_rows(self, problem, self.t, self.y)
        self.items[self.t] = np.arange(problem.num_items)
        self.tallies, self._cuts = np.append(self.y, self.z), 0

    def root(self) -> Domain:
        """The bounds that every solution keeps."""
        domain, problem = self.domain.copy(), self.problem
        domain.lower[self.t] = problem.needed
        if problem.labels is not None:
            domain.lower[self.z] = fewest_setups(problem, problem.labels)
        return domain

    def add_cuts(self, values: Floats) -> bool:
        """Ask a user's constraints about the nearest whole choice. Say whether any row is new."""
        problem, before = self.problem, self._cuts
        for _ in problem.cuts(np.rint(values[self.t]).astype(np.int64)):
            self.search.deadline.check()
        for items, factors, limit in problem.known_cuts.cuts[before:]:
            add_sum(self, self.t[items], factors, factors, limit)
        self._cuts = len(problem.known_cuts.cuts)
        return self._cuts > before

    def _add_totals(self, parts: list[Ints], most: Ints) -> Ints:
        """A variable for the sum of each place of these."""
        totals = self.add_variables(np.zeros(len(most)), most)
        signs = np.append(np.ones(len(parts)), -1)
        for variables in np.column_stack([*parts, totals]):
            self.add_row(variables, signs, 0)
            self.add_row(variables, -signs, 0)
        return totals

    def _add_pool(self, pool: Pool, x: Ints) -> Ints:
        """Add the pool's rows, and return its z."""
        problem, y = self.problem, self.y[pool.types]
        z = weights = np.empty(0, dtype=np.int64)
        if (labels := problem.labels) is not None:
            z, weights = self._add_labels(pool, x, labels), labels.weights
        for resource, uses in enumerate(pool.uses.T):
            setups = weights * (resource == 0)
            self._at_most_0((x, uses), (z, setups), (y, -pool.capacities[:, resource]))
        if (minimums := problem.minimums) is not None:
            counted = minimums.uses[pool.types % len(minimums.uses)].max(axis=0)
            for uses, least in zip(counted.T, minimums.least[pool.types].T, strict=True):
                self._at_most_0((x, -uses), (y, least))
        return z

    def _add_labels(self, pool: Pool, x: Ints, labels: Labels) -> Ints:
        problem, held = self.problem, labels.held
        most = np.minimum(labels.totals(problem.quantities), problem.counts[pool.types].sum())
        z = self.add_variables(-labels.costs, most)
        for label, places in enumerate(members(held.entries, len(labels))):
            self.search.deadline.check()
            items, own = held.owners[places], z[label : label + 1]
            rooms = pool.largest - labels.weights[label] * (np.arange(problem.num_resources) == 0)
            for resource in np.flatnonzero(problem.quantities[items] @ pool.uses[items] > rooms):
                self._at_most_0(
                    (x[items], pool.uses[items, resource]), (own, -max(rooms[resource], 0))
                )
            for item in items[pool.takes[items]].tolist():
                self.add_row(np.append(x[item], own), np.array([1, -problem.quantities[item]]), 0)
        for grouping, limits in enumerate(labels.limits[pool.types].T):
            own = z[labels.groupings == grouping]
            if limits.min() < len(own):
                self._at_most_0((own, 1), (self.y[pool.types], -np.minimum(limits, len(own))))
        return z

    def _at_most_0(self, *terms: tuple[Ints, Ints | int]) -> None:
        """Add a row, given variables with their factors."""
        variables = np.concatenate([each for each, _ in terms])
        factors = np.concatenate([np.broadcast_to(it, len(each)) for each, it in terms])
        add_sum(self, variables, factors, np.full(len(factors), NONE), 0)
