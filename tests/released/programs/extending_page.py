import numpy as np

import bpmkp

instance = bpmkp.Instance(profits=[9, 8, 6, 5], weights=[4, 4, 3, 3], capacities=[8, 3])
volumes, rooms = np.array([5, 5, 1, 2]), [7, 2]


class WithVolume(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return volumes[items].sum() <= rooms[knapsack]


assert bpmkp.solve(instance).objective == 23
assert bpmkp.solve(instance, pricer=WithVolume()).objective == 20


class FastVolume(WithVolume):
    def best_pattern(self, knapsack, values):
        return self.best_within(knapsack, values, volumes, rooms[knapsack])


assert bpmkp.solve(instance, pricer=FastVolume()).objective == 20


class OneHeavyItem(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return (self.instance.weights[items] >= 4).sum() <= 1

    def supports(self, shortcut):
        return shortcut in (bpmkp.Shortcut.LIGHTER_ITEMS, bpmkp.Shortcut.ALIKE_KNAPSACKS)


assert bpmkp.solve(instance, pricer=OneHeavyItem()).objective == 20


class Heaviest(bpmkp.Brancher):
    def choose(self, candidates):
        items = [each for each in candidates if each.item is not None]
        return max(items, key=lambda each: self.instance.weights[each.item], default=candidates[0])


assert bpmkp.solve(instance, brancher=Heaviest(), shortcuts=False).objective == 23


class FirstFit(bpmkp.Heuristic):
    def find(self, instance):
        knapsacks, free = [[] for _ in instance.capacities], instance.capacities.copy()
        for item in np.argsort(-instance.profits):
            for knapsack in np.flatnonzero(free >= instance.weights[item])[:1]:
                knapsacks[knapsack].append(item)
                free[knapsack] -= instance.weights[item]
        return knapsacks


assert bpmkp.solve(instance, heuristics=[FirstFit()]).objective == 23
