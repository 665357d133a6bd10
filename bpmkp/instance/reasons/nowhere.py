"""The items that even an empty knapsack cannot take, and why."""

from collections.abc import Iterator

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.instance.instance import Instance, allowed_mask, binding_lists
from bpmkp.instance.keys.categories import NO_CATEGORY, category_numbers
from bpmkp.instance.reasons.demands import CARDINALITY, Groups, Limit, counts_of, in_none, limits_of


def why_nowhere(instance: Instance) -> dict[int, str]:
    """For each item that can go into no knapsack, in order, a clause that says why.

    A clause calls the item "it" and holds no figure, so that a report can list items under it.
    """
    reasons: dict[int, str] = {}
    unexplained = instance.quantities > 0
    for reason, items in _obstacles(instance, unexplained) if unexplained.any() else ():
        reasons |= dict.fromkeys(np.flatnonzero(items & unexplained).tolist(), reason)
        unexplained &= ~items
    return dict(sorted(reasons.items()))


def _obstacles(instance: Instance, unexplained: Mask) -> Iterator[tuple[str, Mask]]:
    """Reasons with the items that they hold for, the plainest first."""
    there = counts_of(instance) > 0
    if not there.any():
        yield "there is no knapsack", unexplained.copy()
        return
    groups, limits = Groups(instance), limits_of(instance)
    allowed = allowed_mask(instance)
    if allowed is not None:
        yield "it is allowed in no knapsack", in_none(allowed)
        yield "there is none of the knapsacks that it is allowed in", in_none(allowed[there])
    for limit in limits:
        yield _no_room("no knapsack", limit), _too_large(limit, there, None)
    if allowed is not None:
        for limit in limits:
            reason = _no_room("no knapsack that it is allowed in", limit)
            yield reason, _too_large(limit, there, allowed)
    if len(limits) > 1:
        reason = "no knapsack can take it within all limits at once"
        yield reason, _homeless(limits, there, allowed, np.flatnonzero(unexplained))
    if not groups.tied.any():
        return
    yield "it must stay with an item that can go nowhere", groups.any(groups.tied & ~unexplained)
    yield "what must stay together is also in conflict", _in_conflict(instance, groups)
    yield "it must stay with an item of another category", _of_two_categories(instance, groups)
    if allowed is not None:
        allowed = ~groups.any(~allowed)
        yield "no knapsack allows all that must stay together", in_none(allowed[there])
    limits = [limit._replace(uses=groups.total(limit.uses)) for limit in limits]
    items = np.flatnonzero(unexplained & groups.tied)
    reason = "no knapsack can take all that must stay together"
    yield reason, _homeless(limits, there, allowed, items)


def _no_room(where: str, limit: Limit) -> str:
    lack = "may hold any item" if limit.name == CARDINALITY else f"has room for its {limit.name}"
    return f"{where} {lack}"


def _too_large(limit: Limit, there: Mask, allowed: Mask | None) -> Mask:
    """The items that this one limit keeps out of every knapsack."""
    if allowed is None and len(limit.uses) == 1:
        return (limit.uses[0] > limit.capacities[there].max()) & limit.limited[there].all()
    fits = (limit.uses <= limit.capacities[:, None]) | ~limit.limited[:, None]
    return in_none((fits if allowed is None else fits & allowed)[there])


def _homeless(limits: list[Limit], there: Mask, allowed: Mask | None, items: Ints) -> Mask:
    """Those of these items that each knapsack refuses for some reason."""
    for knapsack in np.flatnonzero(there).tolist():
        if len(items) == 0:
            break
        refused = np.zeros(len(items), np.bool_) if allowed is None else ~allowed[knapsack, items]
        for limit in limits:
            if limit.limited[knapsack]:
                refused |= limit.uses_in(knapsack)[items] > limit.capacities[knapsack]
        items = items[refused]
    return np.isin(np.arange(limits[0].uses.shape[1]), items)


def _in_conflict(instance: Instance, groups: Groups) -> Mask:
    """The groups of which some list of conflicts names two copies."""
    clashing = np.zeros(instance.num_items, dtype=np.bool_)
    if (conflicts := binding_lists(instance, "conflicts")) is not None:
        size = instance.num_items
        keys, named = np.unique(conflicts.owners * size + conflicts.entries, return_counts=True)
        items = keys % size
        copies = np.minimum(named, instance.quantities[items])
        keys, places = np.unique(keys - items + groups.labels[items], return_inverse=True)
        clashing[keys[np.bincount(places, copies) > 1] % size] = True
    return clashing[groups.labels] & groups.tied


def _of_two_categories(instance: Instance, groups: Groups) -> Mask:
    labels = category_numbers(instance.categories or (None,) * instance.num_items)
    highest = np.full(instance.num_items, NO_CATEGORY)
    np.maximum.at(highest, groups.labels, labels)
    return groups.any((labels != NO_CATEGORY) & (labels != highest[groups.labels]))
