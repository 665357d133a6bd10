"""The base class of constraint handlers, and the door for conditions on which items are taken."""

from collections.abc import Iterable

from bpmkp.model.arrays import Ints
from bpmkp.model.variant import Cut
from bpmkp.tree.plugin import Plugin


class Conshdlr(Plugin):
    """Decides whether a choice of items is acceptable, and cuts it off if not. Override `cuts`."""

    def cuts(self, taken: Ints) -> Iterable[Cut] | None:
        """Nothing if taking so many copies of each item is acceptable.

        Otherwise at least one cut that this choice breaks, and that every acceptable one keeps.
        """
        raise NotImplementedError(f"{type(self).__name__} must override cuts")
