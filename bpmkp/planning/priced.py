"""The derived instance that has the user's own items, with criteria for its profits and costs.

It is as large as the user's instance, and every search of the solver works on it. A criterion that
it cannot state is left out. It is then a relaxation, whose bound holds, and whose plan may not.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.instance.instance import Instance
from bpmkp.instance.lists import Lists
from bpmkp.methods.request import Request
from bpmkp.planning.asking import Derived, in_units
from bpmkp.planning.criteria import Criterion, Figure, Prices
from bpmkp.planning.layout import Layout


def priced(
    layout: Layout,
    keys: dict[str, Any],
    weights: Mapping[Criterion, int],
    limits: Mapping[Criterion, Figure],
    whole: list[int] | None = None,
) -> tuple[Derived, bool]:
    """The instance that makes a weighted sum of criteria least, and whether its bounds hold.

    `keys` are the layout's keywords. The copies of each item in `whole` go into one knapsack,
    which is a guess.
    """
    setting, total = layout.setting, Prices()
    for criterion, weight in weights.items():
        total = total.plus(criterion.prices(layout) or Prices(), weight)
    keys["conditions"] += filter(None, (_row(layout, *limit) for limit in limits.items()))
    if whole:
        keys["together"] = [*(keys.get("together") or ()), *(layout.new.parts[at] for at in whole)]
    profits, costs, constant = _columns(layout, total, keys["required"])
    copies = np.minimum(keys["quantities"], setting.scaling.copies[layout.new.items]).astype(object)
    size = np.abs(profits).max(axis=0, initial=0) @ copies + max(costs, default=0) * copies.sum()
    unit, (*rows, costs) = in_units(*profits, costs, total=max(size, sum(costs)))
    keys["profits"] = rows[0] if len(rows) == 1 else [row.tolist() for row in rows]
    keys |= {"costs": costs, "conditions": keys["conditions"] or None}
    keys["classes"] = _classes(layout, keys.get("classes") or {}, total, unit) or None
    request = _request(layout, Fraction(total.charges, unit))
    return Derived(Instance(**keys), request, constant, unit), total.is_bound and not whole


def _columns(layout: Layout, total: Prices, required: list[bool]) -> tuple[Any, Any, int]:
    """The profits by row, the costs and a constant.

    What a required part earns in any knapsack goes into the constant, so that more are equal.
    """
    parts, knapsacks = len(layout.parts), len(layout.rows)
    profits = -np.atleast_2d(np.zeros(parts, dtype=object) + total.parts)
    if len(profits) == 0 or (profits == profits[0]).all():
        profits = profits[:1] if len(profits) else np.zeros((1, parts), dtype=object)
    sure = profits.min(axis=0) * np.array(required, dtype=object)
    constant = total.constant - sum(sure * [part.copies for part in layout.parts])
    return profits - sure, np.zeros(knapsacks, dtype=object) + total.knapsacks, constant


def _row(layout: Layout, criterion: Criterion, limit: Figure) -> dict[str, Any] | None:
    """A limit as a condition, if that can state it. Set-ups and penalties do not count in it."""
    prices = criterion.prices(layout)
    if prices is None or prices.presence or not prices.is_bound:
        return None
    parts = np.atleast_2d(np.zeros(len(layout.parts), dtype=object) + prices.parts)
    knapsacks = np.zeros(len(layout.rows), dtype=object) + prices.knapsacks
    if not len(parts):
        return None
    return {
        "items": [[at, price] for at, price in enumerate(parts.min(axis=0).tolist()) if price],
        "knapsacks": [[at, price] for at, price in enumerate(knapsacks.tolist()) if price] or None,
        "max": math.floor(limit - prices.constant),
    }


def _classes(layout: Layout, classes: dict[str, Any], total: Prices, unit: int) -> dict[str, Any]:
    """The user's classes with their set-up costs weighted, and one more for the splits."""
    for each in classes.values():
        costs = (each.get("setup_costs") or {}).items()
        each["setup_costs"] = {it: Fraction(cost) * total.charges / unit for it, cost in costs}
    if total.presence:
        several = (layout.shape.quantities > 1).tolist()
        labels = [str(part.item) if several[part.item] else None for part in layout.parts]
        costs_of = dict.fromkeys(filter(None, labels), Decimal(total.presence) / unit)
        classes[max(classes, key=len, default="") + "+"] = {
            "labels": labels,
            "setup_costs": costs_of,
        }
    return classes


def _request(layout: Layout, factor: Fraction) -> Request:
    scaling, new = layout.setting.scaling, layout.new
    shortcuts = layout.setting.request.shortcuts
    if scaling.rule is None and not scaling.constraints:
        return Request(shortcuts=shortcuts)
    from bpmkp.planning.stand_ins import constraints_for, pricer_for

    members = Lists(new.items, np.ones(len(new.items), dtype=np.int64))
    return Request(
        shortcuts=shortcuts,
        pricer=None if scaling.rule is None else pricer_for(scaling.rule, new, factor),
        constraints=constraints_for(scaling.constraints, members, scaling.instance.num_items),
    )
