"""The user's data, checked once and kept exactly."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.model.amounts import Amounts, entries, parse_amounts, plain
from bpmkp.model.arrays import Ints, Mask
from bpmkp.model.errors import EntryError, InputError
from bpmkp.model.limits import MAX_COPIES, MAX_ITEMS, MAX_KNAPSACKS, MAX_TOTAL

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
)
NO_LIMIT = MAX_TOTAL
"""The cardinality of a knapsack that was given None."""


class Instance:
    """A multiple knapsack problem: pack items for the most profit, less the knapsacks' costs.

    Each argument is a list, an array or a Series, and becomes a read-only array of the same
    name, in the user's units. Numbers may be integers, floats or `Decimal`s.

    Args:
        profits: For each item; any sign.
        weights: For each item; at least 0.
        capacities: For each knapsack; at least 0.
        costs: For each knapsack, paid if it holds any item. 0 by default.
        cardinalities: The most items that each knapsack may hold. None or NaN is no limit.
        quantities: The copies of each item. 1 by default.
        required: For each item, whether every copy must be packed.
        item_names: Text for the output.
        knapsack_names: Text for the output.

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
    ) -> None:
        self._exact = exact = {
            "profits": parse_amounts("profits", profits),
            "weights": _non_negative("weights", weights),
            "capacities": _non_negative("capacities", capacities),
        }
        items, knapsacks = len(exact["weights"]), len(exact["capacities"])
        _check_count("items", items, MAX_ITEMS)
        _check_count("knapsacks", knapsacks, MAX_KNAPSACKS)
        exact["costs"] = _non_negative("costs", np.zeros(knapsacks) if costs is None else costs)
        for field, amounts in exact.items():
            _check_magnitude(field, amounts)

        self.profits: NDArray[Any] = exact["profits"].array
        self.weights: NDArray[Any] = exact["weights"].array
        self.capacities: NDArray[Any] = exact["capacities"].array
        self.costs: NDArray[Any] = exact["costs"].array
        self.cardinalities: Ints | None = _cardinalities(cardinalities)
        self.quantities: Ints = _counts(
            "quantities", np.ones(items, dtype=np.int64) if quantities is None else quantities
        )
        self.required: Mask = _flags(np.zeros(items, np.bool_) if required is None else required)
        self.item_names: tuple[str, ...] | None = _names("item_names", item_names)
        self.knapsack_names: tuple[str, ...] | None = _names("knapsack_names", knapsack_names)

        self._check_lengths("weights", "item", "profits", "quantities", "required", "item_names")
        self._check_lengths("capacities", "knapsack", "costs", "cardinalities", "knapsack_names")
        self._copies = self._useful_copies()
        self._check_totals()

    @property
    def num_items(self) -> int:
        return len(self.weights)

    @property
    def num_knapsacks(self) -> int:
        return len(self.capacities)

    def __repr__(self) -> str:
        return f"<Instance of {self.num_items} items and {self.num_knapsacks} knapsacks>"

    def _check_lengths(self, model: str, each: str, *fields: str) -> None:
        expected = len(getattr(self, model))
        for field in fields:
            values = getattr(self, field)
            if values is not None and len(values) != expected:
                raise InputError(
                    f"{field} has {len(values)} entries but {model} has {expected}; "
                    f"give one for each {each}"
                )

    def _useful_copies(self) -> Ints:
        """The quantities, lowered to just over what could be packed, so that 10^9 means plenty.

        One copy too many stays, and keeps a required item that cannot all be packed infeasible.
        """
        if (self.quantities <= 1).all():
            return self.quantities
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            room = self.capacities.sum(dtype=np.float64) / self.weights * (1 + 1e-9)
        room = np.fmin(room, self.quantities)
        if self.cardinalities is not None:
            room = np.minimum(room, self.cardinalities.sum(dtype=np.float64))
        wanted = self.required | (self._exact["profits"].digits > 0)
        copies = np.minimum(self.quantities, np.where(wanted, room.astype(np.int64), 0) + 1)
        _check_count("copies of items", int(copies.sum(dtype=np.float64)), MAX_COPIES)
        return copies

    def _check_totals(self) -> None:
        for field, amounts in self._exact.items():
            copies = self._copies if field in ("profits", "weights") else 1
            if amounts.decimals == 0 and exceeds_total(amounts.digits, copies):
                raise InputError(f"the {field} add up to more than 2^53; use a larger unit")


def exact(instance: Instance, field: str) -> Amounts:
    """The profits, weights, capacities or costs, without any rounding."""
    return instance._exact[field]


def useful_copies(instance: Instance) -> Ints:
    """For each item, how many copies the solver needs to consider."""
    return instance._copies


def exceeds_total(digits: NDArray[Any], copies: Ints | int) -> bool:
    """Whether Σ copies · |digits| passes `MAX_TOTAL`."""
    if digits.dtype == object or (np.abs(digits) * (copies * 1.0)).sum() > 2 * MAX_TOTAL:
        return True
    return int((np.abs(digits) * copies).sum()) > MAX_TOTAL


def _check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"there are {count:,} {what}; the limit is {limit:,}")


def _check_magnitude(field: str, amounts: Amounts) -> None:
    if amounts.largest() > MAX_TOTAL:
        index = int(np.argmax(np.abs(amounts.digits)))
        raise EntryError(field, index, "is beyond 2^53, the limit on totals; use a larger unit")


def _non_negative(field: str, values: Any) -> Amounts:
    amounts = parse_amounts(field, values)
    if (amounts.digits < 0).any():
        _check_magnitude(field, amounts)
        index = int(np.argmax(amounts.digits < 0))
        raise EntryError(field, index, f"is {plain(amounts[index])}; it must not be negative")
    return amounts


def _counts(field: str, values: Any) -> Ints:
    amounts = _non_negative(field, values)
    _check_magnitude(field, amounts)
    if amounts.decimals:
        index = next(i for i in range(len(amounts)) if amounts[i].denominator > 1)
        raise EntryError(field, index, f"is {plain(amounts[index])}; give a whole number")
    return amounts.array


def _cardinalities(values: Any) -> Ints | None:
    if values is None:
        return None
    limits = entries("cardinalities", values)
    return _counts("cardinalities", [NO_LIMIT if _is_gap(limit) else limit for limit in limits])


def _is_gap(value: Any) -> bool:
    """None, or the NaN into which pandas turns it."""
    return value is None or (isinstance(value, float) and math.isnan(value))


def _flags(values: Any) -> Mask:
    column = entries("required", values)
    if not (isinstance(column, np.ndarray) and column.dtype == np.bool_):
        for index, value in enumerate(column):
            if not isinstance(value, int | float | np.number | np.bool_) or value not in (0, 1):
                raise EntryError("required", index, f"is {value!r:.60}; give true or false")
    flags = np.array(column, dtype=np.bool_)
    flags.flags.writeable = False
    return flags


def _names(field: str, values: Any) -> tuple[str, ...] | None:
    return None if values is None else tuple(str(name) for name in entries(field, values))
