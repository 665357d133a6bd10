"""The classes of a typed problem, in integers."""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Ints, sum_by
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan


@dataclass(frozen=True, eq=False)
class Labels:
    """The labels of all groupings, numbered from 0."""

    held: Lists
    """For each item, these are its labels. Items that stay together may have several of a kind."""
    groupings: Ints
    weights: Ints
    costs: Ints
    """These three are by label: its grouping, and what its set-up weighs and costs."""
    limits: Ints
    """By type and grouping, a load may hold so many labels."""

    def __len__(self) -> int:
        return len(self.groupings)

    def joined(self, members: Lists) -> "Labels":
        """The labels of items of which each stands for these members."""
        owners = np.repeat(members.owners, self.held.lengths[members.entries])
        owners, labels = self._distinct(owners, self.held.joined(members.entries))
        return replace(self, held=Lists(labels, np.bincount(owners, minlength=len(members))))

    def of_items(self, items: Ints) -> Ints:
        """The labels that any of these items has."""
        return np.unique(self.held.joined(items))

    def of_loads(self, plan: Plan) -> tuple[Ints, Ints]:
        """Each pair of a load and a label that it holds."""
        loads = np.repeat(plan.loads, self.held.lengths[plan.items])
        return self._distinct(loads, self.held.joined(plan.items))

    def weights_of(self, plan: Plan) -> Ints:
        """What the set-ups of each load weigh. Floats are exact as far as any capacity goes."""
        loads, labels = self.of_loads(plan)
        totals = np.bincount(loads, self.weights[labels], len(plan))
        return np.minimum(totals, 2 * MAX_TOTAL).astype(np.int64)

    def costs_of(self, plan: Plan) -> Ints:
        """What the set-ups of each load cost."""
        loads, labels = self.of_loads(plan)
        return sum_by(loads, self.costs[labels], len(plan))

    def totals(self, amounts: Ints) -> Ints:
        """For each label, the sum of these amounts over its items."""
        return sum_by(self.held.entries, amounts[self.held.owners], len(self))

    def _distinct(self, owners: Ints, labels: Ints) -> tuple[Ints, Ints]:
        size = max(1, len(self))
        return np.divmod(np.unique(owners * size + labels), size)
