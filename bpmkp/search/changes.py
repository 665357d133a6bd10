"""An earlier plan, and how a new one differs from it."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple


class Earlier(NamedTuple):
    """An earlier plan in the numbering of the present instance, less what no longer exists."""

    knapsacks: list[list[int]]
    types: list[int]
    notes: tuple[str, ...] = ()
    """Each is a sentence on something that was dropped from it, or on how it was matched."""


class Change(NamedTuple):
    """Some copies of an item that have another place than before. Places are in `knapsacks`."""

    item: int
    copies: int
    source: int | None
    """The copies were in this place. None means that they are added."""
    target: int | None
    """The copies are now in this place. None means that they are dropped."""

    @property
    def kind(self) -> str:
        """This is "moved", "added" or "dropped"."""
        return "added" if self.source is None else "dropped" if self.target is None else "moved"


def changes_between(before: Sequence[list[int]], after: Sequence[list[int]]) -> list[Change]:
    """The fewest changes that turn one list of knapsacks into another: moved, added, dropped."""
    sources: dict[int, list[int]] = {}
    targets: dict[int, list[int]] = {}
    for place, (old, new) in enumerate(zip_longest(before, after, fillvalue=list[int]())):
        for places, more, fewer in ((sources, old, new), (targets, new, old)):
            for item in (Counter(more) - Counter(fewer)).elements():
                places.setdefault(item, []).append(place)
    changes = [
        Change(item, copies, *pair)
        for item in sorted({*sources, *targets})
        for pair, copies in Counter(
            zip_longest(sources.get(item, ()), targets.get(item, ()))
        ).items()
    ]
    return sorted(changes, key=lambda change: ("moved", "added", "dropped").index(change.kind))
