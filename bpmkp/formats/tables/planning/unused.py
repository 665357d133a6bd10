"""Warnings of the unused columns that may matter, each with the options that would use it.

An option is offered only if the column's cells suit it, so that following the advice works.
"""

import difflib
import re
import shlex

from bpmkp.formats.choices import COLUMNS
from bpmkp.formats.notes import Cure, Note, Option, adding
from bpmkp.formats.tables.grid import is_error
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.account import MOST_NAMED, columns_of
from bpmkp.formats.tables.planning.heading import noun_of
from bpmkp.formats.tables.planning.homes import names_in, register_of
from bpmkp.formats.tables.planning.labels import label_of, twin_of
from bpmkp.formats.tables.planning.measures import is_trim, measure_in
from bpmkp.formats.tables.planning.roles import counted_labels, is_distance
from bpmkp.formats.tables.planning.rows import HEADINGS
from bpmkp.formats.tables.planning.sums import item_register
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, flag_of, is_unlimited
from bpmkp.formats.tables.planning.unknown import FLAGS, NAMES
from bpmkp.formats.tables.units import MONEY, Unit, unit_named
from bpmkp.formats.tables.vocabulary import folded, sections

_WHOLE = re.compile(r"[0-9]{1,9}")
_COUNTS = ("quantity", "count", "cardinality")
_CUT = ("length", "area", "")  # the kinds of weight that may be cut from a material


def warn_of_unused(survey: Survey, other: Survey | None) -> None:
    """Warn of each unused column that may matter."""
    free = {*survey.free()}
    unused = [at for at in columns_of(survey) if at in free or at >= len(survey.headings)]
    for at in unused[:MOST_NAMED]:
        if at >= len(survey.headings) or not survey.headings[at].title:
            if at > 0 and any(cell[:1].isdigit() for cell in survey.sample(at)):
                cause = f"the column no. {at + 1} (no header) is not used"
                survey.warn(at, cause, Cure("if it matters, give it a header"))
        elif (cures := _Unused(survey, at, other).cures()) is not None:
            _warn(survey, at, other, cures)
    at = survey.table.positions.get("name", -1)
    if at >= 0 and at not in survey.serving and (cures := _Unused(survey, at, other).materials()):
        survey.warn(at, f"{survey.called(at)} only names the items", *cures)


def _warn(survey: Survey, at: int, other: Survey | None, cures: list[Cure]) -> None:
    """--ignore holds for both tables, so it is not offered where the other needs that header."""
    table, handle = survey.table, survey.table.handle(at)
    cause = f"{survey.called(at)} is not used"
    if HEADINGS in table.left_out and at == len(table.header) - 1:
        rows = f"rows that hold only a text, like row {table.left_out[HEADINGS][0]},"
        cause = f"{rows} are read as headings into {survey.called(at)}, which is not used"
    if other and not set(positions_of(handle, other.table.header)) <= {
        *other.free(),
        *other.ignored,
    }:
        survey.warn(at, cause, *cures)
    else:
        ignoring = adding("if it does not matter", "ignore", handle)
        survey.note(Note(table.place_at(at), cause, (*cures, ignoring)))


class _Unused:
    """A column that has a header, but no role."""

    def __init__(self, survey: Survey, at: int, other: Survey | None) -> None:
        self.survey, self.at, self.other, self.table = survey, at, other, survey.table
        self.heading, self.cells = survey.headings[at], survey.sample(at)
        self.handle, self.key = survey.table.handle(at), survey.table.layout.key

    def cures(self) -> list[Cure] | None:
        """What would use the column, or None if it looks like a mere note."""
        survey, heading, at = self.survey, self.heading, self.at
        if HEADINGS in self.table.left_out and at == len(self.table.header) - 1:
            return [self._by()] if survey.is_items else []
        if not self.cells or heading.hints_at("remark"):
            return None
        if survey.is_items and (cures := self._requirements() or self.materials() or self._homes()):
            return cures
        if heading.hints_at("rank") and survey.holds_numbers(at):
            is_packed = "profit" in survey.declined and "profit" not in self.table.layout.chosen
            flag = f"--priority {shlex.quote(self.table.handle(at))}"
            return None if is_packed else [Cure(f"to serve the lowest numbers first, add {flag}")]
        if role := self._resembled():
            return self._as(role) or [Cure(f"if it is the {role}, mend its cells")]
        if survey.is_identifier(at):
            return None
        if survey.holds_flags(at) or self._speaks_of_availability():
            return self._for_flags()
        return self._for_numbers() if survey.holds_numbers(at) else self._for_text()

    def materials(self) -> list[Cure]:
        """The cure for labels that look like materials, where items of two might share a bar."""
        is_material = self.heading.hints_at("material") or self._sorts_the_cuts()
        if not is_material or any(map(is_error, self.cells)):
            return []
        labels = set(map(label_of, set(self.table.cells_at(self.at)).difference(BLANKS)))
        twin = twin_of(self.survey, self.at, self.other)
        if self.other and twin is not None:
            labels |= set(map(label_of, self.other.sample(twin)))
        elif self.survey.measure(self.table.positions[self.key]).kind not in _CUT:
            return []
        return [self._by()] * (len(labels) > 1)

    def _sorts_the_cuts(self) -> bool:
        """Whether a cutting list has a few labels under a header that is not known."""
        survey, heading = self.survey, self.heading
        is_unknown = not (
            heading.nouns or heading.tags or heading.role("name") or heading.role("unit")
        )
        if not is_unknown or survey.holds_numbers(self.at) or survey.holds_flags(self.at):
            return False
        is_cut = survey.measure(self.table.positions[self.key]).kind == "length"
        return is_cut and self.at in survey.free() and len(set(self.cells)) < len(self.cells)

    def _homes(self) -> list[Cure]:
        """The cures for cells that name knapsacks. Numbers may do so by chance."""
        survey, heading, other = self.survey, self.heading, self.other
        twin = twin_of(survey, self.at, other)
        if (
            other
            and twin is not None
            and self._are_flags(survey, self.at)
            and self._are_flags(other, twin)
        ):
            return [adding("if a yes needs a knapsack with a yes", "needs", self.handle)]
        register = register_of(survey, self.at, other)
        cells = [cell for cell in self.cells if not is_unlimited(cell)]
        named = [name in register for cell in cells for name in names_in(cell, register)]
        if heading.nouns != {"knapsack"} or heading.subject or heading.unit:
            is_shared = twin is not None and not heading.role("name")
            is_flags = survey.holds_flags(self.at) and not is_shared
            if not any(named) or is_flags or survey.holds_numbers(self.at):
                return []
        if all(named):
            return [adding("if it says where an item may go", "allowed", self.handle)]
        advice = Cure("if it says where an item may go, let it name only knapsacks, for --allowed")
        return [advice] if any(named) or any(map(is_error, cells)) else [self._by(), advice]

    def _requirements(self) -> list[Cure]:
        """The cure for cells that all name other items. Numbers may do so by chance."""
        register = item_register(self.survey)
        if not register or self.survey.holds_numbers(self.at):
            return []
        for item, cell in enumerate(self.table.cells_at(self.at)):
            names = [] if cell in BLANKS else names_in(cell, register) or [cell]
            if any(item in register.get(name, [item]) for name in names):
                return []
        return [adding("if it names what an item needs", "requires", self.handle)]

    def _as_limit_on_labels(self) -> list[Cure]:
        other = self.other
        if self.survey.is_items or "limit" not in self.heading.tags or other is None:
            return []
        at = counted_labels(self.heading, other)
        if at is None or not self._suits("cardinality") or not _are_single(other, at):
            return []
        value = f"{other.table.handle(at)}={self.handle}"
        return [adding("if it limits the labels in a knapsack", "max-distinct", value)]

    def _as_setup(self) -> list[Cure]:
        """The cure for a set-up, with the first column of labels whose rows agree on it."""
        survey, heading = self.survey, self.heading
        if not (survey.is_items and heading.hints_at("setup") and self._suits("trim")):
            return []
        unit, amounts = survey.unit(self.at), self.table.cells_at(self.at)
        is_money = (
            unit.kind == MONEY
            if unit
            else any(w in sections("role")["cost"] for w in heading.words)
        )
        flag = "setup-cost" if is_money else "setup-weight"
        for at in survey.free()[:MOST_NAMED]:
            labels = list(map(label_of, self.table.cells_at(at)))
            is_labels = (
                survey.sample(at) and not survey.holds_numbers(at) and _are_single(survey, at)
            )
            agree = len(set(zip(labels, amounts, strict=True))) == len(set(labels)) < len(labels)
            if is_labels and agree:
                value = f"{self.table.handle(at)}={self.handle}"
                return [adding("if a knapsack needs it once for each label", flag, value)]
        return [Cure(f"if a knapsack needs it once for each label, add --{flag} COLUMN=HEADER")]

    def _by(self) -> Cure:
        return adding("if each label is a material", "by", self.handle)

    def _for_flags(self) -> list[Cure] | None:
        if not self.survey.is_items:
            twin = twin_of(self.survey, self.at, self.other)
            if self.other and twin is not None and self.other.holds_flags(twin):
                return None  # the items' column has the warning
            return self._as("available") or [
                Cure("if it says which are available, write yes or no")
            ]
        if not self._are_flags(self.survey, self.at):
            return [Cure("if it matters, write yes or no in each cell")]
        has_noes = not all(map(flag_of, set(self.table.cells_at(self.at))))
        only = [adding("to use only the rows with a yes", "only", self.handle)] * has_noes
        if self.heading.role("available") or (not has_noes and len(set(self.cells)) > 1):
            return only or None  # X and Y are labels, though each can mean yes
        apart = adding("if it keeps items apart", "categories", self.handle)
        return [*(self._as("required") if self._is_wanted("required") else []), apart, *only]

    def _for_numbers(self) -> list[Cure]:
        survey, heading = self.survey, self.heading
        unit, measure = survey.unit(self.at), measure_in(heading)
        kind, ours = (
            survey.measure(self.at).kind,
            survey.measure(self.table.positions[self.key]).kind,
        )
        if heading.role("spacing"):
            return [
                Cure("it has several values; give one with --spacing X, or each knapsack its own")
            ]
        if is_trim(heading):
            return [Cure("to take it off each knapsack, give it with --trim X")]
        if heading.hints_at("minimum"):
            what = "quantity, call it 'Min qty'" if survey.is_items else "load, call it 'Min load'"
            return [Cure(f"if it is the minimum {what}")]
        if cures := self._as_limit_on_labels() or self._as_setup():
            return cures
        if not survey.is_items and "other" in heading.tags and kind in ("", ours):
            if self._is_wanted("trim"):
                return self._as("trim", "if it takes up capacity")
            return [Cure("if it takes up capacity, subtract it there")]
        if kind == ours and (measure or unit):
            return [
                *self._as(self.key),
                *(self._as_resource() if self._partner() is not None else ()),
                *[self._by()]
                * (survey.is_items and measure is not None and measure.name == "width"),
            ]
        for role in self.table.layout.headers:
            if role not in (self.key, *NAMES, *FLAGS) and heading.rank(sections("role")[role]):
                is_refused = role in survey.declined and role not in self.table.layout.chosen
                advice = Cure(
                    f"if it is the {role}, give each row a plain amount, or each header its unit"
                )
                return [] if is_refused else self._as(role) or [advice]
        is_money = bool(heading.role("cost")) or kind == MONEY
        money, count = ("profit", "quantity") if survey.is_items else ("cost", "count")
        roles = [money] if is_money else [] if unit or measure else [money, count]
        if "limit" in heading.tags and not survey.is_items:
            roles = [] if unit or measure else ["cardinality"]
        cures = [cure for role in roles if self._is_wanted(role) for cure in self._as(role)]
        if survey.is_items and heading.role("cost"):
            cures = [Cure("if it lessens the profit, subtract it there")] * ("profit" in self.table)
        if self.table.grid.is_headed or (measure and self.other is None and not is_money):
            cures += self._as(self.key)
        return cures + self._as_resource()

    def _for_text(self) -> list[Cure] | None:
        survey, heading = self.survey, self.heading
        if self._is_half_read():
            return [Cure("too many of its cells cannot be read; write numbers, or yes and no")]
        if not heading.role("unit"):
            return None
        if survey.holds_units(self.at):
            return [Cure("if it gives a column's units, move it next to that, under a bare header")]
        is_bare = survey.unit(self.table.positions[self.key]) is None
        is_beside = self.table.positions[self.key] == self.at - 1
        known = (unit_named(cell, "count") or noun_of(folded(cell)) for cell in self.cells)
        if is_bare and is_beside and not all(known):
            return [Cure(f"its cells are no known units, so the {self.key} is read as it stands")]
        return None

    def _as(self, role: str, words: str = "") -> list[Cure]:
        """The cure that gives the column a role, if its cells suit that."""
        meaning = f"says which are {role}" if role in FLAGS else f"is the {role}"
        cure = adding(words or f"if it {meaning}", "column", f"{role}={self.handle}")
        return [cure] if self._suits(role) else []

    def _suits(self, role: str) -> bool:
        survey, at = self.survey, self.at
        if role in FLAGS:
            return self._are_flags(survey, at)
        if role in _COUNTS:
            return all(
                _WHOLE.fullmatch(c) or (role != "quantity" and is_unlimited(c)) for c in self.cells
            )
        if role != "profit" and any(cell[0] in "-(" for cell in self.cells):
            return False
        has_gaps = role not in ("cost", "trim") and not set(self.table.cells_at(at)).isdisjoint(
            BLANKS
        )
        unit, per = survey.unit(at), survey.per(at)
        is_shared = "total" in self.heading.tags and "quantity" in self.table
        if role == self.key and (is_shared or (unit and survey.loss_kind not in ("", unit.kind))):
            return False
        if role in ("profit", "cost") and unit and unit.kind != MONEY:
            return False
        is_rate = per is not None and not any(
            _convert(survey.unit(other), per) for other in self.table.positions.values()
        )
        is_far = per is not None and is_distance(per)
        return survey.holds_amounts(at) and not (has_gaps or is_rate or is_far)

    def _as_resource(self) -> list[Cure]:
        partner, other = self._partner(), self.other
        if other is None or partner is None or not self._suits("trim"):
            ours, theirs = (
                ("limited", "knapsacks") if self.survey.is_items else ("a limit", "items")
            )
            return [Cure(f"if it is {ours}, the {theirs} need such a column too, for --resource")]
        pair = [self.handle, other.table.handle(partner)][:: 1 if self.survey.is_items else -1]
        positions = [self.at, partner][:: 1 if self.survey.is_items else -1]
        pair = [
            f"#{at + 1}" if "," in text else text for text, at in zip(pair, positions, strict=True)
        ]
        option = Option("resource", f"{self._resource_name()}={','.join(pair)}")
        return [Cure("if it is limited" if self.survey.is_items else "if it is a limit", (option,))]

    def _resource_name(self) -> str:
        """What the column measures, or its own words if another measures that too, as widths do."""
        measure = measure_in(self.heading)
        name = measure and (measure.kind or measure.name)
        measures = filter(None, map(measure_in, self.survey.headings))
        if not name or sum((each.kind or each.name) == name for each in measures) > 1:
            name = "_".join(self.heading.core)
        name = "budget" if name == MONEY else name
        is_free = name and name not in (*COLUMNS, "spacing", *self.table.positions)
        return name if is_free else f"resource_{self.at + 1}"

    def _partner(self) -> int | None:
        """The other table's unused numbers that have the same words, or are its only measure."""
        other, heading, unit = self.other, self.heading, self.survey.unit(self.at)
        if other is None:
            return None
        free = [
            at
            for at in other.free()[:MOST_NAMED]
            if other.holds_amounts(at)
            and not other.per(at)
            and (not unit or not other.unit(at) or _convert(other.unit(at), unit))
        ]
        words = {*heading.core, *heading.remark}
        same = [at for at in free if words & {*other.headings[at].core, *other.headings[at].remark}]
        limits = [at for at in free if measure_in(other.headings[at]) and measure_in(heading)]
        return next(iter(same or (limits if len(limits) == 1 else [])), None)

    def _is_half_read(self) -> bool:
        """Whether the header asks for a role or a measure, which the cells did not bear out."""
        heading = self.heading
        if measure_in(heading):
            return any(units_in(cell) is not None or is_error(cell) for cell in self.cells)
        roles = (role for role in self.table.layout.headers if role not in NAMES)
        is_count = heading.unit is not None and heading.unit.kind == "count"
        is_named = any(heading.role(role) and self._is_wanted(role) for role in roles)
        return is_count or is_named or bool(heading.role("spacing"))

    def _speaks_of_availability(self) -> bool:
        cells = (cell.lower().removeprefix("not ").removeprefix("un") for cell in self.cells)
        return not self.survey.is_items and any(
            cell in sections("role")["available"] for cell in cells
        )

    def _is_wanted(self, role: str) -> bool:
        return role not in self.table and role not in self.survey.declined

    def _resembled(self) -> str | None:
        """The missing role of which the header may be a misspelling."""
        for role in self.table.layout.headers:
            words = sections("role")[role]
            names = [name for group in words.plain for name in group] or list(words.places)[:2]
            near = (
                difflib.get_close_matches(word, names, 1, 0.8)
                for word in self.heading.words
                if word not in words
            )
            if any(near) and role not in (*NAMES, "trim") and self._is_wanted(role):
                return role
        return None

    @staticmethod
    def _are_flags(survey: Survey, at: int) -> bool:
        return survey.holds_flags(at) and all(
            flag_of(cell) is not None for cell in survey.sample(at)
        )


def _are_single(survey: Survey, at: int) -> bool:
    """Whether each cell of a column is one label, or none."""
    return not any(";" in cell or is_error(cell) for cell in set(survey.table.cells_at(at)))


def _convert(first: Unit | None, second: Unit) -> bool:
    return first is not None and first.ratio(second) is not None
