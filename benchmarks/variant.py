"""A rule as a pricer."""

import numpy as np
from numpy.typing import NDArray

import bpmkp
from benchmarks.data import Rule
from examples.restrictions import Restricted
from examples.volume import WithVolume


class Variant(bpmkp.Pricer):
    """The simplest kind: it has only `allows`."""

    def __init__(self, rule: Rule) -> None:
        self._allows = rule.allows

    def allows(self, knapsack: int, items: NDArray[np.int64]) -> bool:
        return self._allows(knapsack, items.tolist())


def pricer_for(rule: Rule, instance: bpmkp.Instance) -> bpmkp.Pricer:
    """The shipped example for this rule, if there is one."""
    if rule.volumes and rule.rooms and rule == Rule(rule.volumes, rule.rooms):
        return WithVolume(rule.volumes, rule.rooms)
    if rule.barred and rule == Rule(barred=rule.barred):
        return Restricted([np.isin(range(instance.num_knapsacks), each) for each in rule.barred])
    return Variant(rule)
