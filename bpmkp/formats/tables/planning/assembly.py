"""A planner's tables of items and of knapsacks, as the fields of an instance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bpmkp.common.errors import InputError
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
from bpmkp.formats.tables.planning.keys import item_keys, knapsack_keys, resource_keys
from bpmkp.formats.tables.planning.pairing import Resource, assign_roles
from bpmkp.formats.tables.planning.rules import read_rules, rule_columns
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.planning.unused import warn_of_unused
from bpmkp.formats.tables.table import Table
from bpmkp.instance.amounts import parse_amounts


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
        self._add_keys([resource.use for resource in resources[1:]], rules)
        for survey in self.surveys:
            warn_of_unused(survey, self.knapsacks if survey is self.items else self.items)
            doubts.warn_of_hidden_rows(survey)
        lines = list(map(account.account_of, self.surveys))
        if self.items:
            self._retitle(self.items)
        return Reading(self.fields, lines)

    def _check_ignored(self) -> None:
        for header in self.choices.ignore:
            if not any(positions_of(header, survey.table.header) for survey in self.surveys):
                self.warn(f"--ignore: there is no column {quoted(header)}")

    def _assign_roles(self, rules: list[tuple[str, int]]) -> list[Resource]:
        """A rule's column gets no other role, unless it plainly names the items."""
        items = self.items
        if items is None:
            return assign_roles(None, self.knapsacks, self.choices)
        for role in ("profit", "required") if self.choices.pack else ():
            items.decline(role)
        items.serving |= {at: rule for rule, at in rules if not items.headings[at].is_plain("name")}
        resources = assign_roles(items, self.knapsacks, self.choices)
        for at in {at for _, at in rules}:
            items.serving[at] = " and ".join(rule for rule, same in rules if same == at)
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
        lightest = math.inf if given.column.unit else self._lightest()
        warn_of_thousands(choices.capacities, lightest, self.warn)
        self.limits["capacity"] = given.column
        if given.counts is not None:
            self.fields["counts"] = Field(given.counts, given.column.cells.place)

    def _lightest(self) -> float:
        """The least weight above 0. What is no number is refused later, by its place."""
        try:
            weights = parse_amounts("weights", self.uses["weight"].values).array
        except InputError:
            return math.inf
        return float(weights[weights > 0].min()) if (weights > 0).any() else math.inf

    def _spacing(self, weight: Resource) -> Column | None:
        """From the option, or else from a column. It may move the weights to a finer unit."""
        kind, spacing = weight.pair.kind, None
        if self.choices.spacing is not None:
            spacing = read_spacing(self.choices.spacing, kind)
        for survey in (each for each in self.surveys if "spacing" in each.table):
            if spacing is None:
                spacing = self._spacing_in(survey, kind)
            else:
                title = quoted(survey.table.title("spacing"))
                survey.warn(f"the column {title} is not used, since {spacing.cells.name} is")
                survey.decline("spacing")
        if spacing is not None:
            doubts.warn_of_no_unit(self.uses["weight"], spacing, self.warn)
            self.uses["weight"], spacing = with_spacing(self.uses["weight"], spacing)
            self.fields["spacing"] = Field(spacing.values[0], spacing.cells.place)
        return spacing

    def _spacing_in(self, survey: Survey, kind: str) -> Column:
        """The one value of a column that may have gaps."""
        cells = survey.cells("spacing", kind)
        index = next(at for at, text in enumerate(cells.texts) if text)
        one = replace(cells, texts=[cells.texts[index]], place=lambda _: cells.place(index))
        spacing = read_numbers({"spacing": one}, self.choices.decimal)["spacing"]
        if not spacing.unit and (unit := self.uses["weight"].stated):
            survey.assumed["spacing"] = f"taken to be in {unit}"
        return spacing

    def _convert(self, resource: Resource, spacing: Column | None) -> None:
        use, limit = self.uses[resource.use], self.limits[resource.limit]
        is_memory = resource.pair.name == "memory"
        ratio = ratio_between(limit, use, resource.use, is_memory=is_memory)
        doubts.check_resource(resource, (self.items, self.knapsacks), (use, limit), self.warn)
        self.limits[resource.limit] = limit_for(use, limit, ratio, spacing)
        if self.knapsacks and ratio != 1:
            self.knapsacks.remarks[resource.limit] = doubts.conversion(limit, use, ratio)
        elif self.knapsacks and self.items and bool(use.unit) != bool(limit.unit):
            bare, role = (
                (self.knapsacks, resource.limit) if use.unit else (self.items, resource.use)
            )
            bare.assumed[role] = f"taken to be in {use.unit or limit.unit}"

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

    def _add_keys(self, resources: list[str], rules: list[tuple[str, int]]) -> None:
        items, knapsacks, capacity = self.items, self.knapsacks, self.limits["capacity"]
        if knapsacks:
            self.fields |= knapsack_keys(knapsacks.table, self.limits)
            self.fields |= resource_keys(resources, self.uses, self.limits, knapsacks.table)
        else:
            self.fields["capacities"] = Field(capacity.values, capacity.cells.place)
        if items:
            for role in resources:
                doubts.check_amounts(items, role, self.uses[role], self.limits[role])
            doubts.check_profits(items, has_costs="cost" in self.limits)
            self.fields |= item_keys(items.table, self.uses)
            self.fields |= read_rules(items, rules, knapsacks, len(capacity.values))

    def _retitle(self, items: Survey) -> None:
        """Give each column whose numbers have changed a header that fits them, for the plan."""
        for role, column in self.uses.items():
            if column.unit:
                items.table.units[role] = str(column.unit)
            if role in items.remarks or column.unit != column.stated:
                words = role if role in items.remarks else split_header(items.table.title(role))[0]
                items.table.titles[role] = words + (f" ({column.unit})" if column.unit else "")
