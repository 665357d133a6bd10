"""Plug-ins for a derived instance, which ask the user's own in the user's numbering.

So a user's plug-in goes on seeing the user's instance, whatever the derived one looks like.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, sum_by
from bpmkp.instance.lists import Lists
from bpmkp.instance.renumbering import Renumbering
from bpmkp.problem.listed import Rule, Shortcut
from bpmkp.problem.variant import Constraint, Cut, exact_penalty, whole_cut
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.pricer import Pricer


class _Allowing(Pricer):
    """It asks a user's pricer. That pricer's `best_pattern` knows other capacities and items."""

    def __init__(self, rule: Rule, new: Renumbering, factor: Fraction) -> None:
        self.rule, self.new, self.factor = rule, new, factor

    def allows(self, knapsack: int, items: Ints) -> bool:
        return self.rule.allows(int(self.new.knapsacks[knapsack]), self.new.items[items])

    def supports(self, shortcut: Shortcut) -> bool:
        return self.rule.supports(shortcut)


class _Charging(_Allowing):
    """It asks a user's pricer that has a penalty, and counts that penalty `factor` times."""

    def penalty(self, knapsack: int, items: Ints) -> Any:
        kind = int(self.new.knapsacks[knapsack])
        penalty = exact_penalty(self.rule, kind, np.sort(self.new.items[items]))
        return math.inf if penalty is None else penalty * self.factor


class _Cutting(Conshdlr):
    """It asks a user's constraint. Each of its own items stands for a list of the user's."""

    def __init__(self, constraint: Constraint, members: Lists, items: int) -> None:
        self.constraint, self.members, self.items = constraint, members, items

    def cuts(self, taken: Ints) -> Iterator[Cut]:
        members, name = self.members, f"{type(self.constraint).__name__}.cuts"
        own = sum_by(members.entries, taken[members.owners], self.items)
        for cut in self.constraint.cuts(own) or ():
            items, coefficients, limit = whole_cut(name, cut, self.items)
            row = sum_by(items, coefficients, self.items)
            row = sum_by(members.owners, row[members.entries], len(members))
            yield Cut({at: each for at, each in enumerate(row.tolist()) if each}, limit)


def pricer_for(rule: Rule, new: Renumbering, factor: Fraction) -> Pricer:
    """The stand-in for a user's rule."""
    return (_Charging if rule.has_penalty else _Allowing)(rule, new, factor)


def constraints_for(given: Sequence[Constraint], members: Lists, items: int) -> list[Conshdlr]:
    """The stand-ins for a user's constraints on so many items."""
    return [_Cutting(each, members, items) for each in given]
