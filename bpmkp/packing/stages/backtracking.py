"""The stage that makes the packer complete: slow, but it needs almost no memory."""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.features import Feature
from bpmkp.kernels.cover.backtrack import backtrack
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class Backtracking(Stage):
    """A depth-first search that places the heaviest item first."""

    steps_per_effort: int = 20_000
    """A unit of effort buys only so many steps, since backtracking rarely decides any but a tiny
    problem."""
    tiny: int = 30
    """Past so many items, the steps fall with the square of their number."""

    _name = "backtracking"
    features = Feature.named("cardinalities rule")

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        items = np.argsort(-problem.item_kinds, kind="stable")
        knapsacks = np.argsort(problem.knapsack_kinds, kind="stable")
        ordered = problem.select(items, knapsacks)

        def allows(knapsack: int, contents: Ints) -> bool:
            rule = ordered.rule_for(knapsack)
            return rule is None or rule(contents)

        share = (self.tiny / max(self.tiny, len(items))) ** 2
        refuted, homes = backtrack(
            ordered.weights,
            problem.item_kinds[items],
            ordered.capacities,
            ordered.cardinalities,
            problem.knapsack_kinds[knapsacks],
            None if problem.rule is None else allows,
            int(min(effort, 1 + share * effort) * self.steps_per_effort),
            deadline.metered(),
        )
        if homes is None:
            return DOES_NOT_FIT if refuted else UNDECIDED
        assignment = np.empty_like(homes)
        assignment[items] = knapsacks[homes]
        return Answer(Verdict.FITS, assignment)
