"""VSBPP-SAT: run the stages in turn until one of them decides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bpmkp.common.arrays import Ints, unpacked
from bpmkp.kernels.common.passes import count_places, renumber
from bpmkp.packing.answer import DOES_NOT_FIT, Answer, Stage, Verdict
from bpmkp.packing.peeling import peeled
from bpmkp.problem.listed import Feature, Problem
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import AnySearch, Search


@dataclass(frozen=True)
class Packer:
    """A sequence of stages. It is complete, given enough effort, if one of them is."""

    stages: Sequence[Stage]
    peels: bool = False
    """Whether the knapsacks that only their cardinality limits are filled before any stage."""

    def pack(self, search: Search, items: Ints, knapsacks: Ints, effort: int) -> Answer:
        """Do these items fit these knapsacks? The assignment is one for all of `search.problem`."""
        answer = self.check(search, search.problem.select(items, knapsacks), effort)
        if answer.assignment is None:
            return answer
        assignment = unpacked(search.problem.num_items)
        renumber(answer.assignment, items, knapsacks, assignment)
        return Answer(answer.verdict, assignment)

    def check(self, search: AnySearch, problem: Problem, effort: int) -> Answer:
        """Decide a problem on behalf of a search, with its user's stages first."""
        search.stats["packings"] += 1
        own = search.top.stages
        packer = replace(self, stages=(*own, *self.stages)) if own else self
        return packer.decide(problem, effort, search.seed(), search.deadline)

    def decide(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        """Do all items of the problem fit?"""
        if problem.num_items == 0:
            return Answer(Verdict.FITS, unpacked(0))
        if _plainly_too_much(problem):
            return DOES_NOT_FIT
        if self.peels and (part := peeled(problem, deadline)):
            rest = replace(self, peels=False).decide(part.problem, effort, seed, deadline)
            if rest.assignment is None:
                return rest
            return Answer(rest.verdict, part.restore(rest.assignment))
        limits = problem.features & {Feature.CARDINALITIES, Feature.RULE}
        partial = None
        for stage in self.stages:
            if limits <= stage.features:
                deadline.check()
                answer = stage.pack(problem, effort, seed, deadline)
                partial = partial if answer.assignment is None else answer.assignment
                if answer.verdict is not Verdict.UNDECIDED:
                    return Answer(answer.verdict, partial)
        return Answer(Verdict.UNDECIDED, partial)


def _plainly_too_much(problem: Problem) -> bool:
    totals = problem.totals
    if totals.heaviest > totals.largest_capacity or totals.weight > totals.capacity:
        return True
    weights = problem.weights.copy()
    weights.sort()
    return len(weights) > count_places(weights, problem.capacities, problem.cardinalities)
