"""The user's data, checked once and kept exactly."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask, filled
from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COPIES
from bpmkp.instance.amounts import Amounts, Number
from bpmkp.instance.columns import NO_LIMIT as NO_LIMIT
from bpmkp.instance.columns import as_rows, check_count, exceeds_total, row_of
from bpmkp.instance.core import Core
from bpmkp.instance.keys import KEYS
from bpmkp.instance.keys.allowed import as_mask
from bpmkp.instance.keys.classes import setups_of
from bpmkp.instance.keys.item_lists import without_absent
from bpmkp.instance.keys.key import Key
from bpmkp.instance.limit import Resource
from bpmkp.instance.lists import Lists
from bpmkp.instance.renumbering import Renumbering
from bpmkp.instance.series import warn_of_other_indexes

_ITEM_COLUMNS = ("profits", "weights", "quantities", "required", "item_names")
_KNAPSACK_COLUMNS = ("capacities", "costs", "cardinalities", "knapsack_names", "counts")
FIELDS = (*_ITEM_COLUMNS, *_KNAPSACK_COLUMNS, *KEYS)


def _attribute(name: str) -> Any:
    """A key as the user sees it. It is made when first asked for, since it may be large."""

    def shown(instance: "Instance") -> Any:
        data = data_of(instance, name)
        return None if data is None else KEYS[name].shown(data)

    return cached_property(shown)


class Instance(Core):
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
        resources: Further limits, as {name: {"weights": ..., "capacities": ...}}. Each may have
            "min_loads" too.
        spacing: The weight that is lost between two neighbours, in all knapsacks or in each.
        allowed: For each item, the knapsacks that it may go into, or None for all.
        conflicts: Lists of items, no two of which share a knapsack.
        categories: For each item, a label or None. Different labels never share a knapsack.
        together: Lists of items, whose copies all go into one knapsack or all stay out.
        min_loads: For each knapsack, the least weight of its items if it holds any, or None.
        min_quantities: For each item, the fewest copies that must be packed, or None.
        classes: Groupings, as {name: {"labels": ..., "limits": ..., "setup_weights": ...,
            "setup_costs": ...}}. A knapsack holds at most its limit of labels, and loses the
            set-up weight and pays the set-up cost of each. Only the labels are needed.
        conditions: A list of {"name": ..., "items": [[j, a], ...], "knapsacks": [[i, b], ...],
            "min": ..., "max": ...}. Each limits the sum of a for every copy of j that is packed,
            and of b for every knapsack of i that holds anything.

    Raises:
        InputError: If the data do not describe such a problem.
    """

    resources: dict[str, dict[str, NDArray[Any]]] | None = _attribute("resources")
    spacing: Any = _attribute("spacing")
    allowed: tuple[tuple[int, ...] | None, ...] | None = _attribute("allowed")
    conflicts: tuple[tuple[int, ...], ...] | None = _attribute("conflicts")
    categories: tuple[Hashable, ...] | None = _attribute("categories")
    together: tuple[tuple[int, ...], ...] | None = _attribute("together")
    min_loads: tuple[Number | None, ...] | None = _attribute("min_loads")
    min_quantities: tuple[int | None, ...] | None = _attribute("min_quantities")
    classes: dict[str, dict[str, Any]] | None = _attribute("classes")
    conditions: tuple[dict[str, Any], ...] | None = _attribute("conditions")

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
        min_loads: Any = None,
        min_quantities: Any = None,
        classes: Any = None,
        conditions: Any = None,
    ) -> None:
        given = dict(locals())
        self._exact = {}
        self._read_knapsacks(capacities, costs, cardinalities, counts, knapsack_names)
        self._read_items(profits, weights, quantities, required, item_names)
        self._read_keys(given)
        about_items = *_ITEM_COLUMNS, "allowed", "categories", "min_quantities"
        about_knapsacks = *_KNAPSACK_COLUMNS, "min_loads", "spacing"
        for part, fields in (("weights", about_items), ("capacities", about_knapsacks)):
            warn_of_other_indexes({field: given[field] for field in fields}, resources, part)

    def __repr__(self) -> str:
        knapsacks = "knapsacks" if self.counts is None else "types of knapsack"
        return f"<Instance of {self.num_items} items and {self.num_knapsacks} {knapsacks}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The pickles of the first two releases keep their keys in several places, or have none."""
        self.__dict__.update({"counts": None} | state)
        if "_data" not in state:
            data = {name: state.get(name) for name in ("resources", "allowed", "categories")}
            data |= {"spacing": self._exact.pop("spacing", None), **state.get("_lists", {})}
            data["resources"] = None if data["resources"] is None else state["_resources"]
            self._data = {name: data[name] for name in KEYS if data.get(name) is not None}
            self._has_costs = state.get("_has_costs", bool(self.costs.any()))

    def _read_keys(self, given: dict[str, Any]) -> None:
        self._data = {}
        for name, key in KEYS.items():
            if (value := given.get(name)) is not None or (value := key.implied(self)) is not None:
                self._data[name] = key.read(value, self)
        self._copies = self._useful_copies()
        self._check_totals()

    @cached_property
    def _weight(self) -> Resource:  # type: ignore[override]
        weights, capacities = self._exact["weights"], self._exact["capacities"]
        limited = np.ones(self.num_knapsacks, dtype=np.bool_)
        return Resource("weight", weights, capacities, limited, self.num_items)

    def _limits(self) -> tuple[Resource, ...]:
        limits: tuple[Resource, ...] = (self._weight,)
        for key, data in given_keys(self):
            limits = key.limits(data, limits)
        return limits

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
        if "together" in self._data:
            wanted[self._data["together"].entries] = True
        needed = np.where(wanted, self.quantities, 1)
        for key, data in binding_keys(self):
            needed = np.maximum(needed, key.needed_copies(data, self))
        copies = np.minimum(np.minimum(self.quantities, needed), room.astype(np.int64) + 1)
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
                for each in exact_resources(self)[1:]
            ),
        ]
        for what, amounts, copies in totals:
            if amounts.decimals == 0 and exceeds_total(peaks(amounts.digits, copies), copies):
                raise InputError(f"the {what} add up to more than 2^53; use a larger unit")


def given_keys(instance: Instance) -> Iterator[tuple[Key, Any]]:
    """The keys that the instance has, each with its data."""
    return ((KEYS[name], data) for name, data in instance._data.items())


def binding_keys(instance: Instance) -> list[tuple[Key, Any]]:
    """The keys that can make a difference to the instance, each with its data."""
    return [(key, data) for key, data in given_keys(instance) if key.binds(data, instance)]


def data_of(instance: Instance, name: str) -> Any:
    """The data of one key, which need not have been given."""
    return instance._data.get(name, KEYS[name].absent)


def exact(instance: Instance, field: str, knapsack: int | None = None) -> Amounts:
    """The profits, weights, capacities, costs or spacing, without any rounding.

    Given a knapsack, the profits or weights in it. Otherwise a matrix has its rows end to end.
    """
    amounts = data_of(instance, field) if field in KEYS else instance._exact[field]
    return amounts if knapsack is None else row_of(amounts, instance.num_items, knapsack)


def spacing_in(instance: Instance, knapsack: int) -> Fraction:
    """What is lost between two neighbours in this knapsack."""
    spacings = exact(instance, "spacing")
    return spacings[knapsack % len(spacings)]


def setup_weight(instance: Instance, items: Ints) -> Fraction:
    """What the set-ups of a load with these items weigh."""
    return setups_of(data_of(instance, "classes") or (), "setup_weights", items)


def setup_cost(instance: Instance, items: Ints) -> Fraction:
    """What the set-ups of a load with these items cost."""
    return setups_of(data_of(instance, "classes") or (), "setup_costs", items)


def exact_resources(instance: Instance, *, spaced: bool = False) -> tuple[Resource, ...]:
    """The weight, and then the further resources.

    If `spaced`, every weight and capacity has the spacing added, which comes to the same limit.
    """
    limits = instance._limits()
    return limits if spaced else (instance._weight, *limits[1:])


def binding_lists(instance: Instance, field: str) -> Lists | None:
    """`conflicts` or `together` without the items of quantity 0. None if nothing is left."""
    data = data_of(instance, field)
    binds = data is not None and KEYS[field].binds(data, instance)
    return without_absent(data, instance) if binds else None


def allowed_mask(instance: Instance) -> Mask | None:
    """For each knapsack and item, whether `allowed` admits the pair. None if it admits all."""
    data = data_of(instance, "allowed")
    binds = data is not None and KEYS["allowed"].binds(data, instance)
    return as_mask(data, instance.num_knapsacks) if binds else None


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
    return Instance(**keywords_of(instance) | keys)


def keywords_of(instance: Instance) -> dict[str, Any]:
    """The keywords that make the same instance again, with every digit."""
    given = {field: getattr(instance, field) for field in (*_ITEM_COLUMNS, *_KNAPSACK_COLUMNS)}
    for field in ("profits", "weights"):
        given[field] = as_rows(exact(instance, field), instance.num_items)
    given["capacities"] = exact(instance, "capacities")
    given["costs"] = exact(instance, "costs") if instance._has_costs else None
    return given | {key.name: key.given(data) for key, data in given_keys(instance)}


def renumbered(instance: Instance, new: Renumbering) -> dict[str, Any]:
    """The keywords of a derived instance for its weights, its cardinalities and its keys."""
    limits = instance.cardinalities
    keys = {key.name: key.renumbered(data, new) for key, data in given_keys(instance)}
    keys["weights"] = new.amounts(exact(instance, "weights"))
    return keys | {"cardinalities": None if limits is None else limits[new.knapsacks]}


def least_copies(instance: Instance) -> Ints:
    """For each item, the copies that must be packed."""
    least = data_of(instance, "min_quantities")
    return np.maximum(instance.quantities * instance.required, 0 if least is None else least)


def peaks(digits: NDArray[Any], copies: Ints | int) -> NDArray[Any]:
    """For a matrix of numbers about items with these copies, the largest of each item."""
    if isinstance(copies, int) or len(digits) == len(copies):
        return digits
    return np.abs(digits).reshape(-1, len(copies)).max(axis=0)
