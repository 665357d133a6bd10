"""The figures by which plans are compared. Of each, less is better.

A criterion can measure a draft, and can state itself in both kinds of derived instance: as `Prices`
on the user's own items, and as terms on loads that are items. It counts in units of 1 / `scale`.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import exact
from bpmkp.instance.rests import has_setups, rest_of, setup_decimals
from bpmkp.planning.layout import NOWHERE, Layout, Shape
from bpmkp.planning.setting import Draft, Items, Setting
from bpmkp.planning.shares import fullest_share

if TYPE_CHECKING:
    from bpmkp.planning.listed import LoadModel

Figure = Any
"""A figure is exact: an integer or a `Fraction`. A bound on one may also be infinite."""


@dataclass
class Prices:
    """A linear form that is never above a criterion, and is mostly equal to it."""

    parts: Any = 0
    """Each copy of a part costs this. It may be a matrix with a row for each knapsack."""
    knapsacks: Any = 0
    constant: int = 0
    charges: int = 0
    """The user's set-up costs and penalties count so many times."""
    presence: int = 0
    """Each knapsack costs this for each item of several copies that it holds."""
    is_bound: bool = True
    """This is false if the form may be above the criterion after all, and so proves nothing."""

    def plus(self, other: "Prices", weight: int) -> "Prices":
        """These prices, with a multiple of others added."""
        return Prices(
            self.parts + weight * other.parts,
            self.knapsacks + weight * other.knapsacks,
            self.constant + weight * other.constant,
            self.charges + weight * other.charges,
            self.presence + weight * other.presence,
            self.is_bound and other.is_bound,
        )


class Criterion:
    """A figure of a plan. By default it is a sum over the loads, and cannot be priced."""

    name: str
    scale = 1
    least: Figure = 0
    """No plan has less than this."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.instance = setting, setting.instance

    def of_load(self, row: int, items: Items) -> Figure:
        """What one valid load adds."""
        return 0

    def of_draft(self, draft: Draft) -> Figure:
        """The figure of a valid plan."""
        return sum(self.of_load(*load) * times for load, times in draft.items())

    def adjust(self, shape: Shape) -> None:
        """Ask for the parts and knapsacks that `prices` needs."""

    def prices(self, layout: Layout) -> Prices | None:
        """The criterion on the user's own items, or None if it has no linear form."""
        return None

    def terms(self, model: "LoadModel") -> tuple[dict[int, Figure], Figure]:
        """The criterion as a coefficient for each of the model's items, and a constant."""
        coefficients = {at: self.of_load(*load) for at, load in enumerate(model.loads)}
        return coefficients, self.of_draft(Counter())

    def _by_part(self, amounts: Amounts, layout: Layout) -> Any:
        """Numbers about the user's items in this criterion's units, for a layout's parts."""
        digits = self._digits(amounts)
        if len(digits) == self.instance.num_items:
            return digits[layout.new.items]
        rows = digits.reshape(-1, self.instance.num_items)
        return rows[np.ix_(layout.new.knapsacks, layout.new.items)]

    def _digits(self, amounts: Amounts) -> Any:
        return amounts.digits.astype(object) * (self.scale // 10**amounts.decimals)

    def _total(self, field: str, row: int, items: Any) -> int:
        amounts = exact(self.instance, field, self.setting.kinds[row])
        total = amounts.total_digits(np.array(items, dtype=np.int64))
        return total * (self.scale // 10**amounts.decimals)

    def _scale_for(self, *fields: str) -> int:
        return 10 ** max(exact(self.instance, field).decimals for field in fields)

    def _most_profit(self, items: Any) -> int:
        profits = self._digits(exact(self.instance, "profits"))
        best = profits.reshape(-1, self.instance.num_items or 1).max(axis=0, initial=0)
        return int(best[items] @ self.setting.scaling.copies[items].astype(object))


class Moves(Criterion):
    """The copies that are not where the earlier plan had them."""

    name = "moves"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.copies = sum(home.total() for home in setting.homes.values())

    def of_load(self, row: int, items: Items) -> int:
        home = self.setting.homes.get(row)
        return -(Counter(items) & home).total() if home else 0

    def of_draft(self, draft: Draft) -> Figure:
        return self.copies + super().of_draft(draft)

    def adjust(self, shape: Shape) -> None:
        shape.has_homes = True

    def prices(self, layout: Layout) -> Prices:
        homes = np.array([part.home for part in layout.parts], dtype=np.int64)
        stays = homes != NOWHERE if layout.shape.has_twins else np.c_[layout.rows] == homes
        return Prices(-stays.astype(np.int64).astype(object), constant=self.copies)


class Loss(Criterion):
    """The objective negated, with the costs of the moves."""

    name = "value"

    def __init__(self, setting: Setting, moves: Moves, move_cost: Amounts | None) -> None:
        super().__init__(setting)
        self.scale = max(
            self._scale_for("profits", "costs"), 10 ** setup_decimals(self.instance, "setup_costs")
        )
        self.scale = max(self.scale, 10**move_cost.decimals if move_cost else 1)
        self._moves, self.move_cost = moves, self._digits(move_cost)[0] if move_cost else 0
        self.least = -self._most_profit(np.arange(self.instance.num_items))

    def of_load(self, row: int, items: Items) -> Figure:
        worth = self.setting.worth(row, items) or 0
        return self.move_cost * self._moves.of_load(row, items) - worth * self.scale

    def of_draft(self, draft: Draft) -> Figure:
        return self.of_value(draft, (self.setting.value(draft) or 0) if draft else 0)

    def of_value(self, draft: Draft, value: Figure) -> Figure:
        """As `of_draft`, given what the draft is worth before the moves."""
        return (
            self.move_cost and self.move_cost * self._moves.of_draft(draft)
        ) - value * self.scale

    def adjust(self, shape: Shape) -> None:
        shape.has_homes |= bool(self.move_cost)

    def prices(self, layout: Layout) -> Prices:
        profits = self._by_part(exact(self.instance, "profits"), layout)
        costs = self._digits(exact(self.instance, "costs"))[layout.new.knapsacks]
        own = Prices(-profits, costs, charges=self.scale)
        return own.plus(self._moves.prices(layout), self.move_cost) if self.move_cost else own


class Rank(Criterion):
    """The profit of the items of one rank, negated. Under `pack` each copy counts as 1."""

    name = "priorities"

    def __init__(self, setting: Setting, items: list[int], *, counts_copies: bool) -> None:
        super().__init__(setting)
        self._items, self._counts_copies = set(items), counts_copies
        self.scale = 1 if counts_copies else self._scale_for("profits")
        copies = sum(self.instance.quantities[items].tolist())
        self.least = -copies if counts_copies else -self._most_profit(items)

    def of_load(self, row: int, items: Items) -> int:
        own = [item for item in items if item in self._items]
        return -len(own) if self._counts_copies else -self._total("profits", row, own)

    def prices(self, layout: Layout) -> Prices:
        profits = (
            1 if self._counts_copies else self._by_part(exact(self.instance, "profits"), layout)
        )
        is_own = np.array([int(part.item in self._items) for part in layout.parts], dtype=object)
        return Prices(-is_own * profits)


class Missing(Criterion):
    """The required copies that are left out."""

    name = "best-effort"

    def __init__(self, setting: Setting, needs: Ints) -> None:
        super().__init__(setting)
        self.needs = needs

    def by_item(self, draft: Draft) -> Ints:
        """The copies that each item lacks."""
        return np.maximum(self.needs - self.setting.taken(draft), 0)

    def of_draft(self, draft: Draft) -> int:
        return sum(self.by_item(draft).tolist())

    def adjust(self, shape: Shape) -> None:
        shape.wanted = self.needs

    def prices(self, layout: Layout) -> Prices:
        wanted = np.array([-int(part.is_wanted) for part in layout.parts], dtype=object)
        return Prices(wanted, constant=sum(self.needs.tolist()))

    def terms(self, model: "LoadModel") -> tuple[dict[int, Figure], Figure]:
        needs = self.needs.tolist()
        met = (model.at_most_taken(item, need) for item, need in enumerate(needs) if need)
        return dict.fromkeys(met, -1), sum(needs)


class Waste(Criterion):
    """The capacity of the knapsacks used, less the weight of their items."""

    name = "waste"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.scale = self._scale_for("weights", "capacities")
        self._capacities = self._digits(exact(self.instance, "capacities"))

    def of_load(self, row: int, items: Items) -> int:
        return self._capacities[self.setting.kinds[row]] - self._total("weights", row, items)

    def prices(self, layout: Layout) -> Prices:
        weights = self._by_part(exact(self.instance, "weights"), layout)
        return Prices(-weights, self._capacities[layout.new.knapsacks])


class Scrap(Criterion):
    """The sum of the rests that are too short to keep."""

    name = "scrap"

    def __init__(self, setting: Setting, min_offcut: Amounts) -> None:
        super().__init__(setting)
        self.scale = self._scale_for("weights", "capacities", "spacing")
        self.scale = max(self.scale, 10 ** setup_decimals(self.instance, "setup_weights"))
        self._offcut = min_offcut[0]

    def of_load(self, row: int, items: Items) -> Figure:
        rest = rest_of(self.instance, self.setting.kinds[row], items)
        return rest * self.scale if rest < self._offcut else 0

    def adjust(self, shape: Shape) -> None:
        shape.offcut = self._offcut

    def prices(self, layout: Layout) -> Prices:
        """Only the first knapsack of each row has scrap. Its rest may count as less than 0."""
        kinds = layout.new.knapsacks
        has_scrap = (
            (np.arange(len(kinds)) < len(self.setting.kinds)).astype(np.int64).astype(object)
        )
        spacings = np.resize(
            self._digits(exact(self.instance, "spacing")), len(self.instance.costs)
        )
        sizes = self._by_part(exact(self.instance, "weights"), layout) + np.c_[spacings[kinds]]
        capacities = self._digits(exact(self.instance, "capacities"))[kinds]
        is_bound = not has_setups(self.instance, "setup_weights")
        return Prices(-sizes * np.c_[has_scrap], capacities * has_scrap, is_bound=is_bound)


class Splits(Criterion):
    """The pairs of an item and a knapsack that holds it, less the items that are packed."""

    name = "splits"

    def of_load(self, row: int, items: Items) -> int:
        return len(set(items))

    def of_draft(self, draft: Draft) -> Figure:
        return super().of_draft(draft) - int(np.count_nonzero(self.setting.taken(draft)))

    def prices(self, layout: Layout) -> Prices:
        """An item that is left out counts as −1."""
        return Prices(presence=1, constant=-int((layout.shape.quantities > 1).sum()))

    def terms(self, model: "LoadModel") -> tuple[dict[int, Figure], Figure]:
        packed = (model.at_most_taken(item, 1) for item in range(self.instance.num_items))
        return super().terms(model)[0] | dict.fromkeys(packed, -1), 0


class Patterns(Criterion):
    """The number of different loads."""

    name = "patterns"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        weights, needed = exact(self.instance, "weights"), np.flatnonzero(setting.needs)
        largest = exact(self.instance, "capacities").largest()
        if len(weights) == self.instance.num_items and largest:
            self.least = math.ceil(weights.total(needed) / largest)

    def of_draft(self, draft: Draft) -> int:
        return len({(self.setting.kinds[row], items) for row, items in draft})

    def terms(self, model: "LoadModel") -> tuple[dict[int, Figure], Figure]:
        alike: dict[tuple[int, Items], list[int]] = {}
        for at, (row, items) in enumerate(model.loads):
            alike.setdefault((self.setting.kinds[row], items), []).append(at)
        return {run: 1 for loads in alike.values() for run in model.runs_of(loads)}, 0


class Share(Criterion):
    """The fullest knapsack's share of its capacity. It is no sum, so it limits the capacities."""

    name = "balance"

    def of_load(self, row: int, items: Items) -> Fraction:
        return self.of_draft(Counter({(row, items): 1}))

    def of_draft(self, draft: Draft) -> Fraction:
        return fullest_share(self.instance, self.setting.contents(draft))
