"""The surrogate bound: all open knapsacks pooled into one (Martello and Toth, §6.2).

    max Σ p_j t_j − Σ f_i y_i  subject to  Σ w_j t_j ≤ Σ c_i y_i

ignores cardinalities and rules. It is a single knapsack with n + m items, but the few huge ones
defeat the bounds that make correlated items easy. So if a short try fails, the choices of y are
listed instead: those that the Lagrangian leaves in doubt, and that no other beats in both capacity
and cost. Each is a knapsack over the items alone, and they are solved by falling Dantzig bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.bounds.lagrangian import lagrangian, pooled_knapsack
from bpmkp.common.arrays import Ints, Mask
from bpmkp.kernels.common.passes import ratio_order
from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline

SHORT_TRY_STEPS = 100_000
MOST_CHOICES = 2_000
"""At most so many sets of open knapsacks are listed. There are more when costs are proportional to
capacities, and then one knapsack does better."""
SORTING_STEPS = 16
"""Solving one knapsack takes at least so many steps for each item out of the budget."""


@dataclass(frozen=True, eq=False)
class Pooled:
    """A choice of items and knapsacks that fits when the knapsacks are pooled."""

    bound: int
    """No solution is worth more. It equals `value` unless the steps ran out."""
    value: int
    items: Ints
    knapsacks: Ints
    """These knapsacks are open, and include all that are free."""


@dataclass(frozen=True)
class _Choice:
    """A set of open knapsacks."""

    capacity: int
    cost: int
    loss: int
    """The choice gives up this much of the Lagrangian bound, scaled."""
    flipped: tuple[int, ...]
    """The choice differs from the Lagrangian's in these knapsacks."""


def pooled_optimum(problem: Problem, deadline: Deadline, steps: int | None = None) -> Pooled | None:
    """The best pooled choice within about `steps`; None if the required items outweigh it all."""
    totals = problem.totals
    if totals.required_weight > totals.capacity:
        return None
    if not totals.cost or (steps is not None and steps <= SHORT_TRY_STEPS):
        return _as_one_knapsack(problem, deadline, steps)
    best = _as_one_knapsack(problem, deadline, SHORT_TRY_STEPS)
    if best.value == best.bound:
        return best
    choices = _choices(problem, best.value + 1, deadline)
    if choices is None:
        return _as_one_knapsack(problem, deadline, steps)
    return _best_choice(problem, choices, best, deadline, steps)


def _as_one_knapsack(problem: Problem, deadline: Deadline, steps: int | None) -> Pooled:
    profits, weights, room = pooled_knapsack(problem)
    taken, bound = bounded_knapsack(profits, weights, room, steps, deadline.metered())
    items, value = taken[: problem.num_items], int(profits.dot(taken))
    offset, knapsacks = -problem.totals.cost, np.arange(problem.num_knapsacks)
    if problem.totals.cost:
        knapsacks = knapsacks[~taken[problem.num_items :]]
    if problem.totals.num_required:
        items, offset = items | problem.required, offset + int(problem.profits @ problem.required)
    return Pooled(bound + offset, value + offset, items.nonzero()[0], knapsacks)


def _choices(problem: Problem, target: int, deadline: Deadline) -> list[Mask] | None:
    """The sets of open knapsacks that might reach the target, or None if they are too many."""
    relaxation = lagrangian(problem)
    gains, gap = relaxation.scaled_knapsack_gains, relaxation.scaled_gap(target)
    favoured = (gains > 0) | (problem.costs == 0)
    choices = [_Choice(0, 0, 0, ())]
    in_doubt = np.flatnonzero((abs(gains) <= gap) & (problem.costs > 0)).tolist()
    # Large losses seldom combine, so taking them first keeps the list short for longest.
    for knapsack in sorted(in_doubt, key=lambda knapsack: -abs(gains[knapsack])):
        deadline.check()
        sign, loss = -1 if favoured[knapsack] else 1, int(abs(gains[knapsack]))
        capacity = sign * int(problem.capacities[knapsack])
        cost = sign * int(problem.costs[knapsack])
        choices += [
            _Choice(c.capacity + capacity, c.cost + cost, c.loss + loss, (*c.flipped, knapsack))
            for c in choices
            if c.loss + loss <= gap
        ]
        choices = _undominated(choices)
        if len(choices) > MOST_CHOICES:
            return None
    masks = [favoured.copy() for _ in choices]
    for mask, choice in zip(masks, choices, strict=True):
        mask[list(choice.flipped)] ^= True
    return masks


def _undominated(choices: list[_Choice]) -> list[_Choice]:
    kept: list[_Choice] = []
    for choice in sorted(choices, key=lambda choice: (-choice.capacity, choice.cost)):
        if not kept or choice.cost < kept[-1].cost:
            kept.append(choice)
    return kept


def _best_choice(
    problem: Problem, choices: list[Mask], best: Pooled, deadline: Deadline, steps: int | None
) -> Pooled:
    order = ratio_order(problem.profits * ~problem.required, problem.weights, deadline.check)
    profits, weights = problem.profits[order], problem.weights[order]
    rooms = np.array([problem.capacities @ opened for opened in choices])
    rooms -= problem.weights @ problem.required
    offsets = np.array([-problem.costs @ opened for opened in choices])
    offsets += problem.profits @ problem.required
    ceilings = _dantzig_bounds(profits, weights, np.maximum(rooms, 0)) + offsets
    unsolved = best.value
    for k in np.argsort(-ceilings, kind="stable").tolist():
        if rooms[k] < 0 or ceilings[k] <= max(best.value, unsolved):
            continue
        if steps is not None and steps <= 0:
            unsolved = int(ceilings[k])
            break
        deadline.check()
        taken, bound = bounded_knapsack(profits, weights, rooms[k], steps, deadline.metered())
        value, bound = int(profits @ taken + offsets[k]), int(bound + offsets[k])
        unsolved = max(unsolved, bound)
        if value > best.value:
            items = np.sort(np.append(order[taken], np.flatnonzero(problem.required)))
            best = Pooled(best.bound, value, items, np.flatnonzero(choices[k]))
        if steps is not None:
            steps -= SORTING_STEPS * len(order) + 1 if value == bound else steps
    return replace(best, bound=min(best.bound, unsolved))


def _dantzig_bounds(profits: Ints, weights: Ints, rooms: Ints) -> Ints:
    """Dantzig's bound for each of these rooms. The items are by falling ratio."""
    loads, values = np.append(0, np.cumsum(weights)), np.append(0, np.cumsum(profits))
    taken = np.searchsorted(loads, rooms, side="right") - 1
    spare = (rooms - loads[taken]).astype(object)
    fractions = spare * np.append(profits, 0)[taken] // np.append(weights, 1)[taken]
    return values[taken] + fractions.astype(np.int64)
