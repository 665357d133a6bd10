"""A load as a bar that is divided into items, for the picture and for the page."""

from collections.abc import Sequence
from typing import NamedTuple

from bpmkp.formats.plans.plan import Load
from bpmkp.instance.instance import Instance, exact_resources, spacing_in

FINEST = 1 / 300
"""Items that are narrower than this share of the longest bar are drawn together."""
OPTIONAL, REQUIRED, FREE = "#3b76af", "#b85c1e", "#e6e6e6"


class Segment(NamedTuple):
    """A piece of a bar: one copy of an item, or several copies that are too fine to tell apart."""

    start: float
    end: float
    items: tuple[int, ...]
    """Each item stands once, however many copies it has in the segment."""


class Bars:
    """The bars of one resource, on one scale."""

    def __init__(self, instance: Instance, resource: int, loads: Sequence[Load]) -> None:
        self.instance, self.number = instance, resource
        self.resource = exact_resources(instance)[resource]
        self.longest = max(map(self.length, loads), default=0) or 1

    def length(self, load: Load) -> float:
        """The capacity, or what is used if there is no limit."""
        amount, capacity = load.uses[self.number]
        return float(amount if capacity is None else capacity)

    def segments(self, load: Load) -> list[Segment]:
        """The heaviest item comes first, in the bars of every resource."""
        sizes = self.resource.weights_in(load.type).array
        weights = self.instance.weights
        weights = weights[load.type] if weights.ndim == 2 else weights
        spacing = 0.0 if self.number else float(spacing_in(self.instance, load.type))
        found: list[Segment] = []
        start = position = end = 0.0
        items: dict[int, None] = {}
        for item in sorted(load.copies, key=lambda item: -weights[item]):
            size = float(sizes[item])
            for _ in range(load.copies[item] if size or spacing else 0):
                end = position + size
                position, items[item] = end + spacing, None
                if end - start >= FINEST * self.longest:
                    found.append(Segment(start, end, tuple(items)))
                    start, items = position, {}
        return [*found, Segment(start, end, tuple(items))] if items else found
