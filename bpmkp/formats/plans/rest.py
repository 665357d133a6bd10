"""The table of the knapsacks as it is after a job, which can be the stock of the next."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from bpmkp.formats.document import Document
from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.formats.tables.headers import positions_of, split_header
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.instance import exact
from bpmkp.instance.origin import origin_of
from bpmkp.instance.rests import rest_of
from bpmkp.search.result import Result, runs_of

FORMATS = ("csv", "tsv", "xlsx")
_DECIMAL_COMMA = re.compile(r"[0-9]*,[0-9]{1,2}(?![0-9])")
_OFFCUT = re.compile(r"^offcut [0-9.,]+ of ")
_PLAIN = re.compile(r"(?:0|[1-9][0-9]{0,10})(?:\.[0-9]{1,2})?")


def rest_bytes(format: str, rows: list[list[str]]) -> bytes:
    """The rows of `rest_rows` as a file."""
    if format == "xlsx":
        from bpmkp.formats.plans.workbook_out import workbook_bytes

        cells = [[Numeral(it) if _PLAIN.fullmatch(it) else it for it in row] for row in rows]
        return workbook_bytes({"stock": cells})
    from bpmkp.formats.tables.delimited import delimited_bytes

    return delimited_bytes(rows, "\t" if format == "tsv" else ",")


def rest_rows(
    result: Result, document: Document, capacities: str | None = None, by: Sequence[str] = ()
) -> list[list[str]]:
    """A header, each row with its count reduced, and a row for each rest that is worth keeping.

    `capacities` is the option that gave the knapsacks if no table did, and `by` names the columns
    of the materials. With several resources, a knapsack that was used leaves no rest.
    """
    stock, instance = _Stock(result, document, capacities), result.instance
    used, rests = Counter[int](), Counter[tuple[int, tuple[str, ...], Fraction]]()
    items = document.items
    labels = [items.cells_at(positions_of(header, items.header)[0]) for header in by if items]
    for kind, load, times in runs_of(result):
        used[kind] += times * bool(load)
        rest = rest_of(instance, kind, load) if load and not instance.resources else 0
        if rest and rest >= (result._min_offcut or 0):
            materials = tuple(max((cells[item] for item in load), key=len) for cells in labels)
            rests[kind, materials, Fraction(rest)] += times
    for kind, row in enumerate(stock.rows):
        count = 1 if instance.counts is None else int(instance.counts[kind])
        if count < NO_LIMIT and (used[kind] or not row[stock.column("count")]):
            row[stock.column("count")] = Numeral(count - used[kind])
        elif not row[stock.column("count")]:
            row[stock.column("count")] = "unlimited"
    columns = [stock.headed(*each) for each in zip(by, labels, strict=False)]
    for (kind, materials, rest), times in sorted(
        rests.items(), key=lambda it: (it[0][1], -it[0][2])
    ):
        row = stock.offcut(kind, rest, times)
        for at, material in zip(columns, materials, strict=True):
            row[at] = material or row[at]
    return [stock.header, *stock.rows]


class _Stock:
    """The user's table of knapsacks, or a table made from the instance."""

    def __init__(self, result: Result, document: Document, capacities: str | None) -> None:
        instance, table = result.instance, document.knapsacks
        self._unit = origin_of(instance).units.get("weight", "")
        if table is not None and len(table.rows) == instance.num_knapsacks:
            self.header, self._roles = list(table.header), dict(table.positions)
            self.rows = [[*row, *[""] * len(self.header)][: len(self.header)] for row in table.rows]
        else:
            sizes = exact(instance, "capacities")
            texts: list[str] = [numeral(sizes[kind]) for kind in range(len(sizes))]
            if isinstance(capacities, str):  # as they were before any trim
                words = capacities.rstrip(", ").split(",")
                texts = [re.sub(r"^[0-9]+ ?[x×*] ?", "", it.strip(), flags=re.I) for it in words]
            self.header = ["capacity" + (f" ({self._unit})" if self._unit else "")]
            self._roles, self.rows = {"capacity": 0}, [[text] for text in texts]
            for role, cells in (
                ("knapsack-name", instance.knapsack_names),
                ("cost", self._costs(document)),
            ):
                for row, cell in zip(self.rows, cells, strict=True) if cells else ():
                    row[self.column(role)] = cell
        self._has_commas = _has_commas([[row[self._roles["capacity"]]] for row in self.rows])

    @staticmethod
    def _costs(document: Document) -> list[str]:
        costs = exact(document.instance, "costs")
        return [numeral(costs[kind]) for kind in range(len(costs))] if costs.digits.any() else []

    def column(self, role: str) -> int:
        """The position of a role's column, which is added if there is none."""
        if role not in self._roles:
            self._roles[role] = self._added(role.removeprefix("knapsack-"))
        return self._roles[role]

    def headed(self, header: str, materials: list[str]) -> int:
        """The position of a column of materials. Stock that had none serves for all of these."""
        found = positions_of(header, self.header)
        return found[0] if found else self._added(header, "; ".join(sorted(set(materials) - {""})))

    def _added(self, header: str, cell: str = "") -> int:
        self.header.append(header)
        for row in self.rows:
            row.append(cell)
        return len(self.header) - 1

    def offcut(self, kind: int, rest: Fraction, times: int) -> list[str]:
        """Add a row like that of a knapsack, for so many free offcuts of one length."""
        row, at = list(self.rows[kind]), self._roles["capacity"]
        own = split_header(self.header[at])[1]
        text: str = numeral(rest).replace(".", ",") if self._has_commas else numeral(rest)
        needs_unit = self._unit and (
            own.name != self._unit if own else not _PLAIN.fullmatch(row[at])
        )
        row[at] = f"{text} {self._unit}" if needs_unit else text
        row[self.column("count")] = Numeral(times)
        if "cost" in self._roles:
            row[self._roles["cost"]] = Numeral(0)
        if (name := self._roles.get("knapsack-name")) is not None:
            row[name] = f"offcut {text} of {_OFFCUT.sub('', row[name])}"
        self.rows.append(row)
        return row


def _has_commas(rows: list[list[str]]) -> bool:
    return any(_DECIMAL_COMMA.match(cell) for row in rows for cell in row)
