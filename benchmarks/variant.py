"""The rule, the penalty and the cuts of an instance's data, as plug-ins."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bpmkp

from .data import Cut, Data, Penalty, Rule
from .shipped import Restricted, WithVolume


class Variant(bpmkp.Pricer):
    """The simplest kind: it has only `allows`."""

    def __init__(self, rule: Rule) -> None:
        self._allows = rule.allows

    def allows(self, knapsack: int, items: NDArray[np.int64]) -> bool:
        return self._allows(knapsack, items.tolist())


class Charging(bpmkp.Pricer):
    """It has only `penalty`."""

    def __init__(self, terms: Penalty) -> None:
        self._terms = terms

    def penalty(self, knapsack: int, items: NDArray[np.int64]) -> float:
        if len(items) < self._terms.minimums[knapsack]:
            return math.inf
        return self._terms.charge(items.tolist())


class ChargingVariant(Variant, Charging):
    """It has both `allows` and `penalty`."""

    def __init__(self, rule: Rule, terms: Penalty) -> None:
        Variant.__init__(self, rule)
        Charging.__init__(self, terms)


class Inequalities(bpmkp.Conshdlr):
    """It gives away only the cuts that a choice breaks."""

    def __init__(self, cuts: list[Cut]) -> None:
        self._cuts = cuts

    def cuts(self, taken: NDArray[np.int64]) -> Iterator[bpmkp.Cut]:
        for row, limit in self._cuts:
            if taken @ row > limit:
                yield bpmkp.Cut(dict(enumerate(row)), limit)


def plugins_for(data: Data) -> dict[str, Any]:
    """The keywords of `solve` that add what the data have beyond an instance."""
    pricer: bpmkp.Pricer | None = Variant(data.rule) if data.rule else None
    if data.penalty:
        pricer = ChargingVariant(data.rule, data.penalty) if data.rule else Charging(data.penalty)
    return {"pricer": pricer, "constraints": [Inequalities(data.cuts)] if data.cuts else []}


def pricer_for(rule: Rule, instance: bpmkp.Instance) -> bpmkp.Pricer:
    """The shipped example for this rule, if there is one."""
    if rule.volumes and rule.rooms and rule == Rule(rule.volumes, rule.rooms):
        return WithVolume(rule.volumes, rule.rooms)
    if rule.barred and rule == Rule(barred=rule.barred):
        return Restricted([np.isin(range(instance.num_knapsacks), each) for each in rule.barred])
    return Variant(rule)
