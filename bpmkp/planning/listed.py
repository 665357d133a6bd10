"""The derived instance whose items are whole loads, and whose conditions make them a plan.

Any figure of a load is a plain number here, so it states every criterion and every limit exactly.
With all loads listed it decides any question, which only a small instance allows. With some loads,
it puts the best plan together from them.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.columns import check_count
from bpmkp.instance.contents import Contents
from bpmkp.instance.instance import Instance, exact_resources, keywords_of
from bpmkp.instance.lists import Lists
from bpmkp.methods.request import Request
from bpmkp.planning.asking import Derived, in_units
from bpmkp.planning.criteria import Criterion, Figure
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.setting import Draft, Items, Load, Setting


def all_loads(setting: Setting) -> Iterator[Load]:
    """Every load that is within the limits of its knapsack. It may still break another rule."""
    instance, resources = setting.instance, exact_resources(setting.instance, spaced=True)
    quantities = instance.quantities.tolist()
    for row, kind in enumerate(setting.kinds):
        limited = [each for each in resources if each.limited[kind]]
        rooms = [math.floor(it.capacities[kind] * 10**it.weights.decimals) for it in limited]
        uses = [each.weights_in(kind).digits.tolist() for each in limited]
        if instance.cardinalities is not None:
            rooms, uses = (
                [*rooms, int(instance.cardinalities[kind])],
                [*uses, [1] * len(quantities)],
            )
        by_item = list(zip(*uses, strict=True))
        open_loads: list[tuple[Items, list[int]]] = [((), rooms)] * bool(setting.counts[row])
        while open_loads:
            items, rooms = open_loads.pop()
            for item in range(items[-1] if items else 0, len(quantities)):
                left = [room - use for room, use in zip(rooms, by_item[item], strict=True)]
                if min(left) >= 0 and items.count(item) < quantities[item]:
                    open_loads.append(((*items, item), left))
                    yield row, open_loads[-1][0]


class LoadModel:
    """An item for each load, whose copies are the times that it is used, and auxiliary ones."""

    def __init__(self, setting: Setting, loads: list[Load], taken: Ints | None = None) -> None:
        """With `taken`, exactly so many copies of each item are packed."""
        self.setting, self.loads = setting, loads
        instance = setting.instance
        needs, most = (setting.needs, instance.quantities) if taken is None else (taken, taken)
        self._holders: list[dict[int, int]] = [{} for _ in range(instance.num_items)]
        self._in_row: list[dict[int, int]] = [{} for _ in setting.kinds]
        self._quantities: list[int] = []
        for at, (row, items) in enumerate(loads):
            self._in_row[row][at], copies = 1, Counter(items)
            times = min(int(most[item]) // there for item, there in copies.items())
            self._quantities.append(min(times, setting.counts[row]))
            for item, there in copies.items():
                self._holders[item][at] = there
        self._conditions: list[dict[str, Any]] = []
        self.is_impossible = False
        for terms, need, quantity in zip(self._holders, needs.tolist(), most.tolist(), strict=True):
            self._add(terms, need, quantity)
        held = {row for row, _ in setting.held}
        for row, terms in enumerate(self._in_row):
            self._add(terms, int(row in held), setting.counts[row])
        for condition in keywords_of(instance).get("conditions") or ():
            self._add_condition(condition)

    def at_most_taken(self, item: int, most: int) -> int:
        """A new item of so many copies, of which no more are taken than of one of the user's."""
        self._quantities.append(most)
        self._add(self._holders[item] | {len(self._quantities) - 1: -1}, 0, None)
        return len(self._quantities) - 1

    def runs_of(self, loads: list[int]) -> list[int]:
        """New items, one for each length of a run. The runs taken add up to these loads' times."""
        most = sum(self._quantities[at] for at in loads)
        if most == 1:
            return loads
        check_count("runs of loads", self.size - len(self.loads) + most, PARAMETERS.most_runs)
        runs = range(len(self._quantities), len(self._quantities) + most)
        self._quantities += [1] * most
        lengths = {run: -length for length, run in enumerate(runs, start=1)}
        self._add(dict.fromkeys(loads, 1) | lengths, 0, 0)
        return list(runs)

    def derived(self, aim: Criterion | None, limits: Mapping[Criterion, Figure]) -> Derived:
        """The instance that makes a criterion least, with others within their limits."""
        for criterion, limit in limits.items():
            terms, constant = criterion.terms(self)
            self._add(terms, None, limit - constant)
        terms, constant = ({}, 0) if aim is None else aim.terms(self)
        profits = [-math.floor(terms.get(at, 0)) for at in range(len(self._quantities))]
        total = sum(abs(it) * copies for it, copies in zip(profits, self._quantities, strict=True))
        unit, (amounts,) = in_units(profits, total=total)
        weights, conditions = [0] * len(profits), self._conditions or None
        instance = Instance(
            amounts, weights, [0], quantities=self._quantities, conditions=conditions
        )
        return Derived(instance, self._request(), constant, unit)

    @property
    def size(self) -> int:
        """The number of its items."""
        return len(self._quantities)

    def draft(self, contents: Contents) -> Draft:
        """A plan of the derived instance, as a draft."""
        return Counter(self.loads[at] for at in contents.items.tolist() if at < len(self.loads))

    def _add_condition(self, condition: Mapping[str, Any]) -> None:
        terms: dict[int, Figure] = {}
        for item, factor in condition.get("items") or ():
            for at, copies in self._holders[item].items():
                terms[at] = terms.get(at, 0) + Fraction(factor) * copies
        for kind, factor in condition.get("knapsacks") or ():
            for at, (row, _) in enumerate(self.loads):
                terms[at] = terms.get(at, 0) + Fraction(factor) * (self.setting.kinds[row] == kind)
        least, most = (condition.get(side) for side in ("min", "max"))
        self._add(terms, least and Fraction(least), most and Fraction(most))

    def _add(self, terms: Mapping[int, Figure], least: Figure | None, most: Figure | None) -> None:
        """Add a condition in whole numbers without a common divisor, as far as it can bind."""
        terms = {at: factor for at, factor in terms.items() if factor and self._quantities[at]}
        scale = Fraction(math.lcm(*(factor.denominator for factor in terms.values())))
        scale /= math.gcd(*(int(factor * scale) for factor in terms.values())) or 1
        whole = [[at, int(factor * scale)] for at, factor in terms.items()]
        reach = [factor * self._quantities[at] for at, factor in whole]
        lowest, highest = sum(min(it, 0) for it in reach), sum(max(it, 0) for it in reach)
        low = lowest if least is None else max(lowest, math.ceil(least * scale))
        high = highest if most is None else min(highest, math.floor(most * scale))
        self.is_impossible |= low > high
        sides = ({"min": low} if low > lowest else {}) | ({"max": high} if high < highest else {})
        if sides and low <= high:
            self._conditions.append({"items": whole} | sides)

    def _request(self) -> Request:
        if not (given := self.setting.scaling.constraints):
            return Request()
        from bpmkp.planning.stand_ins import constraints_for

        lengths = [len(items) for _, items in self.loads] + [0] * (self.size - len(self.loads))
        entries = np.fromiter(chain.from_iterable(items for _, items in self.loads), np.int64)
        members = Lists(entries, np.array(lengths, dtype=np.int64))
        return Request(constraints=constraints_for(given, members, self.setting.instance.num_items))
