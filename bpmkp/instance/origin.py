"""What an instance's tables said beyond its numbers. It shapes words, and never a solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bpmkp.instance.instance import Instance


@dataclass(frozen=True)
class Origin:
    """The words of the tables from which an instance was read."""

    units: Mapping[str, str] = field(default_factory=dict)
    """These are the units of the weight and of each further resource that has one."""
    groups: Sequence[str] = ()
    """Each list of `together` has its label here."""
    materials: Sequence[str | None] = ()
    """Each item has its label under `--by` here."""
    other_names: Sequence[str] = ()
    """A plan may also call each item by its name in this list."""
    columns: Sequence[tuple[str, Any]] = ()
    """Each column that a plan does not have by itself stands here as its header and its cells by
    item."""
    is_trimmed: bool = False
    headers: Mapping[str, str] = field(default_factory=dict)
    """These are the tables' own headers for "item name", "knapsack name" and "copies"."""
    measure: str = ""
    """This is the header of the weights."""


def origin_of(instance: Instance) -> Origin:
    origin: Origin = vars(instance).get("_origin", _NONE)
    return origin


def set_origin(instance: Instance, origin: Origin) -> None:
    vars(instance)["_origin"] = origin


_NONE = Origin()
