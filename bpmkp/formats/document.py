"""The result of reading: an instance, with all that the reader has to say about its files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bpmkp.common.errors import InputError
from bpmkp.formats.notes import Note
from bpmkp.formats.source import Source
from bpmkp.instance.instance import Instance

if TYPE_CHECKING:
    from bpmkp.formats.tables.planning.account import Account
    from bpmkp.formats.tables.table import Table


@dataclass(frozen=True)
class Document:
    """An instance, with what else its files say."""

    instance: Instance
    notes: Sequence[Note] = ()
    """These warnings say what was assumed or not understood, and what was unused but may matter."""
    items: "Table | None" = None
    """This is the table of the items, if they come from one."""
    knapsacks: "Table | None" = None
    """This is the table of the knapsacks, if they come from one."""
    accounts: "Sequence[Account]" = ()
    """Each table's account has the role and the unit of each column, and the rows left out."""
    unused: Sequence[Note] = ()
    """These notes name the sheets and tables that were not used. They are no warnings."""


def no_knapsacks(source: Source, own: str) -> InputError:
    """The error for a file without knapsacks. `own` is how it could hold some itself."""
    cure = "give --capacities A,B,... or --knapsacks FILE" + (f", or add {own}" if own else "")
    return source.error(f"has items but no knapsacks; {cure}")
