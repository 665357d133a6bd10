"""What an instance's tables said beyond its numbers. It shapes words, and never a solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bpmkp.instance.instance import Instance


@dataclass(frozen=True)
class Origin:
    """The words of the tables from which an instance was read."""

    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of the weight and of each further resource that has one."""
    groups: Sequence[str] = ()
    """The label of each list of `together`."""
    materials: Sequence[str | None] = ()
    """Each item's label under `--by`."""
    other_names: Sequence[str] = ()
    """For each item, a name by which a plan may call it too."""
    columns: Sequence[tuple[str, Any]] = ()
    """The header and the cells, by item, of each column that a plan does not have by itself."""
    is_trimmed: bool = False


def origin_of(instance: Instance) -> Origin:
    origin: Origin = vars(instance).get("_origin", _NONE)
    return origin


def set_origin(instance: Instance, origin: Origin) -> None:
    vars(instance)["_origin"] = origin


_NONE = Origin()
