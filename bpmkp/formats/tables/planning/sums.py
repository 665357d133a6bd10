"""The flags that count labels and items, as the keys `classes` and `conditions`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COPIES
from bpmkp.formats.choices import Choices
from bpmkp.formats.notes import Cure, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.options import read_amount
from bpmkp.formats.tables.columns import Column
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.homes import ByName, names_in
from bpmkp.formats.tables.planning.labels import checked_cells, label_of, labels_at
from bpmkp.formats.tables.planning.losses import read_column
from bpmkp.formats.tables.planning.rules import Rule, items_by_label
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, is_unlimited

_GAPS = dict.fromkeys(("blank", "dash", "unlimited"), "0")
_PARTS = {"setup-weight": "setup_weights", "setup-cost": "setup_costs"}
_EXAMPLES = {"max-distinct": "Customer=3", "setup-cost": "Family=85", "setup-weight": "Family=20"}


class Sums:
    """The rules like --at-most COLUMN=N, where N is a number or the header of a column.

    It is made before the columns get their roles, so that those of these rules get no other.
    """

    def __init__(
        self, items: Survey, knapsacks: Survey | None, rules: Sequence[Rule], choices: Choices
    ) -> None:
        self._items, self._choices = items, choices
        self._requiring = [rule for rule in rules if rule.name == "requires"]
        self._sources: dict[Rule, tuple[Survey, str] | None] = {}
        for rule in rules:
            if rule.name in ("max-distinct", *_PARTS, "at-most", "at-least"):
                survey = knapsacks if rule.name == "max-distinct" else items
                self._sources[rule] = self._source(rule, survey)
        self.amounts: dict[Rule, Column] = {}
        """Each rule has its one number here, or the numbers of its column."""

    def read(self, kind: str) -> None:
        """Read the numbers, once the rows are settled. `kind` is that of the weight's unit."""
        for rule, source in self._sources.items():
            own = {"setup-weight": kind, "setup-cost": "money"}.get(rule.name, "count")
            if source is None:
                column = read_amount(rule.name, rule.text, own)
            else:
                column = read_column(*source, own, self._choices, _GAPS)
            for index, value in enumerate(column.fractions()):
                if value < 0 or (own == "count" and value.denominator > 1):
                    what = "a whole number of at least 0" if own == "count" else "at least 0"
                    raise InputError(
                        f"{column.cells.place(index)}: for --{rule.name} it must be {what}"
                    )
            self.amounts[rule] = column

    def keys(self, quantities: Any) -> dict[str, Any]:
        """The keys of the instance, once `amounts` are in its units."""
        classes: dict[str, dict[str, Any]] = {}
        conditions: list[dict[str, Any]] = []
        for rule in self.amounts:
            if rule.name in ("at-most", "at-least"):
                conditions += self._quotas(rule)
            else:
                self._add_class(classes, rule)
        for rule in self._requiring:
            conditions += _requirements(self._items, rule.position, quantities)
        return {key: it for key, it in (("classes", classes), ("conditions", conditions)) if it}

    def _source(self, rule: Rule, survey: Survey | None) -> tuple[Survey, str] | None:
        """The table and the role of the column that a rule names. None if it gives a number."""
        flag, place = f"--{rule.name}", self._items.table.place_at(rule.position)
        if not rule.text:
            cure = Cure(f"write it like {flag} {_EXAMPLES.get(rule.name, 'Region=1')}")
            raise refusal(place, f"{flag} needs a number or a header after the column", cure)
        is_header = (
            survey and rule.text[0].isalpha() and positions_of(rule.text, survey.table.header)
        )
        if not is_header and (units_in(rule.text) is not None or rule.text[0].isdigit()):
            return None
        if survey is None:
            cause = (
                f"{quoted(rule.text)} is no number, and the knapsacks have no table with a header"
            )
            raise refusal(place, f"{flag}: {cause}")
        role = rule.name + f" #{len(self._sources) + 1}" * (rule.name in survey.table)
        survey.assign(role, survey.find(rule.text, flag))
        return survey, role

    def _title(self, rule: Rule) -> str:
        return self._items.table.header[rule.position] or f"#{rule.position + 1}"

    def _given(self, rule: Rule) -> Iterator[Any]:
        """For each row of a rule's column, its number or None."""
        survey, role = self._sources[rule] or (self._items, "")
        for cell, value in zip(survey.table.cells(role), self.amounts[rule].values, strict=True):
            yield None if cell in BLANKS or is_unlimited(cell) else value

    def _by_label(self, rule: Rule, lists: dict[str, list[int]]) -> dict[str, Any]:
        """Each label's number. One of its rows may give it for all."""
        column = self.amounts[rule]
        if self._sources[rule] is None:
            return dict.fromkeys(lists, column.values[0])
        given, found = list(self._given(rule)), dict[str, Any]()
        for label, rows in lists.items():
            stated = [row for row in rows if given[row] is not None]
            for row in (row for row in stated if given[row] != given[stated[0]]):
                cause = (
                    f"differs from an earlier row of {quoted(label)}, but --{rule.name} needs one"
                )
                cure = Cure("give all rows of the label the same, or leave all but one empty")
                raise refusal(column.cells.place(row), f"{cause} number for each label", cure)
            found |= {label: given[stated[0]]} if stated else {}
        return found

    def _quotas(self, rule: Rule) -> Iterator[dict[str, Any]]:
        lists = items_by_label(labels_at(self._items.table, rule.position))
        for label, limit in self._by_label(rule, lists).items():
            end = "max" if rule.name == "at-most" else "min"
            terms = [(item, 1) for item in lists[label]]
            yield {"name": f"{self._title(rule)} {label}", "items": terms, end: limit}

    def _add_class(self, classes: dict[str, dict[str, Any]], rule: Rule) -> None:
        table = self._items.table
        cells = [list(each.values()) for each in labels_at(table, rule.position)]
        if rule.name == "max-distinct":
            for index in (index for index, labels in enumerate(cells) if len(labels) > 1):
                cause = "has several labels, but --max-distinct counts one for each row"
                cure = Cure("give each label a row, and keep those rows --together")
                raise refusal(table.place_at(rule.position, index), cause, cure)
            part, limit = "limits", self.amounts[rule].values[0]
            value = limit if self._sources[rule] is None else list(self._given(rule))
        else:
            part = _PARTS[rule.name]
            value = self._by_label(rule, items_by_label(labels_at(table, rule.position)))
        for number, labels in enumerate(_groupings(cells), 1):
            name = self._title(rule) + f" ({number})" * (number > 1)
            while part in classes.get(name, ()):  # the same flag again
                name += "'"
            classes.setdefault(name, {"labels": labels})[part] = value


def _groupings(cells: list[list[str]]) -> list[list[str | None]]:
    """Columns of one label each. Two labels that share a cell are in different ones."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for labels in dict.fromkeys(map(tuple, cells)):
        for label in labels:
            neighbours[label].update(labels)
    places: dict[str, int] = {}
    for label, others in neighbours.items():
        taken = {places.get(other) for other in others}
        places[label] = next(place for place in range(len(others)) if place not in taken)
    return [
        [next((label for label in labels if places[label] == place), None) for labels in cells]
        for place in range(max(places.values(), default=0) + 1)
    ]


def item_register(items: Survey) -> ByName:
    """The items by their names."""
    register: ByName = defaultdict(list)
    for item, name in enumerate(items.table.cells("name") if "name" in items.table else ()):
        if name not in BLANKS:
            register[label_of(name)].append(item)
    return dict(register)


def _requirements(items: Survey, position: int, quantities: Any) -> Iterator[dict[str, Any]]:
    """Where several rows have the name, a copy of any of them will do."""
    table, register = items.table, item_register(items)
    if not register:
        cure = Cure("give the items a column 'Name', or say which it is with --column name=HEADER")
        raise refusal(table.place_at(position), "--requires needs the names of the items", cure)
    names = table.cells("name")
    for item, cell in enumerate(checked_cells(table, position)):
        for name in () if cell in BLANKS else names_in(cell, register) or [cell]:
            if name not in register:
                cure = Cure("name a row that is used, or leave the cell empty")
                raise refusal(
                    table.place_at(position, item), f"there is no item {quoted(name)}", cure
                )
            most = int(min(max(quantities[item], 1), MAX_COPIES))
            terms = [(item, 1), *((other, -most) for other in register[name])]
            title = f"{names[item]} requires {names[register[name][0]]}"
            yield {"name": title, "items": terms, "max": 0}
