"""The keys of an instance beyond its core, one a file. docs/architecture.md says how to add one."""

from bpmkp.instance.keys.allowed import Allowed
from bpmkp.instance.keys.categories import Categories
from bpmkp.instance.keys.classes import Classes
from bpmkp.instance.keys.conditions import Conditions
from bpmkp.instance.keys.conflicts import ConflictLists
from bpmkp.instance.keys.key import Key
from bpmkp.instance.keys.min_loads import MinLoads
from bpmkp.instance.keys.min_quantities import MinQuantities
from bpmkp.instance.keys.resources import Resources
from bpmkp.instance.keys.spacing import Spacing
from bpmkp.instance.keys.together import Together

KEYS: dict[str, Key] = {
    key.name: key
    for key in (
        Resources(),
        Spacing(),
        Allowed(),
        ConflictLists(),
        Categories(),
        Together(),
        MinLoads(),
        MinQuantities(),
        Classes(),
        Conditions(),
    )
}
