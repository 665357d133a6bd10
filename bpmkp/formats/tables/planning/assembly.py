"""A planner's tables of items and of knapsacks, as the fields of an instance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.notes import Cure, Note, Place, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.options import read_capacities, warn_of_thousands
from bpmkp.formats.tables.columns import Cells, Column
from bpmkp.formats.tables.headers import positions_of, split_header
from bpmkp.formats.tables.planning import doubts, losses, minimums, unknown
from bpmkp.formats.tables.planning.account import Account, account_of
from bpmkp.formats.tables.planning.amounts import read_amounts
from bpmkp.formats.tables.planning.conversion import limit_for, ratio_between, with_spacing
from bpmkp.formats.tables.planning.keys import item_keys, knapsack_keys, resource_keys
from bpmkp.formats.tables.planning.labels import twin_of
from bpmkp.formats.tables.planning.pairing import Resource, assign_roles
from bpmkp.formats.tables.planning.rows import keep_only, tidy, warn_of_losses_above, warn_of_rows
from bpmkp.formats.tables.planning.rules import Rule, Rules, rules_of
from bpmkp.formats.tables.planning.stock import stock_column, stock_table
from bpmkp.formats.tables.planning.sums import Sums
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.planning.unused import warn_of_unused
from bpmkp.formats.tables.table import Table
from bpmkp.instance.amounts import parse_amounts
from bpmkp.instance.origin import Origin


@dataclass(frozen=True)
class Reading:
    """What the tables and the options give."""

    fields: Fields
    accounts: list[Account]
    origin: Origin


class NoKnapsacks(Exception):
    """Neither a table, nor an option, nor a column of the items gives any knapsacks."""


def read_tables(
    items: Table | Field,
    knapsacks: Table | Field | None,
    choices: Choices,
    warn: Callable[[Note], None],
) -> Reading:
    """Match a table of items, or mere weights, with a table of knapsacks or mere capacities."""
    return _Assembly(items, knapsacks, choices, warn).read()


class _Assembly:
    """The steps from two tables to one instance. Columns are kept by their roles."""

    def __init__(
        self,
        items: Table | Field,
        knapsacks: Table | Field | None,
        choices: Choices,
        warn: Callable[[Note], None],
    ) -> None:
        self.choices, self.warn = choices, warn
        tables = [each for each in (items, knapsacks) if isinstance(each, Table)]
        self.covered = [tidy(table) for table in tables]
        self.surveys = [Survey(table, choices.ignore) for table in tables]
        """Each table that the user gave has its survey here."""
        self.items = self.surveys[0] if isinstance(items, Table) else None
        self.knapsacks = self.surveys[-1] if isinstance(knapsacks, Table) else None
        self.uses: dict[str, Column] = {}
        self.limits: dict[str, Column] = {}
        self.fields: Fields = {}
        self.origin = Origin()
        if isinstance(items, Field):
            self.uses["weight"] = Column(Cells(Place("the weights"), (), items.place), items.values)
        if isinstance(knapsacks, Field):
            cells = Cells(Place("the capacities"), (), knapsacks.place)
            self.limits["capacity"] = Column(cells, knapsacks.values)

    def read(self) -> Reading:
        self._check_headers()
        rules = self._rules()
        sums = Sums(self.items, self.knapsacks, rules, self.choices) if self.items else None
        resources = self._assign_roles(rules)
        if self.items:
            minimums.assign_min_quantity(self.items)
        if self.knapsacks:
            minimums.assign_min_loads(self.knapsacks, resources)
        self._check_columns(resources)
        self._read_numbers(resources)
        self._convert(resources[0], self._losses(resources, sums), self._trims(resources))
        for resource in resources[1:]:
            self._convert(resource, None, [])
        self._convert_costs(resources)
        self._add_keys([resource.use for resource in resources[1:]], rules)
        self._add_minimums(resources)
        if sums:
            self._add_sums(sums)
        accounts = list(map(self._account, self.surveys))
        if self.items:
            self._retitle(self.items)
        return Reading(self.fields, accounts, self.origin)

    def _check_headers(self) -> None:
        for flag, headers in (("--ignore", self.choices.ignore), ("--accept", self.choices.accept)):
            for header in headers:
                is_there = any(positions_of(header, each.table.header) for each in self.surveys)
                if not is_there and not header.startswith("#"):
                    self.warn(Note(Place(flag), f"there is no column {quoted(header)}"))

    def _rules(self) -> list[Rule]:
        """Select the rows and find the rules' columns. One of the items may give the knapsacks."""
        items, choices = self.items, self.choices
        if items is None:
            return []
        for header, option in (choices.reserved or {}).items():
            items.serving[items.find(header, f"--{option}")] = option
        keep_only(items, choices.only)
        rules = rules_of(items, choices)
        if self.knapsacks is None and choices.capacities is None:
            if (at := stock_column(items, choices)) is None:
                raise NoKnapsacks
            self.knapsacks = Survey(stock_table(items, at, rules, pack=choices.pack), ())
            if len(set(self.knapsacks.sample(0))) > 1:
                items.warn(at, "has several sizes, and each item goes only into the one in its row")
                rules.append(Rule("by", at, items.table.handle(at)))
        return rules

    def _assign_roles(self, rules: list[Rule]) -> list[Resource]:
        """A rule's column gets no other role, unless it plainly names the items."""
        items, knapsacks = self.items, self.knapsacks
        if knapsacks and self.choices.least_material:
            knapsacks.decline("cost")
        if items is None:
            return assign_roles(None, knapsacks, self.choices)
        for role in ("profit", "required") if self.choices.pack else ():
            items.decline(role)
        earlier = dict(items.serving)
        for name, at, _ in rules:
            if not items.headings[at].is_plain("name"):
                items.serving[at] = name
            twin = twin_of(items, at, knapsacks) if name in ("by", "needs") else None
            if (
                knapsacks
                and twin is not None
                and (name == "needs" or knapsacks.holds_numbers(twin))
            ):
                knapsacks.serving[twin] = name
        resources = assign_roles(items, knapsacks, self.choices)
        for at in {rule.position for rule in rules}:
            names = [earlier.get(at), *(rule.name for rule in rules if rule.position == at)]
            items.serving[at] = " and ".join(dict.fromkeys(filter(None, names)))
        return resources

    def _check_columns(self, resources: list[Resource]) -> None:
        """Settle what the headers and the sheets say of the numbers, before those are read."""
        shares = {role for r in resources if r.pair.kind == "share" for role in (r.use, r.limit)}
        memories = {role for r in resources if r.pair.name == "memory" for role in (r.use, r.limit)}
        for survey in filter(None, (self.items, self.knapsacks)):
            survey.memories = memories
            unknown.settle_formats(survey, shares)
            unknown.check_clocks(survey)
        for survey, covered in zip(self.surveys, self.covered, strict=True):
            unknown.check_merged(survey, covered)

    def _read_numbers(self, resources: list[Resource]) -> None:
        choices, pair = self.choices, resources[0].pair
        if self.items:
            kinds = {resource.use: resource.pair.kind for resource in resources}
            self.uses = read_amounts(self.items, kinds, choices)
        if self.knapsacks:
            kinds = {resource.limit: resource.pair.kind for resource in resources}
            is_derived = self.knapsacks not in self.surveys
            own = replace(choices, totals="keep") if is_derived else choices
            self.limits = read_amounts(self.knapsacks, kinds, own)
        if self.limits:
            return
        given = read_capacities(
            choices.capacities, pack=choices.pack, kind=pair.kind, is_memory=pair.name == "memory"
        )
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

    def _losses(self, resources: list[Resource], sums: Sums | None) -> Column | None:
        """Bring the spacing and the set-ups into the weights' unit. Returns the finest of them."""
        if sums:
            sums.read(resources[0].pair.kind)
        amounts = sums.amounts if sums else {}
        setups = [rule for rule in amounts if rule.name == "setup-weight"]
        for rule in setups:
            self._check_loss(amounts[rule], resources)
            self.uses["weight"], _ = with_spacing(self.uses["weight"], amounts[rule])
        spacing = self._spacing(resources)
        for rule in setups:
            weight, amounts[rule] = with_spacing(self.uses["weight"], amounts[rule])
            if weight.unit != self.uses["weight"].unit:
                cause = f"cannot be written in {self.uses['weight'].unit}; give it in that unit"
                raise refusal(amounts[rule].cells.name, cause)
        found = filter(None, (spacing, *(amounts[rule] for rule in setups)))
        return max(found, key=lambda column: column.digits()[1], default=None)

    def _spacing(self, resources: list[Resource]) -> Column | None:
        """The spacing in the weights' unit, which it may change to a finer one."""
        kind = resources[0].pair.kind
        spacing = losses.spacing_of(self.surveys, self.uses["weight"], kind, self.choices)
        if spacing is not None:
            self._check_loss(spacing, resources)
            self.uses["weight"], spacing = with_spacing(self.uses["weight"], spacing)
            self.fields["spacing"] = Field(
                spacing.values if len(spacing.values) > 1 else spacing.values[0],
                spacing.cells.place,
            )
        return spacing

    def _trims(self, resources: list[Resource]) -> list[Column]:
        kind = resources[0].pair.kind
        trims = losses.trims_of(self.knapsacks, self.uses["weight"], kind, self.choices)
        for trim in trims:
            self._check_loss(trim, resources)
        self.origin = replace(self.origin, is_trimmed=bool(trims))
        return trims

    def _check_loss(self, loss: Column, resources: list[Resource]) -> None:
        """Weights without a unit are in that of the capacities, and so a loss must be too."""
        weight, unit = self.uses["weight"], self.limits["capacity"].stated
        if loss.unit and unit and not weight.unit and unit != loss.unit:
            cause = f"has no unit, and may be in {unit} like the capacity, or in {loss.unit}"
            raise refusal(weight.cells.name, cause, Cure("write its unit into its header"))
        for survey in self.surveys if loss.unit else ():
            survey.loss_kind = resources[0].pair.kind
        doubts.warn_of_no_unit(weight, loss, self.warn)
        doubts.warn_of_other_loss(loss, resources[0], len(resources), self.warn)

    def _convert(self, resource: Resource, spacing: Column | None, trims: list[Column]) -> None:
        use, limit = self.uses[resource.use], self.limits[resource.limit]
        is_memory = resource.pair.name == "memory"
        ratio = ratio_between(limit, use, resource.use, is_memory=is_memory)
        doubts.check_resource(resource, (self.items, self.knapsacks), (use, limit), self.warn)
        if self.choices.least_material and resource.limit == "capacity":
            self.limits["cost"] = limit_for(use, limit, ratio, spacing)
        lost = losses.trimmed_off(trims, use, len(limit.fractions())) if trims else []
        self.limits[resource.limit] = limit_for(use, limit, ratio, spacing, lost)
        if self.knapsacks and ratio != 1:
            self.knapsacks.remarks[resource.limit] = doubts.conversion(limit, use, ratio)
        elif self.knapsacks and self.items and bool(use.unit) != bool(limit.unit):
            bare, role = (
                (self.knapsacks, resource.limit) if use.unit else (self.items, resource.use)
            )
            bare.assumed[role] = f"taken to be in {use.unit or limit.unit}"
        if unit := use.unit or limit.unit:
            self.origin = replace(self.origin, units={**self.origin.units, resource.use: unit.name})

    def _convert_costs(self, resources: list[Resource]) -> None:
        cost, profit = self.limits.get("cost"), self.uses.get("profit")
        if cost is None or self.knapsacks is None or self.choices.least_material:
            return
        doubts.check_costs(resources, (self.items, self.knapsacks), (profit, cost), self.warn)
        if profit is not None:
            ratio = ratio_between(cost, profit, "profit")
            self.limits["cost"] = limit_for(profit, cost, ratio, None)
            if ratio != 1:
                self.knapsacks.remarks["cost"] = doubts.conversion(cost, profit, ratio)

    def _add_keys(self, resources: list[str], rules: list[Rule]) -> None:
        items, knapsacks, capacity = self.items, self.knapsacks, self.limits["capacity"]
        if knapsacks:
            self.fields |= knapsack_keys(knapsacks.table, self.limits)
            self.fields |= resource_keys(resources, self.uses, self.limits, knapsacks.table)
        else:
            self.fields["capacities"] = Field(capacity.values, capacity.cells.place)
            if cost := self.limits.get("cost"):
                self.fields["costs"] = Field(cost.values, cost.cells.place)
        if items:
            for role in resources:
                doubts.check_amounts(items, role, self.uses[role], self.limits[role])
            doubts.check_profits(items, has_costs="cost" in self.limits)
            self.fields |= item_keys(items.table, self.uses)
            counts = self.uses["quantity"].values if "quantity" in self.uses else None
            quantities = [1] * len(items.table.rows) if counts is None else counts
            found = Rules(items, rules, knapsacks, len(capacity.values), quantities)
            self.fields |= found.fields()
            self.origin = replace(
                self.origin,
                groups=found.groups,
                materials=found.materials,
                other_names=items.other_names,
            )

    def _add_minimums(self, resources: list[Resource]) -> None:
        items, knapsacks = self.items, self.knapsacks
        for resource in resources:
            if knapsacks and (role := minimums.role_of(resource)) in knapsacks.table:
                least = minimums.min_loads(
                    knapsacks, resource, (self.uses, self.limits), self.choices
                )
                if resource is resources[0]:
                    self.fields["min_loads"] = knapsacks.table.field(role, least)
                else:
                    self.fields["resources"].values[resource.use]["min_loads"] = least
        if items and minimums.MIN_QUANTITY in items.table:
            keys = minimums.quantity_keys(items, self.uses.get("quantity"), self.choices)
            for key, values in keys.items():
                is_own = key == "quantities" and "quantity" in items.table
                self.fields[key] = items.table.field(
                    "quantity" if is_own else minimums.MIN_QUANTITY, values
                )

    def _add_sums(self, sums: Sums) -> None:
        money = self.uses.get("profit") or self.limits.get("cost")
        for rule, amount in sums.amounts.items():
            if rule.name == "setup-cost" and money:
                ratio = ratio_between(amount, money, "profit" if "profit" in self.uses else "cost")
                sums.amounts[rule] = limit_for(money, amount, ratio, None)
        stated = self.fields.get("quantities")
        quantities = stated.values if stated else [1] * len(self.uses["weight"].values)
        for key, values in sums.keys(quantities).items():
            self.fields[key] = Field(values, f"{key}[{{}}]".format)

    def _account(self, survey: Survey) -> Account:
        """The account of a table, after the warnings of all in it that was not understood."""
        other = self.knapsacks if survey is self.items else self.items
        numbers = self.uses if survey.is_items else self.limits
        given = set(self.choices.columns or ())
        if "profit" in survey.table and not survey.heading("profit").role("profit"):
            given.add("profit")  # it has a warning of its own
        if self.choices.resources:
            headers = [header for pair in self.choices.resources.values() for header in pair]
            named = {at for each in headers for at in positions_of(each, survey.table.header)}
            given |= {role for role, at in survey.table.positions.items() if at in named}
        unknown.warn_of_words(survey, other, given)
        unknown.warn_of_names(survey)
        warn_of_unused(survey, other if other in self.surveys else None)
        warn_of_rows(survey, [at for role, at in survey.table.positions.items() if role in numbers])
        warn_of_losses_above(
            survey, has_spacing="spacing" in self.fields, has_trim=self.origin.is_trimmed
        )
        return account_of(survey, numbers)

    def _retitle(self, items: Survey) -> None:
        """Give each column whose numbers have changed a header that fits them, for the plan."""
        for role, column in self.uses.items():
            if column.unit:
                items.table.units[role] = str(column.unit)
            if role in items.remarks or column.unit != column.stated:
                words = role if role in items.remarks else split_header(items.table.title(role))[0]
                items.table.titles[role] = words + (f" ({column.unit})" if column.unit else "")
