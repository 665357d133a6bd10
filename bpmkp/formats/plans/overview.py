"""A plan in the words that the report, the picture and the page share."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import (
    Caption,
    counted,
    labels,
    looks_like_a_position,
    plural,
    printable,
    runs,
)
from bpmkp.formats.plans.news import goal_lines
from bpmkp.formats.plans.plan import Load, first_alike, left_out, loads
from bpmkp.formats.plans.rules import rule_figures, rule_remarks
from bpmkp.formats.plans.verdict import percent, verdict, worth
from bpmkp.formats.plans.words import PLAIN_WORDS, Words
from bpmkp.instance.instance import NO_LIMIT, exact, exact_resources
from bpmkp.instance.origin import origin_of
from bpmkp.instance.reasons.nowhere import why_nowhere
from bpmkp.search.result import Result, has_plan, knapsacks_used


class LeftOut(NamedTuple):
    """Items that are in no knapsack for one reason, or by choice."""

    title: str
    copies: dict[int, int]


class Overview:
    """The loads of a result, and the text that describes them.

    After `pack` it is a cutting list, which speaks of cost and waste and has no empty knapsack.
    """

    def __init__(
        self,
        result: Result,
        captions: Sequence[Caption] = (),
        *,
        money: bool = True,
        words: Words = PLAIN_WORDS,
    ) -> None:
        """Without `money` it shows no profits and costs. It calls things by these `words`."""
        self._money, self._words = money, words
        self.result, self.is_cutting_list = result, result.from_pack
        self.instance = instance = result.instance
        self.loads = loads(result, cutting_list=self.is_cutting_list)
        self.materials = origin_of(instance).materials
        if self.materials:
            order = {label: at for at, label in enumerate(dict.fromkeys(self.materials))}
            self.loads.sort(key=lambda load: order.get(self.material(load), len(order)))
        self.item_labels = labels(instance.item_names, instance.num_items)
        self.knapsack_labels = labels(instance.knapsack_names, instance.num_knapsacks)
        self.resource_names = [printable(each.name) for each in exact_resources(instance)]
        captions = captions or list(map(Caption, self.resource_names))
        self.resource_titles = [printable(each.title) for each in captions]
        self._units = [f" {printable(each.unit)}".rstrip() for each in captions]
        self.marked = np.zeros_like(instance.required) if result.from_pack else instance.required
        """These items are marked as required. None is where everything is packed, as that says
        nothing."""
        has_costs = bool(instance.costs.any()) or any(load.cost for load in self.loads)
        self._has_costs = money and has_costs

    def headline(self) -> str:
        """The verdict, or without money just how many knapsacks are used."""
        if self._money or not has_plan(self.result):
            return verdict(self.result, self._words.knapsack)
        return counted(knapsacks_used(self.result), self._words.knapsack)

    def material(self, load: Load) -> str | None:
        """The label that the load's items have under --by, if any."""
        labels = (self.materials[item] for item in load.copies) if self.materials else ()
        return max(filter(None, labels), key=len, default=None)

    def title(self, load: Load) -> str:
        """Which knapsack holds the load, or how many of which, after its material."""
        material = self.material(load)
        return f"{printable(material)}: {self.holder(load)}" if material else self.holder(load)

    def holder(self, load: Load) -> str:
        """Which knapsack holds the load, or how many of which."""
        if self.instance.counts is not None:
            return f"{load.times:,} × {self._name('type', load.type)}"
        if load.times == 1:
            name = self._name("knapsack", load.type)
            return f"1 × {name}" if self.is_cutting_list else name
        return f"{load.times:,} × {self._names(load.places)}"

    def figures(self, load: Load) -> list[str]:
        """Those of one knapsack. Every load has the same number of them."""
        figures = [f"load {load.uses[0]}{self._units[0]}"]
        figures += [f"free {numeral(load.free)}"] if self.is_cutting_list else []
        for number in range(1, len(load.uses)):
            name, unit = self.resource_names[number], self._units[number]
            figures.append(f"{name} {load.uses[number]}{unit * (unit.strip() != name)}")
        limit = "" if load.cardinality is None else f" of {load.cardinality}"
        figures.append(f"{plural(self._words.item)} {load.size}{limit}")
        figures += rule_figures(self.instance, load)
        figures += (
            [] if self.is_cutting_list or not self._money else [f"profit {numeral(load.profit)}"]
        )
        return [*figures, f"cost {numeral(load.cost)}"] if self._has_costs else figures

    def tally(self) -> str:
        copies = sum(load.size * load.times for load in self.loads)
        packed = f"{plural(self._words.item)} packed: {copies:,}"
        if self.is_cutting_list:
            return packed
        return f"{packed}; left out: {sum(left_out(self.result).values()):,}"

    def remarks(self) -> list[str]:
        """What holds for the plan as a whole, beside the verdict."""
        lines = self._waste() if self.is_cutting_list and self.loads else []
        lines += rule_remarks(self.instance, self.loads, money=self._money)
        lines += goal_lines(self.result)
        if self._money and (paid := self.result._move_costs):
            total = "cost" if self.is_cutting_list else "value"
            lines.append(f"the moves cost {numeral(paid)}, which the {total} takes into account")
        if self._money and (penalty := worth(self.result).penalty):
            total = "cost" if self.is_cutting_list else "value"
            lines.append(f"penalties: {numeral(penalty)}, which the {total} takes into account")
        if self.result.share is not None:
            proof = "proven" if self.result.share_proven else "not proven to be"
            share = percent(self.result.share)
            fullest = f"the fullest {self._words.knapsack} is {share} full"
            lines.append(f"balance: {fullest}, {proof} the least possible")
        return lines

    def notes(self) -> list[str]:
        """How to read the lists."""
        lines = []
        if isinstance(self.instance.spacing, tuple):
            lines.append(
                f"A load includes its {self._words.knapsack}'s own spacing between its items."
            )
        elif self.instance.spacing:
            spacing = numeral(exact(self.instance, "spacing")[0])
            lines.append(f"A load includes the spacing of {spacing} between its items.")
        if any(each.get("setup_weights") for each in (self.instance.classes or {}).values()):
            lines.append("A load includes the set-up of each of its labels.")
        if origin_of(self.instance).is_trimmed:
            lines.append("A capacity is what is left after the trim.")
        if (
            self.is_cutting_list
            and self._money
            and (self.instance.costs == 1).all()
            and self._has_several_sizes()
        ):
            lines.append(
                f"Each {self._words.knapsack} counts as 1. "
                "To count its capacity instead, add --least-material."
            )
        if any(map(looks_like_a_position, self.instance.item_names or ())):
            lines.append("The items go by their names here, not by their positions.")
        return lines

    def stock(self) -> list[list[str]]:
        """A row for each type, with how many of it are used. Without types there is none.

        Under --by it is the list of what to buy, with a row for each material and type.
        """
        if self.materials:
            return self._purchases()
        instance, members = self.instance, self._types()
        firsts = {kind: kinds[0] for kinds in members for kind in kinds}
        places: defaultdict[int, list[Sequence[int]]] = defaultdict(list)
        for load in self.loads if members else ():
            places[firsts[load.type]] += [load.places] if load.copies else []
        capacities, costs, rows = exact(instance, "capacities"), exact(instance, "costs"), []
        for kinds in members:
            first, count = kinds[0], sum(map(len, places[kinds[0]]))
            if instance.counts is None:
                name, there = self._names(sorted(chain(*places[first])) or kinds), len(kinds)
            else:
                name, there = self._name("type", first), int(instance.counts[first])
            if count or not self.is_cutting_list:
                row = [name, f"used {count:,}" + ("" if there == NO_LIMIT else f" of {there:,}")]
                row.append(f"capacity {numeral(capacities[first])}{self._units[0]}")
                row += [f"cost {numeral(count * costs[first])}"] if self._has_costs else []
                rows.append(row)
        return rows

    def left_out(self) -> list[LeftOut]:
        """First the items that were not chosen, and then those that fit nowhere, by reason."""
        left = left_out(self.result)
        reasons = why_nowhere(self.instance) if left else {}
        groups: dict[str, dict[int, int]] = {"": {}}
        for item, count in left.items():
            groups.setdefault(reasons.get(item, ""), {})[item] = count
        found = []
        for reason, copies in groups.items():
            items = counted(sum(copies.values()), self._words.item)
            title = f"left out, fits nowhere: {items} ({printable(reason)})"
            found += [LeftOut(title if reason else f"left out: {items}", copies)] if copies else []
        return found

    def _has_several_sizes(self) -> bool:
        """Whether knapsacks of different capacities could take the same items."""
        capacities, allowed = self.instance.capacities, self.instance.allowed
        choices = {None} if allowed is None else set(allowed)
        return any(len(set(capacities[slice(None) if c is None else list(c)])) > 1 for c in choices)

    def _purchases(self) -> list[list[str]]:
        instance = self.instance
        firsts = {kind: kinds[0] for kinds in self._types() for kind in kinds}
        used: defaultdict[tuple[str, int], int] = defaultdict(int)
        for load in (load for load in self.loads if load.copies):
            used[self.material(load) or "", firsts.get(load.type, load.type)] += load.times
        capacities, costs, rows = exact(instance, "capacities"), exact(instance, "costs"), []
        for (material, kind), count in used.items():
            name = self._name("knapsack" if instance.counts is None else "type", kind)
            row = [printable(material) or "no label", f"{count:,} × {name}"]
            row.append(f"capacity {numeral(capacities[kind])}{self._units[0]}")
            rows.append(row + [f"cost {numeral(count * costs[kind])}"] * self._has_costs)
        return rows

    def _types(self) -> list[list[int]]:
        """The instance's knapsacks of each type. A cutting list takes equal ones for one type."""
        if self.instance.counts is not None:
            return [[kind] for kind in range(self.instance.num_knapsacks)]
        members: defaultdict[int, list[int]] = defaultdict(list)
        for knapsack, first in enumerate(first_alike(self.instance) * self.is_cutting_list):
            members[first].append(knapsack)
        return list(members.values()) if len(members) < self.instance.num_knapsacks else []

    def _waste(self) -> list[str]:
        room = sum(load.capacity * load.times for load in self.loads)
        spacing = sum((load.spacing * load.times for load in self.loads), Fraction(0))
        waste = sum((load.free * load.times for load in self.loads), spacing)
        parts = [f"waste: {_part_of(waste, Fraction(room), self._units[0])}"]
        parts += [f"the spacing takes {numeral(spacing)}"] if spacing else []
        if most := max(load.free for load in self.loads):
            parts.append(f"the most free in one {self._words.knapsack} is {numeral(most)}")
        lines = ["; ".join(parts)]
        for number, title in enumerate(self.resource_names[1:], start=1):
            limited = [load for load in self.loads if load.uses[number].capacity is not None]
            amount = sum(load.uses[number].amount * load.times for load in limited)
            capacity = sum((load.uses[number].capacity or 0) * load.times for load in limited)
            if limited:
                unused = _part_of(
                    Fraction(capacity - amount), Fraction(capacity), self._units[number]
                )
                lines.append(f"waste of {title}: {unused}")
        return lines

    def _name(self, noun: str, knapsack: int) -> str:
        label = self.knapsack_labels[knapsack]
        if self.instance.knapsack_names is None:
            return f"{noun} {label}"
        return f'{noun} named "{label}"' if looks_like_a_position(label) else label

    def _names(self, knapsacks: Sequence[int]) -> str:
        """Of one or more knapsacks of an instance that lists them one by one."""
        names = self.instance.knapsack_names
        if len(knapsacks) == 1:
            return self._name("knapsack", knapsacks[0])
        if names is None:
            return f"knapsacks {runs(knapsacks)}"
        shown = [self.knapsack_labels[knapsack] for knapsack in knapsacks]
        if any(map(looks_like_a_position, shown)):
            return "knapsacks named " + ", ".join(f'"{label}"' for label in shown)
        if len({names[knapsack] for knapsack in knapsacks}) == 1:
            return f"{shown[0].rpartition('#')[0]}#{runs(knapsacks)}"
        return ", ".join(shown)


def _part_of(part: Fraction, whole: Fraction, unit: str) -> str:
    return f"{numeral(part)} of {numeral(whole)}{unit} ({percent(part / (whole or 1))})"
