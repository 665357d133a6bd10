"""What every plan of one solve must keep, in the numbering in which plans are compared.

A *row* is a knapsack type. Under `counts`, each knapsack of an earlier plan is a row of its own,
and these come first. A *draft* is a plan as the times that each load is used.
"""

from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from bpmkp.common.arrays import Ints, sum_by
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.instance import Instance, changed, least_copies
from bpmkp.instance.listing import Listing
from bpmkp.methods.request import Request
from bpmkp.planning.wishes import Wishes
from bpmkp.problem.scaling import Scaling
from bpmkp.search.outcome import exact_value

Items = tuple[int, ...]
"""The items of a load are in order, and each stands once for each copy."""
Load = tuple[int, Items]
"""A load is a row and its items."""
Draft = Counter[Load]


class Setting:
    """The instance, the user's plug-ins and the earlier plan. It judges every draft.

    If `is_lenient`, a draft may lack required copies.
    """

    def __init__(
        self, scaling: Scaling, request: Request, wishes: Wishes, *, is_lenient: bool = False
    ) -> None:
        self.request, self.earlier = request, wishes.earlier
        if is_lenient:
            lenient = changed(scaling.instance, required=False, min_quantities=None)
            scaling = Scaling.of(lenient, scaling.rule, scaling.constraints)
        self.scaling, self.instance = scaling, scaling.instance
        self.needs = least_copies(self.instance)
        """So many copies of each item must be packed."""
        self._lay_out_rows(self.instance)
        loads = [] if self.earlier is None else self.earlier.knapsacks
        self.homes = {row: Counter(items) for row, items in enumerate(loads) if items}
        """These are the earlier loads, by row."""
        self.frozen = wishes.frozen
        self.held = {
            (row, item): copies
            for row, home in self.homes.items()
            for item, copies in home.items()
            if row in wishes.frozen or item in wishes.pinned
        }
        """So many copies must stay, by row and item."""
        self._worths: dict[Load, Fraction | None] = {}

    def _lay_out_rows(self, instance: Instance) -> None:
        self.kinds = list(range(instance.num_knapsacks))
        self.counts = [1] * len(self.kinds) if instance.counts is None else instance.counts.tolist()
        self.places = 0
        """So many rows stand for places in the earlier plan, under `counts`."""
        if self.earlier is not None and instance.counts is not None:
            types, loads, own = self.earlier.types, self.earlier.knapsacks, {}
            for place in sorted(range(len(types)), key=lambda place: not loads[place]):
                own[place] = min(1, self.counts[types[place]])
                self.counts[types[place]] -= own[place] * (self.counts[types[place]] < NO_LIMIT)
            self.places = len(types)
            self.kinds = [*types, *self.kinds]
            self.counts = [*(own[place] for place in range(len(types))), *self.counts]

    def earlier_draft(self) -> Draft:
        """The earlier plan, which need not be valid."""
        return Counter((row, tuple(sorted(home.elements()))) for row, home in self.homes.items())

    def value(self, draft: Draft) -> Fraction | None:
        """The objective before any move costs, or None if the draft breaks a rule."""
        used: Counter[int] = Counter()
        for (row, _), times in draft.items():
            used[row] += times
        if any(times > self.counts[row] for row, times in used.items()):
            return None
        if not all(self.keeps_held(*load) for load in draft):
            return None
        if any(row not in used for row, _ in self.held) or not self._suits_plugins(draft):
            return None
        try:
            return exact_value(self.scaling, self.contents(draft))
        except InvalidSolution:
            return None

    def worth(self, row: int, items: Items) -> Fraction | None:
        """What one load adds to the objective, or None if no plan can have it."""
        if (row, items) not in self._worths:
            self._worths[row, items] = self._worth(row, items)
        return self._worths[row, items]

    def _worth(self, row: int, items: Items) -> Fraction | None:
        if not (self.keeps_held(row, items) and self._is_allowed(row, items)):
            return None
        try:
            return exact_value(self._load_by_load, self.contents(Counter({(row, items): 1})))
        except InvalidSolution:
            return None

    @cached_property
    def _load_by_load(self) -> Scaling:
        """The instance without what speaks of a plan as a whole."""
        alone = changed(self.instance, required=False, min_quantities=None, conditions=None)
        return Scaling.of(alone, self.scaling.rule)

    def keeps_held(self, row: int, items: Items) -> bool:
        """Whether a load has the frozen and pinned copies of its row."""
        home = self.homes.get(row, Counter())
        if row in self.frozen:
            return Counter(items) == home
        return all(items.count(item) >= home[item] for item in home if (row, item) in self.held)

    def _is_allowed(self, row: int, items: Items) -> bool:
        rule = self.scaling.rule
        return rule is None or bool(rule.allows(self.kinds[row], np.array(items, dtype=np.int64)))

    def _suits_plugins(self, draft: Draft) -> bool:
        if not all(self._is_allowed(*load) for load in draft):
            return False
        return not any(
            list(each.cuts(self.taken(draft)) or ()) for each in self.scaling.constraints
        )

    def taken(self, draft: Draft) -> Ints:
        """The copies of each item that a draft packs."""
        items = np.fromiter(chain.from_iterable(items for _, items in draft), np.int64)
        times = np.array(list(draft.values()), dtype=np.int64)
        lengths = np.array([len(items) for _, items in draft], dtype=np.int64)
        return sum_by(items, np.repeat(times, lengths), self.instance.num_items)

    def contents(self, draft: Draft) -> Contents:
        """A draft in the user's numbering."""
        return Contents.of(
            Content(row, self.kinds[row], np.array(items, dtype=np.int64), times)
            for (row, items), times in draft.items()
        )

    def draft(self, contents: Contents) -> Draft:
        """The reverse of `contents`. Under `counts`, loads go to the places that they resemble."""
        loads: Draft = Counter()
        for kind, items, times in zip(
            contents.types, contents.lists(), contents.times, strict=True
        ):
            loads[kind, tuple(sorted(items))] += times
        if not self.places:
            return loads
        draft: Draft = Counter()
        free = [row for row in range(self.places) if self.counts[row]]
        taken = set()
        for row, load in self._likenesses(loads):
            if loads[load] and row not in taken:
                draft[row, load[1]], loads[load] = 1, loads[load] - 1
                taken.add(row)
        for row in (row for row in free if row not in taken and row not in self.frozen):
            if alike := next((it for it in loads if loads[it] and it[0] == self.kinds[row]), None):
                draft[row, alike[1]], loads[alike] = 1, loads[alike] - 1
        return draft + Counter({(self.places + kind, it): n for (kind, it), n in loads.items()})

    def _likenesses(self, loads: Draft) -> list[tuple[int, Load]]:
        """Pairs of a place and a load of its type, those with the most copies in common first."""
        holders: dict[tuple[int, int], list[tuple[Load, int]]] = {}
        for load in loads:
            for item, copies in Counter(load[1]).items():
                holders.setdefault((load[0], item), []).append((load, copies))
        common: Counter[tuple[int, Load]] = Counter()
        for row, home in self.homes.items():
            for item, copies in home.items():
                for load, there in holders.get((self.kinds[row], item), ()):
                    common[row, load] += min(copies, there)
        return [pair for pair, _ in common.most_common()]

    def listing(self, draft: Draft) -> tuple[list[list[int]] | Listing, list[int]]:
        """A result's `knapsacks` and `types`."""
        listed = len(self.kinds) if self.instance.counts is None else self.places
        own = {row: list(items) for row, items in draft if row < listed}
        runs = [(self.kinds[row], own.get(row, []), 1) for row in range(listed)]
        if self.instance.counts is None:
            return [items for _, items, _ in runs], self.kinds
        others = sorted((row, -n, items) for (row, items), n in draft.items() if row >= listed)
        listing = Listing(runs + [(self.kinds[row], list(items), -n) for row, n, items in others])
        return listing, listing.types()
