"""The items and knapsacks of a derived instance that has the user's own items.

Where copies of one item differ, because some have an earlier place or are needed and others not,
the item is split into *parts*. Under a limit on moves, a copy that may stay has two parts, one for
staying and one for all else, so that the limit is a condition on which parts are taken.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import Amounts, parse_amounts
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.groups import Groups
from bpmkp.instance.instance import binding_lists, exact, renumbered, spacing_in
from bpmkp.instance.renumbering import Renumbering
from bpmkp.planning.setting import Draft, Load, Setting

NOWHERE = -1
MOST_UNROLLED = 20_000  # knapsacks, of a plan to start from whose items are split


@dataclass
class Shape:
    """What a derived instance has to tell apart, and how it differs from the user's."""

    needs: Ints
    """So many copies of each item must be packed."""
    quantities: Ints
    capacities: Amounts | None = None
    """These replace the capacities of the user's knapsacks."""
    has_homes: bool = False
    """This is true if the copies that have an earlier place must be told from the others."""
    has_twins: bool = False
    """This is true if staying must be a part of its own."""
    pinned: frozenset[tuple[int, int]] = frozenset()
    """The earlier copies of these pairs of a row and an item stay, beside those that must."""
    wanted: Ints | None = None
    """So many copies of each item are wanted more than the others."""
    offcut: Fraction | None = None
    """With this, each row is there twice, and the second leaves at least so much of a rest."""


class Part(NamedTuple):
    """Some copies of one of the user's items."""

    item: int
    copies: int
    home: int = NOWHERE
    """These copies were in this row in the earlier plan."""
    only: int = NOWHERE
    """They may go only into this row."""
    barred: tuple[int, ...] = ()
    """They may not go into these rows."""
    is_wanted: bool = True
    layer: int = NOWHERE


class Layout:
    """The parts and the knapsacks for one shape, and the way between their plans and drafts."""

    def __init__(self, setting: Setting, shape: Shape) -> None:
        self.setting, self.shape, instance = setting, shape, setting.instance
        self._held = shape.pinned.union(setting.held)
        self._homes: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for row, home in setting.homes.items():
            for item, copies in home.items():
                if shape.has_homes or (row, item) in self._held:
                    self._homes[item][row] = copies
        self._layers = self._layers_of_groups() if shape.has_twins else {}
        self.parts = [part for item in range(instance.num_items) for part in self._parts_of(item)]
        self.rows = list(range(len(setting.kinds)))
        """Each knapsack of the derived instance stands for this row."""
        capacities = exact(instance, "capacities")
        given = capacities if shape.capacities is None else shape.capacities
        self._capacities = given.take(np.array(setting.kinds, dtype=np.int64))
        if shape.offcut is not None:
            self._add_offcut_rows(capacities, shape.offcut)
        self.new = Renumbering(
            instance,
            np.array([part.item for part in self.parts], dtype=np.int64),
            np.array([setting.kinds[row] for row in self.rows], dtype=np.int64),
            np.array([part.layer for part in self.parts], dtype=np.int64),
        )

    def _layers_of_groups(self) -> dict[int, list[int]]:
        """For each item that stays together with others, the earlier rows of all of them."""
        instance = self.setting.instance
        groups = Groups(instance.quantities, binding_lists(instance, "together"))
        tied = np.flatnonzero(groups.is_tied).tolist()
        rows: defaultdict[int, set[int]] = defaultdict(set)
        for item in tied:
            rows[groups.labels[item]].update(self._homes.get(item, ()))
        return {item: sorted(rows[groups.labels[item]]) for item in tied}

    def _parts_of(self, item: int) -> list[Part]:
        copies, homes = int(self.shape.quantities[item]), self._homes.get(item, {})
        wanted = copies if self.shape.wanted is None else int(self.shape.wanted[item])
        if homes or self._layers.get(item):
            split = (
                self._twins(item, copies) if self.shape.has_twins else self._shares(item, copies)
            )
            parts = [part._replace(is_wanted=wanted > 0) for part in split]
        else:
            parts = [Part(item, min(copies, wanted)), Part(item, copies - wanted, is_wanted=False)]
        return [part for part in parts if part.copies > 0] or [Part(item, 0)]

    def _shares(self, item: int, copies: int) -> Iterator[Part]:
        for row, there in self._homes[item].items():
            yield Part(item, there, row, row if (row, item) in self._held else NOWHERE)
        yield Part(item, copies - sum(self._homes[item].values()))

    def _twins(self, item: int, copies: int) -> Iterator[Part]:
        homes = self._homes[item]
        if layers := self._layers.get(item):
            for row in layers:
                yield Part(item, min(copies, homes.get(row, 0)), row, row, layer=row)
                yield Part(item, copies - homes.get(row, 0), only=row, layer=row)
            yield Part(item, copies, barred=tuple(layers))
        else:
            yield from (Part(item, min(copies, there), row, row) for row, there in homes.items())
            held = sum(there for row, there in homes.items() if (row, item) in self._held)
            full = tuple(row for row, there in homes.items() if there >= copies)
            yield Part(item, copies - held, barred=full)

    def _add_offcut_rows(self, capacities: Amounts, offcut: Fraction) -> None:
        rooms = [self._capacities[row] for row in self.rows]
        for row, kind in enumerate(self.setting.kinds):
            room = capacities[kind] - offcut - spacing_in(self.setting.instance, kind)
            if room >= 0:
                self.rows.append(row)
                rooms.append(min(room, rooms[row]))
        self._capacities = parse_amounts("capacities", rooms)

    def keywords(self) -> dict[str, Any]:
        """The keywords of the derived instance, apart from its profits and costs."""
        setting = self.setting
        keys = renumbered(setting.instance, self.new)
        keys["conditions"] = [*(keys.get("conditions") or ()), *self._shared_counts()]
        keys |= {"capacities": self._capacities, "quantities": [it.copies for it in self.parts]}
        if setting.instance.counts is not None:
            keys["counts"] = [setting.counts[row] for row in self.rows]
        if setting.frozen or any(part.only != NOWHERE or part.barred for part in self.parts):
            keys["allowed"] = self._allowed(keys.get("allowed") or [None] * len(self.parts))
        self._add_needs(keys)
        return keys

    def _shared_counts(self) -> Iterator[dict[str, Any]]:
        counts = self.setting.counts
        for twin, row in enumerate(self.rows[len(counts) :], len(counts)):
            if counts[row] < min(NO_LIMIT, int(self.shape.quantities.sum(dtype=np.float64))):
                yield {"knapsacks": [[row, 1], [twin, 1]], "max": counts[row]}

    def _allowed(self, own: list[Any]) -> list[list[int] | None]:
        in_row: list[list[int]] = [[] for _ in self.setting.kinds]
        for at, row in enumerate(self.rows):
            in_row[row].append(at)
        allowed: list[list[int] | None] = []
        for part, places in zip(self.parts, own, strict=True):
            if places is None and part.only != NOWHERE:
                places = in_row[part.only]
            elif places is None and (part.barred or self.setting.frozen):
                places = list(range(len(self.rows)))
            allowed.append(places and [at for at in places if self._may_enter(part, self.rows[at])])
        return allowed

    def _may_enter(self, part: Part, row: int) -> bool:
        if row in self.setting.frozen:
            return part.only == part.home == row
        return row == part.only if part.only != NOWHERE else row not in part.barred

    def _add_needs(self, keys: dict[str, Any]) -> None:
        """State the least and the most copies of each of the user's items."""
        required = [(part.home, part.item) in self._held for part in self.parts]
        least = [0] * len(self.parts)
        limits = self.shape.needs.tolist(), self.shape.quantities.tolist()
        for members, need, most in zip(self.new.parts, *limits, strict=True):
            there = sum(self.parts[part].copies for part in members)
            if need == there == most > 0:
                for part in members:
                    required[part] = True
            elif len(members) == 1 and need <= there <= most:
                least[members[0]] = need
            elif need or there > most:
                terms = {"items": [[part, 1] for part in members], "max": most}
                keys["conditions"].append(terms | ({"min": need} if need else {}))
        keys |= {"required": required, "min_quantities": least if any(least) else None}

    def draft(self, contents: Contents) -> Draft:
        """A plan of the derived instance, as a draft."""
        draft: Draft = Counter()
        for each in contents:
            items = tuple(np.sort(self.new.items[each.items]).tolist())
            draft[self.rows[each.type], items] += each.times
        return draft

    def contents(self, draft: Draft) -> Contents | None:
        """The reverse of `draft`, if the parts suffice."""
        loads, times = list(draft), list(draft.values())
        knapsacks = [list(items) for _, items in loads]
        if len(self.parts) > self.setting.instance.num_items:
            if draft.total() > MOST_UNROLLED:
                return None
            loads, times = list(draft.elements()), [1] * draft.total()
            if (shared := self._shared_out(loads)) is None:
                return None
            knapsacks = shared
        return Contents.of(
            Content(0, self._knapsack_for(*load), np.array(parts, dtype=np.int64), each)
            for load, parts, each in zip(loads, knapsacks, times, strict=True)
        )

    def _shared_out(self, loads: list[Load]) -> list[list[int]] | None:
        """The parts in each load. Every load first gets those whose home it is."""
        left = [part.copies for part in self.parts]
        knapsacks: list[list[int]] = [[] for _ in loads]
        waiting = [Counter(items) for _, items in loads]
        for is_staying in (True, False):
            for (row, _), parts, copies in zip(loads, knapsacks, waiting, strict=True):
                for item in copies:
                    for at in self.new.parts[item]:
                        part = self.parts[at]
                        if part.home == row if is_staying else self._may_enter(part, row):
                            given = min(left[at], copies[item])
                            left[at], copies[item] = left[at] - given, copies[item] - given
                            parts += [at] * given
        return None if any(copies.total() for copies in waiting) else knapsacks

    def _knapsack_for(self, row: int, items: tuple[int, ...]) -> int:
        """The row's second knapsack if the load fits there, and else its first."""
        instance, kinds = self.setting.instance, self.setting.kinds
        if row not in self.rows[len(kinds) :]:
            return row
        twin, kind = self.rows.index(row, len(kinds)), kinds[row]
        weight = exact(instance, "weights", kind).total(np.array(items, dtype=np.int64))
        weight += spacing_in(instance, kind) * (len(items) - 1)
        return twin if weight <= self._capacities[twin] else row
