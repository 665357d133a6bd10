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
    """The warnings: what was assumed or not understood, and what was not used but may matter."""
    items: "Table | None" = None
    """The table of the items, if they come from one."""
    knapsacks: "Table | None" = None
    """The table of the knapsacks, if they come from one."""
    accounts: "Sequence[Account]" = ()
    """For each table, the role and the unit of each column, and the rows that were left out."""
    unused: Sequence[Note] = ()
    """The sheets and tables that were not used. These are no warnings."""


def no_knapsacks(source: Source, own: str) -> InputError:
    """The error for a file without knapsacks. `own` is how it could hold some itself."""
    cure = "give --capacities A,B,... or --knapsacks FILE" + (f", or add {own}" if own else "")
    return source.error(f"has items but no knapsacks; {cure}")
