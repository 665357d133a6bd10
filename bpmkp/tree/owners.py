"""Puts the values of a subproblem's items on the user's own items, for `best_pattern`.

Each pattern of the subproblem then has a load of the user's items that is worth at least as much.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.problem.merging import Merged
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem


@dataclass(frozen=True, eq=False)
class Owners:
    """Links between the user's items and the subproblem's items whose value they may carry."""

    items: Ints
    """Each link has one of the user's items here."""
    owners: Ints
    shares: Floats
    """The user's item carries this share of its owner's value."""
    sizes: Ints
    """One copy of each item of the subproblem has so many members."""
    user_quantities: Ints

    def spread(self, values: Floats) -> tuple[Floats, Ints]:
        """The value of each of the user's items, and its owner. Of several, the best counts."""
        carried = values[self.owners] * self.shares
        rising, size = np.argsort(carried), len(self.user_quantities)
        worth, owners = np.zeros(size), np.zeros(size, dtype=np.int64)
        worth[self.items[rising]], owners[self.items[rising]] = carried[rising], self.owners[rising]
        return worth, owners

    def can_force(self, owner: int) -> bool:
        """Whether a load can carry the item's value only once."""
        items = self.items[self.owners == owner]
        return bool(self.user_quantities[items].sum() == self.sizes[owner])


class StandIns:
    """The user's items in classes. The solver may have merged those of one class into one item."""

    def __init__(self, scaling: Scaling) -> None:
        self._quantities = scaling.instance.quantities
        self._labels: list[int] = _labels(scaling).tolist()
        self._weights: list[float] = (scaling.ungrouped.uses[0, :, 0] + 1.0).tolist()
        self._classes = defaultdict(list)
        for item in np.flatnonzero(self._quantities).tolist():
            self._classes[self._labels[item]].append(item)

    def owners(self, problem: TypedProblem) -> Owners | None:
        """None if the subproblem has more copies than a class, so that the user cannot be asked."""
        sizes, wanted = np.ones(problem.num_items, dtype=np.int64), defaultdict(list)
        ids, copies = problem.item_ids.tolist(), problem.quantities.tolist()
        for owner in np.flatnonzero(problem.quantities).tolist():
            members = problem.merged.get(owner) or [ids[owner]]
            sizes[owner], total = len(members), sum(self._weights[each] for each in members)
            for member in members:
                wanted[self._labels[member]].append((owner, self._weights[member] / total))
        links: list[tuple[int, int, float]] = []
        for label, demands in wanted.items():
            items = self._classes[label]
            supply = self._quantities[items].tolist()
            if sum(supply) < sum(copies[owner] for owner, _ in demands):
                return None
            if max(supply) == 1:
                each_copy = [demand for demand in demands for _ in range(copies[demand[0]])]
                links += [(item, *demand) for item, demand in zip(items, each_copy, strict=False)]
            else:
                links += [(item, *demand) for item in items for demand in demands]
        table = np.array(links).reshape(-1, 3)
        linked, owners = table[:, :2].astype(np.int64).T
        return Owners(linked, owners, table[:, 2], sizes, self._quantities)


def _labels(scaling: Scaling) -> Ints:
    """Numbers that are equal for two of the user's items only if no load can tell them apart."""
    labels = -1 - np.arange(scaling.instance.num_items)
    if scaling.rule is not None or scaling.constraints or scaling.rounds_weights:
        return labels
    if not scaling.typed_features:
        return scaling.ungrouped.uses[0, :, 0]
    typed = scaling.typed
    alone = np.setdiff1d(np.arange(typed.num_items), list(typed.merged))
    labels[typed.item_ids[alone]] = Merged.of(typed).items.labels[alone]
    return labels
