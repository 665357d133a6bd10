"""Which of the parameters apply to one round, given the problem and the plan."""

import math
from dataclasses import replace

from bpmkp.instance.features import Feature
from bpmkp.instance.plan import Plan
from bpmkp.primal.local.parameters import PARAMETERS, Moves, Schedule
from bpmkp.problem.typed import TypedProblem

ITEM_RULES = frozenset({Feature.ALLOWED, Feature.CONFLICTS, Feature.CATEGORIES})


def schedule_for(problem: TypedProblem, heat: float, gap: float) -> Schedule:
    """The schedule of one run, where `gap` is for each load, as a share of the worth of a copy.

    Heat leaves waste in every load, so it must be low where the gap allows little.
    """
    if problem.features & ITEM_RULES:
        heat *= PARAMETERS.heat_under_rules
    if Feature.CLASSES in problem.features:
        heat *= PARAMETERS.heat_under_classes
    if Feature.MATRICES in problem.features:
        schedule, scale = PARAMETERS.assigning, 1.0
    else:
        schedule = PARAMETERS.choosing
        scale = min(1, PARAMETERS.heat_per_gap * gap / schedule.hot)
    hot, cold = scale * heat * schedule.hot, scale * math.sqrt(heat) * schedule.cold
    return replace(schedule, hot=hot, cold=cold)


def moves_for(problem: TypedProblem) -> Moves:
    features, moves = problem.features, PARAMETERS.by_size
    if Feature.CLASSES in features:
        moves = PARAMETERS.by_label
    elif Feature.MATRICES in features:
        moves = PARAMETERS.by_place
    elif Feature.ALLOWED in features:
        moves = replace(moves, favourites=PARAMETERS.favourites_under_allowed)
    if features & {Feature.CONDITIONS, Feature.CUTS} and not moves.mates and moves.aimed:
        moves = replace(moves, mates=moves.aimed / 3, aimed=2 * moves.aimed / 3)
    if Feature.COSTS in features:
        moves = replace(moves, loads=PARAMETERS.loads_under_costs)
    return moves


def part_size(problem: TypedProblem, plan: Plan, steps: float = math.inf) -> int:
    """The packed copies that a round of so many steps takes on."""
    by_entries = PARAMETERS.most_entries // problem.num_types
    most = min(PARAMETERS.most_copies, max(by_entries, math.isqrt(PARAMETERS.most_entries)))
    if Feature.MATRICES not in problem.features:  # there, a copy's few good places must be in it
        most = int(min(most, steps / PARAMETERS.steps_per_copy))
    if Feature.CLASSES in problem.features:
        most = min(most, PARAMETERS.most_labelled_copies)
    length = int(plan.copies.sum()) // max(len(plan), 1)
    fewest = min(PARAMETERS.fewest_loads * length, PARAMETERS.most_copies_of_long_loads)
    return max(PARAMETERS.fewest_copies, fewest, most)
