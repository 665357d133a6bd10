"""A plan as the page draws it: a row for each load, what is left out, and the totals."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from bpmkp.formats.plans.labels import runs, shortened
from bpmkp.formats.plans.overview import Overview
from bpmkp.formats.plans.plan import Load, Measure, Use, left_out
from bpmkp.formats.plans.words import words_of
from bpmkp.instance.instance import exact_resources
from bpmkp.instance.reasons.nowhere import why_nowhere
from bpmkp.instance.rests import rest_of
from bpmkp.web.plans import Judged
from bpmkp.web.verdict import change_lines, remarks
from bpmkp.web.words import figure

_HOLDER = re.compile(r"\bknapsack (\d+)")
_MOST_FAULTS = 500
_LONGEST_NUMBERS = 24


class Board:
    """Describes one plan. Every figure is the library's."""

    def __init__(self, judged: Judged) -> None:
        self.judged, self.plan, self.reading = judged, judged.plan, judged.reading
        self.instance, self.wording = judged.reading.instance, judged.reading.wording
        self.overview = Overview(judged.result, judged.reading.captions)
        self.is_pack = judged.job.command == "pack"
        self.has_costs = self.reading.has_costs
        self.are_cut = words_of(self.instance).are_cut
        self.unit = self.reading.captions[0].unit
        order = {label: at for at, label in enumerate(dict.fromkeys(self.overview.materials))}
        self.loads = sorted(
            judged.loads, key=lambda load: order.get(self.overview.material(load), len(order))
        )
        """Unlike a cutting list, these have every knapsack, and join none of different names."""
        self.used = [load for load in self.loads if load.copies]
        self.weights = exact_resources(self.instance)[0]
        self.frozen = set(self.plan.frozen)
        self.numbers = self.reading.place_numbers(self.plan.types)
        self.titles = self.reading.place_titles(self.plan.types)
        self.faults: defaultdict[int | None, list[str]] = defaultdict(list)
        for fault in [] if judged.result.missing else judged.faults[:_MOST_FAULTS]:
            holder = _HOLDER.search(fault)
            self.faults[holder and int(holder[1])].append(self.wording.sentence(fault, self.titles))

    def view(self) -> dict[str, Any]:
        """The type `Board` of types.d.ts."""
        before = self.judged.previous
        return {
            "plan": self.plan,
            "rows": list(self._rows()),
            "left": self._left(),
            "figures": self._figures(),
            "faults": [fault for faults in self.faults.values() for fault in faults],
            "remarks": remarks(self.judged),
            "stock": self._stock(),
            "changes": change_lines(self.reading, before, self.plan) if before else None,
        }

    def _rows(self) -> Iterator[dict[str, Any]]:
        """Equal loads share a row. Of each type that is not used up, an empty one comes last."""
        counts = self.instance.counts
        for load in self.loads if counts is None else self.used:
            for is_frozen in (True, False):
                if places := [at for at in load.places if (at in self.frozen) == is_frozen]:
                    yield self._row(load, places, is_frozen)
        if counts is not None:
            used = Counter(load.type for load in self.used for _ in load.places)
            spare = [kind for kind, count in enumerate(counts.tolist()) if used[kind] < count]
            for load in Measure(self.instance, spare, [[] for _ in spare]).loads([] for _ in spare):
                yield self._row(load, [], False)

    def _row(self, load: Load, places: list[int], is_frozen: bool) -> dict[str, Any]:
        weights = self.weights.weights_in(load.type).array
        copies = [(item, count, float(weights[item])) for item, count in load.copies.items()]
        figures = [self._rest(load)] if self.is_pack and load.free > 0 and copies else []
        figures += [f"{load.size} of {load.cardinality} items"] * (load.cardinality is not None)
        figures += [f"value {figure(load.profit)}"] if copies and not self.is_pack else []
        figures += [f"cost {figure(load.cost)}"] if copies and self.has_costs else []
        name = self.reading.type_labels[load.type]
        numbers = runs(self.numbers[at] for at in places if self.numbers[at])
        numbers = numbers and f"no. {shortened(numbers, _LONGEST_NUMBERS)}"
        numbers = numbers if places else "spare"
        return {
            "places": places,
            "name": name,
            "numbers": numbers,
            "type": load.type,
            "title": f"{name} {numbers}".rstrip(),
            "group": self.overview.material(load) or "",
            "copies": sorted(copies, key=lambda each: (-each[2], each[0])),
            "spacing": float(load.spacing / max(1, load.size - 1)),
            "uses": [self._use(use, number) for number, use in enumerate(load.uses)],
            "figures": figures,
            "faults": self.faults.get(load.places[0], []) if places else [],
            "is_frozen": is_frozen,
        }

    def _rest(self, load: Load) -> str:
        """An offcut has lost one more cut, as on the sheets."""
        if not self.are_cut:
            return f"{figure(load.free)} free"
        items = list(Counter(load.copies).elements())
        return f"offcut {figure(rest_of(self.instance, load.type, items))}"

    def _use(self, use: Use, number: int) -> dict[str, Any]:
        title, unit = self.reading.captions[number]
        limit = "" if use.capacity is None else f" of {figure(use.capacity)}"
        return {
            "text": f"{figure(use.amount)}{limit} {unit or (title if number else '')}".rstrip(),
            "amount": float(use.amount),
            "capacity": None if use.capacity is None else float(use.capacity),
        }

    def _left(self) -> list[dict[str, Any]]:
        left = left_out(self.judged.result)
        reasons = why_nowhere(self.instance) if left else {}
        groups: dict[str, list[tuple[int, int]]] = {"": []}
        for item, count in left.items():
            groups.setdefault(reasons.get(item, ""), []).extend([(item, count)] * (count > 0))
        return [
            {
                "reason": reason and self.wording.sentence(f"these fit nowhere: {reason}"),
                "copies": copies,
            }
            for reason, copies in groups.items()
            if copies
        ]

    def _figures(self) -> list[tuple[str, str]]:
        objective, count = self.judged.value, sum(load.times for load in self.used)
        room = sum((load.capacity * load.times for load in self.used), Fraction(0))
        filled = sum((load.uses[0].amount - load.spacing) * load.times for load in self.used)
        packed = sum(load.size * load.times for load in self.used)
        if self.is_pack:
            figures = [("Cost", figure(-objective))] * self.has_costs
        else:
            figures = [("Value after costs" if self.has_costs else "Value", figure(objective))]
        return [
            *figures,
            (f"{self.wording.many.capitalize()} used", figure(count)),
            ("Items packed", f"{figure(packed)} of {figure(int(self.instance.quantities.sum()))}"),
            ("Filled", f"{int(1000 * filled / (room or 1)) / 10:g}%"),
            ("Unused", f"{figure(max(room - filled, Fraction(0)))} {self.unit}".rstrip()),
        ]

    def _stock(self) -> list[list[str]]:
        """How many of each type are used, for each material: the list of what to fetch or buy."""
        used: Counter[tuple[str, int, Fraction]] = Counter()
        for load in self.used if self.instance.counts is not None else ():
            used[self.overview.material(load) or "", load.type, load.cost] += load.times
        return [
            [
                *[material] * bool(self.overview.materials),
                f"{count:,} × {self.reading.type_labels[kind]}",
                *[f"cost {figure(count * cost)}"] * self.has_costs,
            ]
            for (material, kind, cost), count in used.items()
        ]
