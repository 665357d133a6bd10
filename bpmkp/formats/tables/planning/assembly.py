"""A planner's tables of items and of knapsacks, as the fields of an instance."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from bpmkp.formats.choices import Choices
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.numerals import quoted
from bpmkp.formats.options import read_capacities, read_spacing, warn_of_thousands
from bpmkp.formats.tables.columns import Cells, Column
from bpmkp.formats.tables.headers import positions_of, split_header
from bpmkp.formats.tables.notation import read_numbers
from bpmkp.formats.tables.planning import account, doubts
from bpmkp.formats.tables.planning.amounts import read_amounts
from bpmkp.formats.tables.planning.conversion import limit_for, ratio_between, with_spacing
from bpmkp.formats.tables.planning.pairing import Resource, assign_roles
from bpmkp.formats.tables.planning.rules import read_rules, rule_columns
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, flag_of, is_unlimited
from bpmkp.formats.tables.table import Table
from bpmkp.model.arrays import Mask
from bpmkp.model.instance import NO_LIMIT


@dataclass
class Reading:
    """What the tables and the options give."""

    fields: Fields = field(default_factory=dict)
    account: list[str] = field(default_factory=list)
    """A line for each table, which names its columns."""


def read_tables(
    items: Table | Field, knapsacks: Table | None, choices: Choices, warn: Callable[[str], None]
) -> Reading:
    """Match a table of items, or mere weights, with a table of knapsacks or with capacities."""
    return _Assembly(items, knapsacks, choices, warn).read()


class _Assembly:
    """The steps from two tables to one instance. Columns are kept by their roles."""

    def __init__(
        self,
        items: Table | Field,
        knapsacks: Table | None,
        choices: Choices,
        warn: Callable[[str], None],
    ) -> None:
        self.choices, self.warn = choices, warn
        self.items = Survey(items, choices.ignore) if isinstance(items, Table) else None
        self.knapsacks = Survey(knapsacks, choices.ignore) if knapsacks else None
        self.surveys = [survey for survey in (self.items, self.knapsacks) if survey]
        self.uses: dict[str, Column] = {}
        self.limits: dict[str, Column] = {}
        self.fields: Fields = {}
        if not isinstance(items, Table):
            self.uses["weight"] = Column(Cells("the weights", (), items.place), items.values)

    def read(self) -> Reading:
        self._check_ignored()
        rules = rule_columns(self.items, self.choices) if self.items else []
        resources = self._assign_roles(rules)
        self._read_numbers(resources)
        spacing = self._spacing(resources[0])
        for resource in resources:
            self._convert(resource, spacing if resource is resources[0] else None)
        self._convert_costs(resources)
        self._add_knapsacks()
        self._add_resources(resources[1:])
        if self.items:
            self._add_items(self.items)
            count = len(self.limits["capacity"].values)
            self.fields |= read_rules(self.items, rules, self.knapsacks, count)
        for survey in self.surveys:
            account.warn_of_unused(survey, self.knapsacks if survey is self.items else self.items)
            account.warn_of_hidden_rows(survey)
        lines = list(map(account.account_of, self.surveys))
        if self.items:
            self._retitle(self.items)
        return Reading(self.fields, lines)

    def _check_ignored(self) -> None:
        for header in self.choices.ignore:
            if not any(positions_of(header, survey.table.header) for survey in self.surveys):
                self.warn(f"--ignore: there is no column {quoted(header)}")

    def _assign_roles(self, rules: list[tuple[str, int]]) -> list[Resource]:
        items = self.items
        for rule, at in rules:
            if items and not items.headings[at].is_plain("name"):
                items.serving[at] = rule
        resources = assign_roles(items, self.knapsacks, self.choices)
        for rule, at in rules:
            if items:
                items.serving[at] = rule
        for role in ("profit", "required") if self.choices.pack else ():
            if items and role in items.table:
                items.ignored.add(items.table.positions.pop(role))
            if items:
                items.declined.add(role)
        return resources

    def _read_numbers(self, resources: list[Resource]) -> None:
        choices = self.choices
        if self.items:
            kinds = {resource.use: resource.pair.kind for resource in resources}
            self.uses = read_amounts(self.items, kinds, choices)
        if self.knapsacks:
            kinds = {resource.limit: resource.pair.kind for resource in resources}
            self.limits = read_amounts(self.knapsacks, kinds, choices)
            return
        given = read_capacities(choices.capacities, pack=choices.pack, kind=resources[0].pair.kind)
        warn_of_thousands(choices.capacities, self.warn)
        self.limits["capacity"] = given.column
        if given.counts is not None:
            self.fields["counts"] = Field(given.counts, given.column.cells.place)

    def _spacing(self, weight: Resource) -> Column | None:
        """From the option, or else from a column. It may move the weights to a finer unit."""
        kind, spacing = weight.pair.kind, None
        if self.choices.spacing is not None:
            spacing = read_spacing(self.choices.spacing, kind)
        for survey in (each for each in self.surveys if "spacing" in each.table):
            if spacing is not None:
                title = quoted(survey.table.header[survey.table.positions["spacing"]])
                survey.ignored.add(survey.table.positions.pop("spacing"))
                survey.warn(f"the column {title} is not used, since {spacing.cells.name} is")
                continue
            cells = survey.cells("spacing", kind)
            index = next(at for at, text in enumerate(cells.texts) if text)
            one = Cells(
                cells.name,
                [cells.texts[index]],
                partial(_shifted, cells.place, index),
                cells.unit,
                kind,
                cells.between_commas,
            )
            spacing = read_numbers({"spacing": one}, self.choices.decimal)["spacing"]
        if spacing is not None:
            doubts.warn_of_no_unit(self.uses["weight"], spacing, self.warn)
            self.uses["weight"], spacing = with_spacing(self.uses["weight"], spacing)
            self.fields["spacing"] = Field(spacing.values[0], spacing.cells.place)
        return spacing

    def _convert(self, resource: Resource, spacing: Column | None) -> None:
        use, limit = self.uses[resource.use], self.limits[resource.limit]
        is_memory = resource.pair.name == "memory"
        ratio = ratio_between(limit, use, resource.use, is_memory=is_memory)
        doubts.check_resource(resource, (self.items, self.knapsacks), (use, limit), self.warn)
        self.limits[resource.limit] = limit_for(use, limit, ratio, spacing)
        if self.knapsacks and ratio != 1:
            self.knapsacks.remarks[resource.limit] = doubts.conversion(limit, use, ratio)

    def _convert_costs(self, resources: list[Resource]) -> None:
        cost, profit = self.limits.get("cost"), self.uses.get("profit")
        if cost is None or self.knapsacks is None:
            return
        doubts.check_costs(resources, (self.items, self.knapsacks), (profit, cost), self.warn)
        if profit is not None:
            ratio = ratio_between(cost, profit, "profit")
            self.limits["cost"] = limit_for(profit, cost, ratio, None)
            if ratio != 1:
                self.knapsacks.remarks["cost"] = doubts.conversion(cost, profit, ratio)

    def _add_items(self, items: Survey) -> None:
        table, fields = items.table, self.fields
        for role, key in (("weight", "weights"), ("profit", "profits"), ("quantity", "quantities")):
            if role in self.uses:
                fields[key] = table.field(role, self.uses[role].values)
        if "required" in table:
            fields["required"] = table.field("required", _flags(table, "required", blank=False))
        if "name" in table:
            fields["item_names"] = table.field("name", table.cells("name"))
        if "profit" in table:
            doubts.warn_of_guessed_profits(items)
        else:
            fields["profits"] = fields["weights"]
            if "profit" not in table.layout.chosen and not self.choices.pack:
                doubts.warn_of_no_profits(items, has_costs="cost" in self.limits)

    def _add_knapsacks(self) -> None:
        capacity = self.limits["capacity"]
        if self.knapsacks is None:
            self.fields["capacities"] = Field(capacity.values, capacity.cells.place)
            return
        table, fields = self.knapsacks.table, self.fields
        for role, key in (
            ("capacity", "capacities"),
            ("cost", "costs"),
            ("cardinality", "cardinalities"),
        ):
            if role in self.limits:
                fields[key] = table.field(role, self.limits[role].values)
        if "knapsack-name" in table:
            fields["knapsack_names"] = table.field("knapsack-name", table.cells("knapsack-name"))
        if "count" in table or "available" in table:
            counts: list[Any] = (
                list(self.limits["count"].values) if "count" in table else [1] * len(table.rows)
            )
            is_available = _flags(table, "available", blank=_blank_is_available(table))
            counts = [
                (None if count == NO_LIMIT else count) if flag else 0
                for count, flag in zip(counts, is_available, strict=True)
            ]
            if any(count != 1 for count in counts):
                fields["counts"] = table.field("count" if "count" in table else "available", counts)

    def _add_resources(self, resources: list[Resource]) -> None:
        found = {}
        for resource in resources:
            assert self.items and self.knapsacks
            use, limit = self.uses[resource.use], self.limits[resource.limit]
            cells = self.knapsacks.table.cells(resource.limit)
            limits = [
                None if cell in BLANKS or is_unlimited(cell) else value
                for cell, value in zip(cells, limit.values, strict=True)
            ]
            doubts.check_amounts(self.items, resource.use, use, limit)
            found[resource.use] = {"weights": use.values, "capacities": limits}
        if found:
            self.fields["resources"] = Field(found, "resources[{}]".format)

    def _retitle(self, items: Survey) -> None:
        """Give each column whose numbers have changed a header that fits them, for the plan."""
        for role, column in self.uses.items():
            if column.unit:
                items.table.units[role] = str(column.unit)
            if role in items.remarks or column.unit != column.stated:
                words = role if role in items.remarks else split_header(items.table.title(role))[0]
                items.table.titles[role] = words + (f" ({column.unit})" if column.unit else "")


def _shifted(place: Callable[[int], str], index: int, _: int) -> str:
    return place(index)


def _blank_is_available(table: Table) -> bool:
    """Where only the available ones are marked, a blank is a no."""
    flags = set(map(flag_of, table.cells("available")))
    return False in flags or True not in flags


def _flags(table: Table, role: str, *, blank: bool) -> Mask:
    cells = table.cells(role)
    flags = {cell: flag_of(cell) if cell else blank for cell in dict.fromkeys(cells)}
    for cell in (cell for cell, flag in flags.items() if flag is None):
        raise table.error(role, cells.index(cell), f"{quoted(cell)} is unclear; write yes or no")
    return np.fromiter(map(flags.__getitem__, cells), np.bool_, len(cells))
