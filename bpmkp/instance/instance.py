"""The user's data, checked once and kept exactly."""

from collections.abc import Hashable, Sized
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask, filled
from bpmkp.common.errors import EntryError, InputError
from bpmkp.common.limits import MAX_CONFLICTING, MAX_COPIES, MAX_ITEMS, MAX_KNAPSACKS
from bpmkp.instance import columns, lists
from bpmkp.instance.amounts import Amounts, Number, plain
from bpmkp.instance.columns import NO_LIMIT as NO_LIMIT
from bpmkp.instance.columns import check_count, exceeds_total, is_matrix, is_scalar
from bpmkp.instance.lists import Lists
from bpmkp.instance.resources import Resource, further_resources, item_amounts, row_of, shaped
from bpmkp.instance.series import warn_of_other_indexes

FIELDS = (
    "profits",
    "weights",
    "capacities",
    "costs",
    "cardinalities",
    "quantities",
    "required",
    "item_names",
    "knapsack_names",
    "counts",
    "resources",
    "spacing",
    "allowed",
    "conflicts",
    "categories",
    "together",
)
_ITEM_COLUMNS = (
    "profits",
    "weights",
    "quantities",
    "required",
    "item_names",
    "allowed",
    "categories",
)
_KNAPSACK_COLUMNS = ("capacities", "costs", "cardinalities", "knapsack_names", "counts")


class Instance:
    """A multiple knapsack problem: pack items for the most profit, less the knapsacks' costs.

    Each column is a list, an array or a Series, or one value that stands for all entries. It
    becomes a read-only attribute of the same name, in the user's units. Numbers may be integers,
    floats or `Decimal`s.

    Args:
        profits: For each item; any sign. It may be a matrix with a row for each knapsack.
        weights: For each item; at least 0. It may be a matrix too.
        capacities: For each knapsack; at least 0.
        costs: For each knapsack, paid if it holds any item. 0 by default.
        cardinalities: The most items that each knapsack may hold. None or NaN is no limit.
        quantities: The copies of each item. 1 by default.
        required: For each item, whether every copy must be packed.
        item_names: Text for the output.
        knapsack_names: Text for the output.
        counts: How many there are of each knapsack, which is then a type. None is no limit.
        resources: Further limits, as {name: {"weights": ..., "capacities": ...}}.
        spacing: The weight that is lost between two neighbours in a knapsack.
        allowed: For each item, the knapsacks that it may go into, or None for all.
        conflicts: Lists of items, no two of which share a knapsack.
        categories: For each item, a label or None. Different labels never share a knapsack.
        together: Lists of items, whose copies all go into one knapsack or all stay out.

    Raises:
        InputError: If the data do not describe such a problem.
    """

    def __init__(
        self,
        profits: Any,
        weights: Any,
        capacities: Any,
        costs: Any = None,
        cardinalities: Any = None,
        quantities: Any = None,
        required: Any = None,
        item_names: Any = None,
        knapsack_names: Any = None,
        *,
        counts: Any = None,
        resources: Any = None,
        spacing: Any = None,
        allowed: Any = None,
        conflicts: Any = None,
        categories: Any = None,
        together: Any = None,
    ) -> None:
        self._exact: dict[str, Amounts] = {}
        self._read_knapsacks(capacities, costs, cardinalities, counts, knapsack_names)
        self._read_items(profits, weights, quantities, required, item_names)
        items, knapsacks = self.num_items, self.num_knapsacks

        self._exact["spacing"] = _spacing(spacing)
        self.spacing: Number = plain(self._exact["spacing"][0])
        self._resources = further_resources(resources, items, knapsacks)
        self.resources: dict[str, dict[str, NDArray[Any]]] | None = (
            None if resources is None else {each.name: each.as_given() for each in self._resources}
        )
        self.allowed = lists.allowed_knapsacks(allowed, knapsacks)
        self.categories: tuple[Hashable, ...] | None = lists.category_labels(categories)
        self._check_lengths("weights", "item", "allowed", "categories")
        self._lists = {
            "conflicts": lists.item_lists("conflicts", conflicts, items),
            "together": lists.item_lists("together", together, items),
        }
        if self._lists["conflicts"] is not None:
            conflicting = int(np.count_nonzero(np.bincount(self._lists["conflicts"].entries)))
            check_count("items in conflicts", conflicting, MAX_CONFLICTING)

        self._copies = self._useful_copies()
        self._check_totals()

        given = locals()
        for part, keys in (("weights", _ITEM_COLUMNS), ("capacities", _KNAPSACK_COLUMNS)):
            warn_of_other_indexes({key: given[key] for key in keys}, resources, part)

    @property
    def num_items(self) -> int:
        return self.weights.shape[-1]

    @property
    def num_knapsacks(self) -> int:
        """Under `counts`, the number of types."""
        return len(self.capacities)

    @cached_property
    def conflicts(self) -> tuple[tuple[int, ...], ...] | None:
        return None if self._lists["conflicts"] is None else tuple(self._lists["conflicts"])

    @cached_property
    def together(self) -> tuple[tuple[int, ...], ...] | None:
        return None if self._lists["together"] is None else tuple(self._lists["together"])

    @cached_property
    def _weight(self) -> Resource:
        weights, capacities = self._exact["weights"], self._exact["capacities"]
        limited = np.ones(self.num_knapsacks, dtype=np.bool_)
        return Resource("weight", weights, capacities, limited, self.num_items)

    def __repr__(self) -> str:
        knapsacks = "knapsacks" if self.counts is None else "types of knapsack"
        return f"<Instance of {self.num_items} items and {self.num_knapsacks} {knapsacks}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle that lacks a key stands for an instance without it."""
        self.__dict__.update(vars(Instance([], [], [])) | state)
        self.__dict__.pop("_weight", None)
        self._exact.setdefault("spacing", _spacing(None))
        self._has_costs = state.get("_has_costs", bool(self.costs.any()))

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
        self._check_lengths(
            "capacities", "knapsack", "costs", "cardinalities", "counts", "knapsack_names"
        )

    def _read_items(
        self, profits: Any, weights: Any, quantities: Any, required: Any, names: Any
    ) -> None:
        knapsacks = self.num_knapsacks
        size = _length(profits, quantities, required, names) if is_scalar(weights) else None
        self._exact["weights"], size = item_amounts("weights", weights, size, knapsacks)
        check_count("items", size, MAX_ITEMS)
        self._exact["profits"], length = item_amounts(
            "profits", profits, size, knapsacks, signed=True
        )
        self.weights: NDArray[Any] = shaped(self._exact["weights"], size)
        self.profits: NDArray[Any] = shaped(self._exact["profits"], length)
        self.quantities = columns.whole_numbers("quantities", _column(quantities, size, np.ones))
        self.required = columns.flags("required", _column(required, size, np.zeros, np.bool_))
        self.item_names = columns.names("item_names", names)
        self._check_lengths("weights", "item", "profits", "quantities", "required", "item_names")

    def _check_lengths(self, model: str, each: str, *fields: str) -> None:
        expected = getattr(self, model).shape[-1]
        for field in fields:
            values = getattr(self, field)
            if values is None:
                continue
            length = values.shape[-1] if isinstance(values, np.ndarray) else len(values)
            if length != expected:
                raise InputError(
                    f"{field} has {length} entries but {model} has {expected}; "
                    f"give one for each {each}"
                )

    def _useful_copies(self, *, losses_too: bool = False) -> Ints:
        """The quantities, lowered to just over what could be packed, so that 10^9 means plenty.

        One copy too many stays, and keeps a required item that cannot all be packed infeasible.
        """
        if (self.quantities <= 1).all():
            return self.quantities
        counts = np.ones(self.num_knapsacks) if self.counts is None else self.counts * 1.0
        room = self.quantities * 1.0
        for resource in exact_resources(self, spaced=True):
            if resource.limited.all():
                least = resource.weights.array.reshape(-1, self.num_items).min(axis=0)
                with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                    room = np.fmin(room, resource.capacities.array @ counts / least * (1 + 1e-9))
        if self.cardinalities is not None:
            room = np.minimum(room, self.cardinalities @ counts)
        gains = (self._exact["profits"].digits > 0).reshape(-1, self.num_items).any(axis=0)
        wanted = self.required | gains | losses_too
        if self._lists["together"] is not None:
            wanted[self._lists["together"].entries] = True
        copies = np.minimum(self.quantities, np.where(wanted, room.astype(np.int64), 0) + 1)
        check_count("copies of items", int(copies.sum(dtype=np.float64)), MAX_COPIES)
        return copies

    def _check_totals(self) -> None:
        totals: list[tuple[str, Amounts, Ints | int]] = [
            ("profits", self._exact["profits"], self._copies),
            ("weights", self._exact["weights"], self._copies),
            ("capacities", self._exact["capacities"], 1),
            ("costs", self._exact["costs"], useful_counts(self, self._copies)),
            *(
                (f"weights of {each.name!r}", each.weights, self._copies)
                for each in self._resources
            ),
        ]
        for what, amounts, copies in totals:
            if amounts.decimals == 0 and exceeds_total(peaks(amounts.digits, copies), copies):
                raise InputError(f"the {what} add up to more than 2^53; use a larger unit")


def exact(instance: Instance, field: str, knapsack: int | None = None) -> Amounts:
    """The profits, weights, capacities, costs or spacing, without any rounding.

    Given a knapsack, the profits or weights in it. Otherwise a matrix has its rows end to end.
    """
    amounts = instance._exact[field]
    return amounts if knapsack is None else row_of(amounts, instance.num_items, knapsack)


def exact_resources(instance: Instance, *, spaced: bool = False) -> tuple[Resource, ...]:
    """The weight, and then the further resources.

    If `spaced`, every weight and capacity has the spacing added, which comes to the same limit.
    """
    weight = instance._weight
    if spaced and instance.spacing:
        spacing = instance._exact["spacing"]
        weights, capacities = weight.weights.plus(spacing), weight.capacities.plus(spacing)
        weight = replace(weight, weights=weights, capacities=capacities)
    return weight, *instance._resources


def binding_lists(instance: Instance, field: str) -> Lists | None:
    """`conflicts` or `together` without the items of quantity 0. None if nothing is left."""
    given = instance._lists[field]
    kept = None if given is None else given.keeping(instance.quantities[given.entries] > 0)
    return kept if kept is not None and len(kept.entries) else None


def allowed_mask(instance: Instance) -> Mask | None:
    """For each knapsack and item, whether `allowed` admits the pair. None if it admits all."""
    if instance.allowed is None or all(row is None for row in instance.allowed):
        return None
    return lists.allowed_mask(instance.allowed, instance.num_knapsacks)


def has_costs(instance: Instance) -> bool:
    """Whether costs were given, even if they are all 0."""
    return instance._has_costs


def useful_copies(instance: Instance, *, losses_too: bool = False) -> Ints:
    """For each item, how many copies the solver needs to consider.

    Under a penalty or cuts, an item that loses may be needed too.
    """
    return instance._useful_copies(losses_too=True) if losses_too else instance._copies


def useful_counts(instance: Instance, copies: Ints) -> Ints:
    """For each knapsack, how many of it a solution can use: no more than there are copies."""
    if instance.counts is None:
        return filled(instance.num_knapsacks, 1)
    return np.minimum(instance.counts, copies.sum())


def changed(instance: Instance, **keys: Any) -> Instance:
    """The instance with some keys replaced, and the rest exactly as they were.

    A column of numbers may be given as `Amounts`.
    """
    given: dict[str, Any] = dict(instance._lists)
    given |= {field: getattr(instance, field) for field in FIELDS if field not in given}
    for field in ("profits", "weights"):
        given[field] = _as_rows(instance._exact[field], instance.num_items)
    given["capacities"], given["spacing"] = (
        exact(instance, "capacities"),
        exact(instance, "spacing"),
    )
    given["costs"] = exact(instance, "costs") if instance._has_costs else None
    if instance.resources is not None:
        given["resources"] = {
            each.name: {
                "weights": _as_rows(each.weights, each.items),
                "capacities": [
                    limit if limited else None
                    for limit, limited in zip(each.capacities.tolist(), each.limited, strict=True)
                ],
            }
            for each in instance._resources
        }
    return Instance(**given | keys)


def peaks(digits: NDArray[Any], copies: Ints | int) -> NDArray[Any]:
    """For a matrix of numbers about items with these copies, the largest of each item."""
    if isinstance(copies, int) or len(digits) == len(copies):
        return digits
    return np.abs(digits).reshape(-1, len(copies)).max(axis=0)


def _as_rows(amounts: Amounts, items: int) -> Any:
    if len(amounts) == items:
        return amounts
    return [row_of(amounts, items, row).tolist() for row in range(len(amounts) // items)]


def _length(*given: Any) -> int | None:
    """Of the first column that is not just one value."""
    for values in given:
        if isinstance(values, Sized) and not is_scalar(values):
            return len(next(iter(np.asarray(values, object))) if is_matrix(values) else values)
    return None


def _column(values: Any, size: int, default: Any = None, dtype: type = np.int64) -> Any:
    if values is None:
        return None if default is None else default(size, dtype)
    return [values] * size if is_scalar(values) else values


def _spacing(value: Any) -> Amounts:
    if value is None or isinstance(value, Amounts):
        return Amounts(np.zeros(1, dtype=np.int64)) if value is None else value
    try:
        return columns.non_negative("spacing", [value])
    except EntryError as error:
        raise InputError(f"spacing {error.cause}") from None
