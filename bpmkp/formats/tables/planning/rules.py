"""The rules that the user takes from columns, as the keys of an instance."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations, product
from typing import Any, NamedTuple

from bpmkp.common.limits import MAX_LISTED
from bpmkp.formats.choices import RULES, VALUED_RULES, Choices
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.notes import Cure, Option, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.planning.homes import Homes, equipped_homes, named_homes, stocked_homes
from bpmkp.formats.tables.planning.labels import Labels, label_of, labels_at, split_option, twin_of
from bpmkp.formats.tables.planning.survey import Survey


class Rule(NamedTuple):
    """One use of a flag like --together."""

    name: str
    position: int
    text: str
    """The user gave the flag this text. Of COLUMN=VALUE, it is the value."""


def rules_of(items: Survey, choices: Choices) -> list[Rule]:
    rules = []
    for name in RULES:
        for text in choices.texts_of(name):
            if name in VALUED_RULES:
                position, labels = split_option(items, text, f"--{name}")
                rules.append(Rule(name, position, labels or ""))
            else:
                rules.append(Rule(name, items.find(text, f"--{name}"), text))
    return rules


class Rules:
    """What all rules come to. There are `count` knapsacks, and the items have `quantities`."""

    def __init__(
        self,
        items: Survey,
        rules: Sequence[Rule],
        knapsacks: Survey | None,
        count: int,
        quantities: Any,
    ) -> None:
        self.items, self.knapsacks, self.count = items, knapsacks, count
        self.quantities = quantities
        self.keys: dict[str, list[Any]] = {}
        self.groups: list[str] = []
        """Each list of `together` has its label here."""
        for rule in rules:
            self._add(rule)
        self.materials = _joined([self._categories(r) for r in rules if r.name == "by"])
        """Each item has its labels under --by here, joined into one."""
        if apart := [rule for rule in rules if rule.name in ("categories", "by")]:
            self._keep_apart(apart)

    def fields(self) -> Fields:
        keys = dict(self.keys)
        if "allowed" in keys:
            lists = {homes: homes and sorted(homes) for homes in set(keys["allowed"])}
            keys["allowed"] = [
                None if each is None else lists[each] or [] for each in keys["allowed"]
            ]
        return {key: Field(values, partial(self._place, key)) for key, values in keys.items()}

    def _place(self, key: str, _: int) -> str:
        return f"{self.items.name}, an entry of {key}"

    def _add(self, rule: Rule) -> None:
        items, at = self.items, rule.position
        if rule.name == "allowed":
            self._confine(named_homes(items, at, rule.text, self.knapsacks, self.count))
        elif rule.name == "needs":
            self._confine(equipped_homes(items, at, self.knapsacks))
        elif rule.name == "by":
            found = stocked_homes(items, at, self.knapsacks)
            if any(homes is not None for homes in found):
                self._confine(found)
        elif rule.name == "categories":
            self._warn_of_stock(rule)
        elif rule.name == "incompatible":
            self._add_incompatible(rule)
        elif rule.name in ("together", "conflicts", "spread"):
            self._add_lists(rule)

    def _confine(self, homes: Homes) -> None:
        earlier = self.keys.get("allowed", [None] * len(homes))
        pairs = list(zip(earlier, homes, strict=True))
        both = {(a, b): b if a is None else a if b is None else a & b for a, b in set(pairs)}
        self.keys["allowed"] = [both[pair] for pair in pairs]

    def _add_lists(self, rule: Rule) -> None:
        """An item that a list of conflicts names twice has its copies kept apart."""
        lists = items_by_label(labels_at(self.items.table, rule.position))
        if rule.name == "together":
            self.groups += lists
        several = {item for each in lists.values() for item in each if self.quantities[item] > 1}
        if rule.name == "spread":
            lists = {
                label: each + [i for i in each if i in several] for label, each in lists.items()
            }
        elif rule.name == "conflicts" and several:
            swap = (Option("spread", rule.text),), (Option("conflicts", rule.text),)
            cause = "under --conflicts, the copies of one row may share a knapsack"
            cure = Cure("to keep them apart too", *swap)
            self.items.warn(rule.position, cause, cure, index=min(several))
        key = "together" if rule.name == "together" else "conflicts"
        self.keys.setdefault(key, []).extend(lists.values())

    def _add_incompatible(self, rule: Rule) -> None:
        table, at = self.items.table, rule.position
        names = [name.strip() for name in rule.text.split(":")]
        if len(names) < 2 or not all(names) or len(set(map(label_of, names))) < len(names):
            cure = Cure("write it like --incompatible Hazard=acid:base")
            raise refusal(table.place_at(at), "--incompatible needs two different labels", cure)
        lists = {
            label_of(label): each for label, each in items_by_label(labels_at(table, at)).items()
        }
        for name in (name for name in names if label_of(name) not in lists):
            self.items.warn(at, f"no row has the label {quoted(name)}, which --incompatible names")
        for first, second in combinations((lists.get(label_of(name), []) for name in names), 2):
            for index in sorted({*first} & {*second})[:1]:
                cause = "has two labels that --incompatible keeps apart"
                raise refusal(table.place_at(at, index), cause, Cure("split the row"))
            self._separate(rule, first, second)

    def _separate(self, rule: Rule, first: Sequence[int], second: Sequence[int]) -> None:
        pairs = self.keys.setdefault("conflicts", [])
        if 2 * (len(pairs) + len(first) * len(second)) > MAX_LISTED:
            cause = f"--{rule.name} keeps more than the limit of {MAX_LISTED // 2:,} pairs apart"
            raise refusal(self.items.table.place_at(rule.position), cause)
        pairs += product(first, second)

    def _categories(self, rule: Rule) -> list[str | None]:
        """A cell with several labels is a category of its own, in whatever order it lists them."""
        labels = labels_at(self.items.table, rule.position)
        return ["; ".join(sorted(each.values())) or None for each in labels]

    def _keep_apart(self, rules: Sequence[Rule]) -> None:
        """Rows with a label in every column have one category. Others need lists of conflicts."""
        columns = [self._categories(rule) for rule in rules]
        rows = list(zip(*columns, strict=True))
        pairs = zip(rows, _joined(columns), strict=True)
        self.keys["categories"] = [label if all(row) else None for row, label in pairs]
        alike = defaultdict(list)
        for item, row in enumerate(rows):
            alike[row].append(item)
        for row in (row for row in alike if any(row) and not all(row)):
            others = [
                o for o in alike if _clash(row, o) and (all(o) or alike[o][0] > alike[row][0])
            ]
            self._separate(rules[0], alike[row], [item for each in others for item in alike[each]])

    def _warn_of_stock(self, rule: Rule) -> None:
        twin = twin_of(self.items, rule.position, self.knapsacks)
        if self.knapsacks and twin is not None and self.knapsacks.sample(twin):
            cause = "the knapsacks have this column too, but --categories does not match the two"
            swap = (Option("by", rule.text),), (Option("categories", rule.text),)
            self.items.warn(
                rule.position, cause, Cure("if an item needs a knapsack with its label", *swap)
            )
            self.knapsacks.ignored.add(twin)


def items_by_label(labels: Iterable[Labels]) -> dict[str, list[int]]:
    """The items of each label."""
    lists = defaultdict(list)
    for item, each in enumerate(labels):
        for spelling in each.values():
            lists[spelling].append(item)
    return dict(lists)


def _joined(columns: Sequence[Sequence[str | None]]) -> list[str | None]:
    """One label for each row. Rows that differ in a column differ in it too."""
    known: dict[tuple[str | None, ...], str | None] = {}
    taken: set[str] = set()
    rows = list(zip(*columns, strict=True))
    for row in dict.fromkeys(rows):
        label = ", ".join(filter(None, row))
        label += f" #{len(taken)}" if label and label in taken else ""
        taken.add(label)
        known[row] = label or None
    return [known[row] for row in rows]


def _clash(first: Sequence[str | None], second: Sequence[str | None]) -> bool:
    return any(a and b and a != b for a, b in zip(first, second, strict=True))
