import numpy as np

import bpmkp

instance = bpmkp.Instance(profits=[9, 8, 6, 5], weights=[4, 4, 3, 3], capacities=[8, 3])
volumes, rooms = np.array([5, 5, 1, 2]), [7, 2]


class WithVolume(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return volumes[items].sum() <= rooms[knapsack]


assert bpmkp.solve(instance).objective == 23
assert bpmkp.solve(instance, pricer=WithVolume()).objective == 20


class OneHeavyItem(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return (self.instance.weights[items] >= 4).sum() <= 1

    def supports(self, shortcut):
        return shortcut in (bpmkp.Shortcut.LIGHTER_ITEMS, bpmkp.Shortcut.ALIKE_KNAPSACKS)


assert bpmkp.solve(instance, pricer=OneHeavyItem()).objective == 20


import math


class WorthTheTrip(bpmkp.Pricer):
    def penalty(self, knapsack, items):
        if self.instance.weights[items].sum() < self.instance.capacities[knapsack]:
            return math.inf
        return 2 if len(items) == 1 else 0


assert bpmkp.solve(instance, pricer=WorthTheTrip()).objective == 21


class FastVolume(WithVolume):
    def best_pattern(self, knapsack, values):
        return self.best_within(knapsack, values, volumes, rooms[knapsack])


assert bpmkp.solve(instance, pricer=FastVolume()).objective == 20


from bpmkp.plugins import Priced


class BetterHalfFirst(bpmkp.Pricer):
    def price(self, subproblem, values, floors, effort):
        put_aside = np.where(values < np.median(values), np.maximum(values, 0), 0)
        answers = super().price(subproblem, values - put_aside, floors, effort)
        if not any(each.patterns for each in answers):
            return super().price(subproblem, values, floors, effort)
        missed = (put_aside @ subproblem.quantities).max()
        return [Priced(each.patterns, each.bound + missed, each.effort) for each in answers]


assert bpmkp.solve(instance, pricer=BetterHalfFirst(), shortcuts=False).objective == 23


class Heaviest(bpmkp.Brancher):
    def choose(self, candidates):
        items = [each for each in candidates if each.item is not None]
        return max(items, key=lambda each: self.instance.weights[each.item], default=candidates[0])


assert bpmkp.solve(instance, brancher=Heaviest(), shortcuts=False).objective == 23


class OnlyWithTheLast(bpmkp.Conshdlr):
    def cuts(self, taken):
        if taken[0] > taken[3]:
            yield bpmkp.Cut({0: 1, 3: -1}, 0)


assert bpmkp.solve(instance, constraints=[OnlyWithTheLast()]).objective == 22


class FirstFit(bpmkp.Heuristic):
    def find(self, instance):
        knapsacks, free = [[] for _ in instance.capacities], instance.capacities.copy()
        for item in np.argsort(-instance.profits):
            for knapsack in np.flatnonzero(free >= instance.weights[item])[:1]:
                knapsacks[knapsack].append(item)
                free[knapsack] -= instance.weights[item]
        return knapsacks


assert bpmkp.solve(instance, heuristics=[FirstFit()]).objective == 23
