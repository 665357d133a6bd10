"""What the input calls the columns of a plan."""

from typing import TYPE_CHECKING

from bpmkp.formats.plans.labels import Caption
from bpmkp.instance.instance import Instance, exact_resources

if TYPE_CHECKING:
    from bpmkp.formats.tables.table import Table


def captions_of(instance: Instance, items: "Table | None") -> list[Caption]:
    """Those of the weight and of the further resources."""
    units = items.units if items else {}
    roles = (each.name for each in exact_resources(instance))
    return [Caption(title_of(items, role), units.get(role, "")) for role in roles]


def title_of(items: "Table | None", role: str) -> str:
    return items.title(role) if items and role in items else role
