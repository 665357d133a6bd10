"""From a search of the integer problem back to the user's units and numbering."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, stable_order
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import Instance, exact, exact_resources
from bpmkp.instance.packed import Packed
from bpmkp.instance.plan import Plan
from bpmkp.instance.verify import checked_objective, exact_objective
from bpmkp.problem.listed import Rule
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.variant import NOISE, exact_penalty
from bpmkp.search.result import BY_HAND, Progress, Result, Status
from bpmkp.search.search import AnySearch

TOLERANCE = Fraction(1, 10**6)  # of the profits and costs in a solution, under rounded profits


@dataclass
class Outcome:
    """The best solution that holds for the data as given, and the bound of `search`."""

    scaling: Scaling
    search: AnySearch
    solution: Any = None
    value: int | None = None

    def consider(self, solution: Any, value: int) -> None:
        """Keep a solution of the integer problem, less what only fitted thanks to rounding."""
        if solution is not None and self.scaling.rounds_weights:
            solution = self._without_excess(solution)
            value = value if solution is None else self.search.problem.value(solution)
        if solution is not None and (self.value is None or value > self.value):
            self.solution, self.value = solution, value

    def rearrange(self, plan: Plan, value: int) -> None:
        """After the search, keep this typed solution instead. It holds, and is worth no less."""
        self.solution, self.value = plan, value if self.value is None else max(value, self.value)
        self.search.demand(value + 1)

    @property
    def lost_to_rounding(self) -> bool:
        """Whether the search's solution does not hold for the data as given."""
        found = self.search.solution is not None
        return found and (self.value is None or self.value < self.search.value)

    def progress(self) -> Progress:
        objective = None if self.value is None else self.scaling.in_user_units(self.value)
        search = self.search
        nodes, source = search.stats["nodes"], search.scheduler.source
        return Progress(search.deadline.elapsed, objective, self._bound(), nodes, source)

    def result(self, method: str) -> Result:
        search, instance = self.search, self.scaling.instance
        proven = search.closed and not self.lost_to_rounding
        knapsacks = types = objective = None
        bound: Number | None = self._bound()
        if self.solution is None:
            status, bound = (Status.INFEASIBLE, None) if proven else (Status.UNKNOWN, bound)
        else:
            contents = self.scaling.contents(self.solution)
            objective = plain(exact_value(self.scaling, contents))
            near = proven and self._meets_bound(objective, contents)
            status = Status.OPTIMAL if near else Status.FEASIBLE
            knapsacks, types = self.scaling.short_listing(contents)
        reason = search.deadline.reason
        return Result(
            status=status,
            objective=objective,
            bound=bound,
            knapsacks=knapsacks,  # type: ignore[arg-type]
            seconds=search.deadline.elapsed,
            method=method,
            stopped_by=None if proven and reason != "interrupt" else reason,
            stats=dict(search.stats),
            components=search.scheduler.accounts,
            instance=instance,
            types=types,
            from_pack=isinstance(instance, Packed),
            _has_own_rules=self.scaling.rule is not None or bool(self.scaling.constraints),
        )

    def _meets_bound(self, objective: Number, contents: Contents) -> bool:
        """Whether rounding the profits has hidden too little to matter."""
        if not self.scaling.rounds_profits:
            return True
        instance = self.scaling.instance
        turnover = sum(
            each.times * float(np.abs(_profits(instance, each)).sum() + instance.costs[each.type])
            for each in contents
        )
        hidden = self.search.bound * self.scaling.profit_unit - Fraction(objective)
        return hidden <= TOLERANCE * Fraction(turnover)

    def _bound(self) -> Number:
        scaling, value = self.scaling, self.search.bound
        bound = scaling.in_user_units(value)
        if scaling.rounds_profits and Fraction(bound) < value * scaling.profit_unit:
            return math.nextafter(bound, math.inf)
        return bound

    def _without_excess(self, solution: Any) -> Any:
        """The solution less the cheapest items of each overloaded knapsack, if that is one."""
        scaling, problem = self.scaling, self.search.problem
        contents = scaling.contents(solution)
        trimmed = [each._replace(items=_trimmed(scaling.instance, each)) for each in contents]
        is_whole = all(len(a.items) == len(b.items) for a, b in zip(trimmed, contents, strict=True))
        if is_whole and not scaling.typed_features & {Feature.MIN_LOADS, Feature.CLASSES}:
            return solution
        kept = Contents.of(trimmed)
        self._check_deadline()
        try:
            checked_objective(scaling.instance, kept)
        except InvalidSolution:
            return None
        self._check_deadline()
        solution = scaling.from_contents(kept, problem)
        self._check_deadline()
        return solution if problem.is_solution(solution) else None

    def _check_deadline(self) -> None:
        """Mending a large solution is slow, and may be given up if there is an earlier one."""
        if self.solution is not None:
            self.search.deadline.check()


def exact_value(scaling: Scaling, contents: Contents) -> Fraction:
    """What a solution is worth to the user, once it is checked against the instance."""
    value, rule = checked_objective(scaling.instance, contents), scaling.rule
    if rule is not None and rule.has_penalty:
        value -= _penalties(rule, scaling.profit_unit, contents)
    return value


def _penalties(rule: Rule, unit: Fraction, contents: Contents) -> Fraction:
    total = Fraction(0)
    for each in contents:
        penalty = exact_penalty(rule, each.type, each.items)
        if penalty is None:
            raise InvalidSolution(
                f"penalty refuses {each.items.tolist()} in knapsack {each.type}, "
                "though it accepted that load before"
            )
        whole = round(penalty / unit) * unit
        total += each.times * (whole if abs(whole - penalty) <= NOISE * unit else penalty)
    return total


def _profits(instance: Instance, content: Content) -> Any:
    return exact(instance, "profits", content.type).array[content.items]


def _trimmed(instance: Instance, content: Content) -> Ints:
    """The items that fit exactly, once the cheapest are out. Required items go last."""
    items, kept = content.items, np.ones(len(content.items), dtype=np.bool_)
    for resource in exact_resources(instance, spaced=True):
        weights = resource.weights_in(content.type)
        excess = weights.total(items[kept]) - resource.capacities[content.type]
        if resource.limited[content.type] and excess > 0:
            for place in stable_order(instance.required[items], _profits(instance, content)):
                if kept[place] and weights[items[place]]:
                    kept[place], excess = False, excess - weights[items[place]]
                    if excess <= 0:
                        break
    return items[kept]


def result_of(instance: Instance, knapsacks: Any, types: Any = None) -> Result:
    """A plan from elsewhere as a result without a bound, so that it can be shown and asked about.

    Raises:
        InvalidSolution: If the plan breaks a rule.
    """
    objective = plain(exact_objective(instance, knapsacks, types))
    loads = [sorted(map(int, items)) for items in knapsacks]
    kinds = [0] * len(loads) if types is None else [int(kind) for kind in types]
    if instance.counts is None and types is not None:
        own = {kind: items for kind, items in zip(kinds, loads, strict=True) if items}
        loads = [own.get(kind, []) for kind in range(instance.num_knapsacks)]
    kinds = list(range(len(loads))) if instance.counts is None else kinds
    fields = Status.FEASIBLE, objective, None, loads, 0.0, BY_HAND, None
    return Result(*fields, {}, instance, kinds, from_pack=isinstance(instance, Packed))
