"""Reading a solution: ours, one edited by hand, or another solver's."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bpmkp.formats.json_text import parse_json
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.plan import printable
from bpmkp.formats.plans.solution_out import FORMAT_VERSION, PLAN, VERSION_KEY
from bpmkp.formats.source import Source
from bpmkp.formats.tables.delimited import inert
from bpmkp.formats.tables.table import Table, read_grids
from bpmkp.model.amounts import parse_amounts
from bpmkp.model.errors import InputError, InvalidSolution
from bpmkp.model.instance import Instance
from bpmkp.model.limits import MAX_COPIES

_COUNT = re.compile(r"([0-9]{1,18})(?:[.,]0{1,2})?")


@dataclass(frozen=True)
class Solution:
    knapsacks: Any
    """As given, for `verify` to judge."""
    objective: Fraction | None = None
    """What the file claims."""


def read_solution(source: Source, instance: Instance) -> Solution:
    if not source.is_zip and (source.extension == "json" or source.text.lstrip()[0] in "[{"):
        return _from_json(source)
    grids = read_grids(source, PLAN)
    for row in (row for grid in grids if grid.sheet == "summary" for row in grid.rows):
        if row[0] == VERSION_KEY:
            _check_version(source, row[-1])
    for grid in grids:
        header = PLAN.find_header(grid.rows)
        if header and {"item", "item name"} & PLAN.matches(grid.rows[header[0]]).keys():
            return _from_table(Table(grid, PLAN), instance)
    raise source.error("is no plan: it needs the columns 'knapsack' and 'item'")


def _check_version(source: Source, version: object) -> None:
    if _count(str(version)) not in range(1, FORMAT_VERSION + 1):
        raise source.error(f"has the format version {quoted(str(version))}; upgrade bpmkp")


def _from_json(source: Source) -> Solution:
    content = parse_json(source)
    if isinstance(content, list):
        return Solution(_with_integers(content))
    if not isinstance(content, dict) or "knapsacks" not in content:
        raise source.error("is no solution: it needs 'knapsacks', a list of items for each")
    _check_version(source, content.get(VERSION_KEY, FORMAT_VERSION))
    claimed = content.get("objective")
    try:
        objective = None if claimed is None else parse_amounts("objective", [claimed])[0]
    except InputError:
        raise source.error("the objective is not a number; correct it, or remove it") from None
    return Solution(_with_integers(content["knapsacks"]), objective)


def _with_integers(value: Any) -> Any:
    """Some programs write item 2 as 2.0."""
    if isinstance(value, list):
        return list(map(_with_integers, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _from_table(table: Table, instance: Instance) -> Solution:
    items = _Register(table, "item", instance.num_items, instance.item_names)
    homes = _Register(table, "knapsack", instance.num_knapsacks, instance.knapsack_names)
    knapsacks: list[list[int]] = [[] for _ in range(instance.num_knapsacks)]
    total = 0
    for row, cell in enumerate(table.cells("copies")):
        knapsack = homes.find(row)
        if knapsack is None:
            continue
        item = items.find(row)
        if item is None:
            raise InputError(f"{table.row_name(row)}: names no item; give one, or delete the row")
        copies = _count(cell or "1")
        if copies is None:
            raise table.error("copies", row, f"{quoted(cell)} is no count; write one like 2")
        total += copies
        if total > MAX_COPIES:
            raise InputError(f"{table.row_name(row)}: passes the limit of {MAX_COPIES:,} copies")
        knapsacks[knapsack] += [item] * copies
    return Solution(knapsacks)


class _Register:
    """Finds the item or the knapsack of a row, by its number, its name or both."""

    def __init__(self, table: Table, kind: str, count: int, names: tuple[str, ...] | None) -> None:
        self.table, self.kind, self.count, self.names = table, kind, count, names
        self.number_cells, self.name_cells = table.cells(kind), table.cells(f"{kind} name")
        self.named: dict[str, set[int]] = {}
        for number, name in enumerate(names or ()):
            for spelling in (name, inert(name)):
                self.named.setdefault(_key(spelling), set()).add(number)

    def find(self, row: int) -> int | None:
        cell, name = self.number_cells[row], self.name_cells[row]
        if not cell and not name:
            return None
        number = _count(cell)
        if number is None:
            number = self._by_name(row, cell or name)
        if number >= self.count:
            raise self._invalid(row, f"{number}: there are {self.count}, numbered from 0")
        if name and self.names and number not in self.named.get(_key(name), ()):
            cause = f"{self.kind} {number} is {quoted(self.names[number])}, not {quoted(name)}"
            raise self.table.error(f"{self.kind} name", row, f"{cause}; change both, or clear one")
        return number

    def _by_name(self, row: int, name: str) -> int:
        numbers = self.named.get(_key(name), set())
        if not numbers:
            raise self._invalid(row, quoted(name))
        if len(numbers) > 1:
            cause = f"several {self.kind}s are named {quoted(name)}; give the number"
            raise InputError(f"{self.table.row_name(row)}: {cause}")
        return min(numbers)

    def _invalid(self, row: int, what: str) -> InvalidSolution:
        return InvalidSolution(f"{self.table.row_name(row)}: there is no {self.kind} {what}")


def _count(cell: str) -> int | None:
    match = _COUNT.fullmatch(cell)
    return int(match[1]) if match else None


def _key(name: str) -> str:
    """What is left of a name after a spreadsheet has saved it, which may turn 007 into 7."""
    name = unicodedata.normalize("NFKC", name.encode(errors="replace").decode())
    key = " ".join(printable(name).split()).casefold()
    return str(Decimal(key)) if key.isdecimal() else key
