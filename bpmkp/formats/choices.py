"""What the user may say about how to read a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bpmkp.formats.source import Path
from bpmkp.formats.tables.headers import ITEMS, KNAPSACKS, Layout
from bpmkp.formats.tables.notation import MARKS
from bpmkp.model.errors import InputError, unknown_name

FORMATS = ("text", "dellamico", "pisinger", "bpp", "vbp", "gap", "json", "csv", "tsv", "xlsx")
TOTALS = ("skip", "keep")
COLUMNS = (*ITEMS, *KNAPSACKS)


@dataclass(frozen=True)
class Choices:
    """`bpmkp.read` describes the fields."""

    format: str | None = None
    capacities: Any = None
    knapsacks: Path | None = None
    columns: Mapping[str, str] | None = None
    sheets: Sequence[str] | None = None
    decimal: str | None = None
    totals: str | None = None
    encoding: str | None = None
    pack: bool = False
    """Everything will be packed: no profits are needed, and a bare capacity is unlimited."""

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

    @property
    def item_layout(self) -> Layout:
        return Layout(ITEMS, "weight", self.columns or {})

    @property
    def knapsack_layout(self) -> Layout:
        return Layout(KNAPSACKS, "capacity", self.columns or {})
