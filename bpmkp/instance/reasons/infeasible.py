"""Why the required items cannot all be packed."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.instance import Instance, allowed_mask, binding_lists, changed, exact
from bpmkp.instance.keys.categories import NO_CATEGORY, category_numbers
from bpmkp.instance.reasons.demands import CARDINALITY, Groups, Limit, counts_of, in_none, limits_of
from bpmkp.instance.reasons.details import details_of, name_of, names_of
from bpmkp.instance.reasons.nowhere import why_nowhere
from bpmkp.instance.reasons.rules import names_of_rules, plainer, reasons_of_rules

MOST_TRIES = 30  # sets of knapsacks, and sizes in each: a reason must not take longer than a proof


def why_infeasible(
    instance: Instance, *, own_rules: bool = False, has_earlier: bool = False
) -> str:
    """A clause that says why, for an instance that is proven infeasible.

    `own_rules` tells that a user's plug-ins had a say in that proof, and `has_earlier` that an
    earlier plan had.
    """
    reason = simple_reason(instance)
    if reason is not None:
        return reason
    if has_earlier:
        return "no plan keeps both the rules and what is frozen, pinned or limited in its moves"
    if own_rules:
        return "no plan keeps both the instance's limits and the rules of the plug-ins"
    if rules := names_of_rules(instance):
        return f"no plan packs what is required and keeps the {rules}"
    return "the required items fit in sum, but there is no way to divide them among the knapsacks"


def is_cured_by_more_knapsacks(instance: Instance) -> bool:
    """Whether the instance has a solution if each knapsack is there as often as needed."""
    if names_of_rules(instance):
        return False
    unlimited = changed(instance, counts=[None] * instance.num_knapsacks)
    return not instance.required[list(why_nowhere(unlimited))].any()


def simple_reason(instance: Instance) -> str | None:
    """A clause that proves the instance infeasible, if a count or a sum does."""
    return _plain_reason(plainer(instance)) or next(reasons_of_rules(instance), None)


def _plain_reason(instance: Instance) -> str | None:
    required = instance.required & (instance.quantities > 0)
    for item, reason in why_nowhere(instance).items():
        if required[item]:
            weight = limits_of(instance)[0].amount(exact(instance, "weights")[item])
            size = f", of weight {weight}," if instance.weights.ndim == 1 else ""
            name, details = name_of(instance.item_names, item), details_of(instance, item)
            clause = f"the required item {name}{size} fits nowhere: {reason}"
            return f"{clause} ({details})" if details else clause
    if not required.any():
        return None
    needs = _Needs(instance, Groups(instance).any(required))
    tests = needs.totals, needs.conflicts, needs.categories, needs.large_items
    return next((text for crowd in needs.crowds() for test in tests for text in test(crowd)), None)


class _Crowd(NamedTuple):
    """Required items that can go only into certain knapsacks, of which there are finitely many."""

    items: Ints
    knapsacks: Ints
    which: str
    """These words follow "the required items" in a reason, to tell the crowd from the other
    items."""
    where: str


class _Needs:
    """The tests of whether a crowd needs more than its knapsacks have. Each yields reasons."""

    def __init__(self, instance: Instance, required: Mask) -> None:
        self.instance, self.required = instance, required
        self.limits, self.counts = limits_of(instance), counts_of(instance)

    def crowds(self) -> Iterator[_Crowd]:
        for confined, inside, which, where in self._confinements():
            knapsacks = np.flatnonzero(inside & (self.counts > 0))
            items = np.flatnonzero(confined & self.required)
            if len(items) and (self.counts[knapsacks] < NO_LIMIT).all():
                yield _Crowd(items, knapsacks, which, where)

    def totals(self, crowd: _Crowd) -> Iterator[str]:
        copies, spacing = self._copies(crowd.items), exact(self.instance, "spacing")[0]
        for limit in self._binding(crowd):
            need = (self._least_uses(limit, crowd) * copies).sum() * limit.unit
            room = self._in_all(crowd, limit.capacities[crowd.knapsacks]) * limit.unit
            if need <= room:
                continue
            if limit.name == CARDINALITY:
                yield f"{need} items{crowd.which} are required, but {crowd.where} take {room}"
                continue
            verb, note = f"have a {limit.name} of", ""
            if limit is self.limits[0]:
                # Each knapsack saves one spacing, and its capacity was raised by just that.
                saved = spacing * self._in_all(crowd, 1)
                need, room = need - saved, room - saved
                verb, note = "weigh", " with the spacing" if spacing else ""
            figure = f"{'at least ' * (len(limit.uses) > 1)}{limit.amount(need)}{note}"
            held = f"{crowd.where} hold {limit.amount(room)}"
            yield f"the required items{crowd.which} {verb} {figure}, but {held}"

    def conflicts(self, crowd: _Crowd) -> Iterator[str]:
        lists, size = binding_lists(self.instance, "conflicts"), self.instance.num_items
        if lists is None:
            return
        lists = lists.keeping(np.isin(lists.entries, crowd.items))
        keys, named = np.unique(lists.owners * size + lists.entries, return_counts=True)
        owners, items = np.divmod(keys, size)
        apart = np.bincount(owners, np.where(named > 1, self.instance.quantities[items], 1))
        if apart.max(initial=0) > self._in_all(crowd, 1):
            names = names_of(self.instance.item_names, items[owners == apart.argmax()])
            yield (
                f"{int(apart.max())} required items{crowd.which} are in conflict with each other "
                f"({names}), but {self._only(crowd)}"
            )

    def categories(self, crowd: _Crowd) -> Iterator[str]:
        if self.instance.categories is None:
            return
        labels = category_numbers(self.instance.categories)[crowd.items]
        present = np.unique(labels[labels != NO_CATEGORY])
        needed = np.ones(len(present), dtype=object)
        for limit in self._binding(crowd):
            totals = np.zeros(labels.max() + 2, dtype=object)
            np.add.at(totals, labels, self._least_uses(limit, crowd) * self._copies(crowd.items))
            largest = max(1, int(limit.capacities[crowd.knapsacks].max()))
            needed = np.maximum(needed, -(-totals[present] // largest))
        if needed.sum() > self._in_all(crowd, 1):
            yield (
                f"the required items{crowd.which} need {needed.sum()} knapsacks "
                f"to keep their {len(present)} categories apart, but {self._only(crowd)}"
            )

    def large_items(self, crowd: _Crowd) -> Iterator[str]:
        copies = self._copies(crowd.items)
        for limit in self._binding(crowd):
            uses = self._least_uses(limit, crowd)
            capacities = limit.capacities[crowd.knapsacks].astype(object)
            for size in sorted(set(uses.tolist()) - {0}, reverse=True)[:MOST_TRIES]:
                need, room = copies[uses >= size].sum(), self._in_all(crowd, capacities // size)
                if need > room:
                    yield (
                        f"{need} required items{crowd.which} have a {limit.name} of "
                        f"{self._unspaced(limit, size)} or more, "
                        f"but {crowd.where} have room for only {room} of them"
                    )

    def _confinements(self) -> Iterator[tuple[Mask, Mask, str, str]]:
        """All items, those allowed in few knapsacks, and those that fit only large ones."""
        instance, weight = self.instance, self.limits[0]
        yield self.required, self.counts > 0, "", "all knapsacks"
        if (allowed := allowed_mask(instance)) is not None:
            items = np.flatnonzero(self.required & ~allowed.all(axis=0)).tolist()
            sets = Counter((instance.allowed or ())[item] for item in items)
            for knapsacks, _ in sets.most_common(MOST_TRIES):
                inside = np.isin(np.arange(instance.num_knapsacks), knapsacks or ())
                names = names_of(instance.knapsack_names, np.flatnonzero(inside))
                which = f" that may only go into knapsack{'s' * (int(inside.sum()) > 1)} {names}"
                yield in_none(allowed[~inside]), inside, which, "those"
        for size in sorted(set(weight.capacities.tolist()), reverse=True)[1:MOST_TRIES]:
            which = f" that are too large for a capacity of {self._unspaced(weight, size)}"
            heavier = weight.uses.min(axis=0) > size
            yield heavier, weight.capacities > size, which, "the larger knapsacks"

    def _binding(self, crowd: _Crowd) -> list[Limit]:
        return [limit for limit in self.limits if limit.limited[crowd.knapsacks].all()]

    def _copies(self, items: Ints) -> np.ndarray:
        return self.instance.quantities[items].astype(object)

    def _least_uses(self, limit: Limit, crowd: _Crowd) -> np.ndarray:
        rows = limit.uses[crowd.knapsacks] if len(limit.uses) > 1 else limit.uses
        return rows.min(axis=0)[crowd.items].astype(object)

    def _in_all(self, crowd: _Crowd, each: np.ndarray | int) -> int:
        """The sum over the crowd's knapsacks, each as often as it is there."""
        return int((self.counts[crowd.knapsacks].astype(object) * each).sum())

    def _only(self, crowd: _Crowd) -> str:
        count = self._in_all(crowd, 1)
        return "they have only " + ("one knapsack" if count == 1 else f"{count} knapsacks")

    def _unspaced(self, limit: Limit, size: int) -> str:
        spacing = exact(self.instance, "spacing")[0] if limit is self.limits[0] else Fraction(0)
        return limit.amount(size * limit.unit - spacing)
