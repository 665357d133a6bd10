"""All that the solver has to know of one key of an instance."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.common.errors import InputError
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.core import Core
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.units import Units
from bpmkp.instance.limit import Resource
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering
from bpmkp.instance.rows import Rows


class ModelKnapsack(Protocol):
    """One knapsack of the compact model, as a key sees it. Items are those of the typed problem."""

    kind: int
    items: Ints
    """These items could go into the knapsack."""
    check: Callable[[], None]
    """A long loop calls this, which raises once the solve is stopped."""

    def holding(self, items: Iterable[int]) -> Any:
        """A binary variable that must be 1 if the knapsack holds any of these items."""

    def bar(self, items: Iterable[int], switch: Any) -> None:
        """Keep these items out of the knapsack if a binary variable is 1."""

    def at_most(self, switches: Iterable[Any], limit: int) -> None:
        """Let only so many of these binary variables be 1."""

    def at_least(self, uses: Ints, least: int) -> None:
        """If it holds anything, let these uses of the items add up to at least so much."""

    def set_up(self, items: Iterable[int], weight: int, cost: int) -> Any:
        """As `holding`, for a variable that takes so much of the weight, and costs so much."""


class Key:
    """One keyword of `Instance`, which is a key of its JSON form too.

    The first methods work on *data*, which is what `read` keeps of the user's value. The others
    work on the *rule* that `scaled` makes of them, which is in the numbering of a typed problem.
    Every default is safe for any key, and may be slow.
    """

    name: str
    feature: Feature | None
    """A step runs on a problem with this key only if it names this. None needs no knowledge."""
    is_hereditary = False
    """This is true if any part of a valid load is valid too. If not, an item that loses may be
    needed."""
    absent: Any = None
    """These data stand for a key that was not given."""

    def read(self, value: Any, instance: Core) -> Any:
        """The data to keep of the user's value, which is not None.

        Raises:
            InputError: If the value is invalid. An `EntryError` lets a file reader name the row.
        """
        raise NotImplementedError

    def implied(self, instance: Core) -> Any:
        """The value that the keys before it imply, if this one is not given."""
        return None

    def shown(self, data: Any) -> Any:
        """The read-only attribute of the instance."""
        return data

    def given(self, data: Any) -> Any:
        """A value that `read` turns into the same data again, with every digit."""
        return self.shown(data)

    def renumbered(self, data: Any, new: Renumbering) -> Any:
        """A value that says the same of a derived instance, in its own numbering."""
        raise InputError(
            f"goals, priorities and planning again cannot handle the key {self.name!r}"
        )

    def binds(self, data: Any, instance: Core) -> bool:
        """Whether the key can make a difference. If not, the solver does not see it."""
        return True

    def needed_copies(self, data: Any, instance: Core) -> Ints | int:
        """For each item, so many copies may be needed even if it earns nothing."""
        return 0 if self.is_hereditary else instance.quantities

    def charges(self, data: Any, copies: Ints) -> list[tuple[Amounts, Ints]]:
        """What a plan of these copies may have to pay, and at most how often it pays each."""
        return []

    def paid(self, data: Any, content: Content) -> Fraction:
        """What one knapsack pays for this content, beyond its own cost."""
        return Fraction(0)

    def limits(self, data: Any, others: tuple[Resource, ...]) -> tuple[Resource, ...]:
        """The limits of a knapsack with this key, given those without. The weight is first."""
        return others

    def faults(self, data: Any, instance: Core, contents: Contents) -> Iterator[str]:
        """A sentence for each place where a solution breaks the key, apart from its limits."""
        raise NotImplementedError

    def scaled(self, data: Any, instance: Core, groups: Groups, units: Units) -> Any:
        """The rule for a problem whose items are these groups, or None if it needs no rule."""
        raise NotImplementedError

    def select(self, rule: Any, items: Ints | None, types: Ints | None) -> Any:
        """The rule for only these items and types, in this order. None keeps all."""
        raise NotImplementedError

    def joined(self, rule: Any, members: Lists) -> Any:
        """The rule on loads, for items of which each stands for these members. None is no rule.

        The pattern master's branching makes such items.
        """
        raise NotImplementedError

    def after(self, rule: Any, taken: Ints, used: Ints) -> Any:
        """The rule for the rest of a plan, of which a part has these copies and knapsacks."""
        return rule

    def rows(self, rule: Any, types: int) -> Rows | None:
        """What the rule asks of a plan as a whole. Every master and bound takes these rows."""
        return None

    def admits(self, rule: Any, plan: Plan) -> bool:
        """Whether every load of a plan keeps the rule."""
        raise NotImplementedError

    def item_signature(self, rule: Any, items: int) -> list[Ints]:
        """Columns that are all equal for two items only if the rule cannot tell them apart."""
        return [np.arange(items)]

    def type_signature(self, rule: Any, types: int) -> list[Ints]:
        """Columns that are all equal for two types only if the rule cannot tell them apart."""
        return [np.arange(types)]

    def most_copies(self, rule: Any, kind: int, copies: Ints) -> Ints:
        """For each item, how many of these copies the rule may let a knapsack of this type hold."""
        return copies

    def clashes(self, rule: Any, items: Ints) -> Mask | None:
        """For each two of these copies, whether the rule keeps them apart. None says that none."""
        return None

    def add_rows(self, rule: Any, knapsack: ModelKnapsack) -> None:
        """State the rule for one knapsack of the compact model, beyond `most_copies`."""
        raise NotImplementedError
