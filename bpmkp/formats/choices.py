"""What the user may say about how to read a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.tables.terms import ITEM_ROLES, KNAPSACK_ROLES, MARKS

if TYPE_CHECKING:
    from bpmkp.formats.tables.planning.sides import Side

TABLES = ("csv", "tsv", "xlsx", "ods", "xls")
FORMATS = ("text", "dellamico", "pisinger", "bpp", "vbp", "gap", "json", *TABLES)
TOTALS = ("skip", "keep")
COLUMNS = (*ITEM_ROLES, *KNAPSACK_ROLES)
RULES = ("together", "conflicts", "categories", "allowed")


@dataclass(frozen=True)
class Choices:
    """The options of reading, which `bpmkp.read` describes."""

    format: str | None = None
    capacities: Any = None
    knapsacks: Any = None
    columns: Mapping[str, str] | None = None
    sheets: Sequence[str] | None = None
    decimal: str | None = None
    totals: str | None = None
    encoding: str | None = None
    resources: Mapping[str, Sequence[str]] | None = None
    spacing: Any = None
    together: Sequence[str] = ()
    conflicts: Sequence[str] = ()
    categories: str | None = None
    allowed: str | None = None
    ignore: Sequence[str] = ()
    pack: bool = False
    """Everything will be packed: no profits are needed, and a bare capacity is unlimited."""
    command: str = ""
    """The command line, for a message that says what to run instead."""

    def __post_init__(self) -> None:
        for what, name, known in (
            ("format", self.format, FORMATS),
            ("decimal mark", self.decimal, MARKS),
            ("choice for totals", self.totals, TOTALS),
            *(("column", column, COLUMNS) for column in self.columns or ()),
        ):
            if name is not None and name not in known:
                raise unknown_name(what, name, known)
        if self.capacities is not None and self.knapsacks is not None:
            raise InputError("give capacities or a file of knapsacks, not both")
        self._check_headers()

    @property
    def item_layout(self) -> "Side":
        from bpmkp.formats.tables.planning.sides import Side

        return Side.items(self.columns or {})

    @property
    def knapsack_layout(self) -> "Side":
        from bpmkp.formats.tables.planning.sides import Side

        return Side.knapsacks(self.columns or {})

    @property
    def has_knapsacks(self) -> bool:
        """Whether knapsacks are given in place of any in the file."""
        return self.capacities is not None or self.knapsacks is not None

    def _check_headers(self) -> None:
        headers = [*self.together, *self.conflicts, *self.ignore]
        headers += [each for each in (self.categories, self.allowed) if each is not None]
        for name, pair in (self.resources or {}).items():
            if name in (*COLUMNS, "spacing") or not isinstance(name, str) or not name:
                raise InputError(f"a resource cannot be called {name!r}; give it another name")
            if isinstance(pair, str) or not isinstance(pair, Sequence) or len(pair) != 2:
                raise InputError(f"the resource {name!r} needs two headers, one of each table")
            headers += pair
        for header in headers:
            if not isinstance(header, str):
                raise InputError(f"a column is named by its header, not by {header!r:.60}")
