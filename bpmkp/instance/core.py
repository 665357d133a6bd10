"""The columns that every instance has: those of the papers' problems, with counts and names."""

from collections.abc import Sized
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.limits import MAX_ITEMS, MAX_KNAPSACKS
from bpmkp.instance import columns
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.columns import check_count, check_length, is_matrix, is_scalar
from bpmkp.instance.contents import Content

if TYPE_CHECKING:
    from bpmkp.instance.limit import Resource


class Core:
    """The part of an `Instance` that its keys may read. `Instance` describes the columns."""

    _exact: dict[str, Amounts]
    _data: dict[str, Any]
    """While a key is read, this has the data of the keys before it."""
    _weight: "Resource"

    def _limits(self) -> "tuple[Resource, ...]":
        """The weight with its spacing, and then the further resources."""
        raise NotImplementedError

    @property
    def num_items(self) -> int:
        return self.weights.shape[-1]

    @property
    def num_knapsacks(self) -> int:
        """The number of knapsacks, or under `counts` of their types."""
        return len(self.capacities)

    def _read_knapsacks(
        self, capacities: Any, costs: Any, cardinalities: Any, counts: Any, names: Any
    ) -> None:
        if is_scalar(capacities):
            length = _length(costs, cardinalities, counts, names)
            if length is not None or counts is not None:
                capacities = [capacities] * (1 if length is None else length)
        self._exact["capacities"] = columns.non_negative("capacities", capacities)
        self.capacities: NDArray[Any] = self._exact["capacities"].array
        size = self.num_knapsacks
        check_count("knapsacks", size, MAX_KNAPSACKS)
        self._has_costs = costs is not None
        self._exact["costs"] = columns.non_negative("costs", _column(costs, size, np.zeros))
        self.costs: NDArray[Any] = self._exact["costs"].array
        self.cardinalities = columns.whole_limits("cardinalities", _column(cardinalities, size))
        self.counts = columns.whole_limits("counts", _column(counts, size))
        self.knapsack_names = columns.names("knapsack_names", names)
        for field in ("costs", "cardinalities", "counts", "knapsack_names"):
            check_length(field, getattr(self, field), "knapsack", size)

    def _read_items(
        self, profits: Any, weights: Any, quantities: Any, required: Any, names: Any
    ) -> None:
        knapsacks = self.num_knapsacks
        size = _length(profits, quantities, required, names) if is_scalar(weights) else None
        self._exact["weights"], size = columns.item_amounts("weights", weights, size, knapsacks)
        check_count("items", size, MAX_ITEMS)
        self._exact["profits"], length = columns.item_amounts(
            "profits", profits, size, knapsacks, signed=True
        )
        self.weights: NDArray[Any] = columns.shaped(self._exact["weights"], size)
        self.profits: NDArray[Any] = columns.shaped(self._exact["profits"], length)
        self.quantities = columns.whole_numbers("quantities", _column(quantities, size, np.ones))
        self.required = columns.flags("required", _column(required, size, np.zeros, np.bool_))
        self.item_names = columns.names("item_names", names)
        for field in ("profits", "quantities", "required", "item_names"):
            check_length(field, getattr(self, field), "item", size)


def item_label(instance: Core, item: Any) -> str:
    """How a message names an item."""
    return label("item", int(item), instance.item_names)


def knapsack_label(instance: Core, kind: int, place: int | None) -> str:
    """How a message names a knapsack of this type, at this place in a solution."""
    if instance.counts is None or place is None:
        return label("knapsack", kind, instance.knapsack_names)
    return f"knapsack {place}, of {label('type', kind, instance.knapsack_names)},"


def holder_label(instance: Core, content: Content) -> str:
    """How a message names the knapsack that has this content."""
    return knapsack_label(instance, content.type, content.place)


def label(what: str, index: int, names: tuple[str, ...] | None) -> str:
    return f"{what} {index} ({names[index]!r})" if names else f"{what} {index}"


def _length(*given: Any) -> int | None:
    """The length of the first column that is not just one value."""
    for values in given:
        if isinstance(values, Sized) and not is_scalar(values):
            return len(next(iter(np.asarray(values, object))) if is_matrix(values) else values)
    return None


def _column(values: Any, size: int, default: Any = None, dtype: type = np.int64) -> Any:
    if values is None:
        return None if default is None else default(size, dtype)
    return [values] * size if is_scalar(values) else values
