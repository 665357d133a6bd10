"""VSBPP-SAT: run the stages in turn until one of them decides."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bpmkp.common.arrays import Ints, unpacked
from bpmkp.instance.features import Feature
from bpmkp.kernels.common.passes import count_places, renumber
from bpmkp.packing.answer import DOES_NOT_FIT, Answer, Stage, Verdict
from bpmkp.packing.peeling import peeled
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline
from bpmkp.search.scheduler import Scheduler
from bpmkp.search.search import AnySearch, Search

NO_LIMITS = frozenset({Feature.COSTS, Feature.REQUIRED})  # these play no part in a packing


@dataclass(frozen=True)
class Packer:
    """A sequence of stages. It is complete, given enough effort, if one of them is."""

    stages: Iterable[Stage]
    peels: bool = False
    """If this is true, the knapsacks that only their cardinality limits are filled before any
    stage."""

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
        return packer.decide(problem, effort, search.seed(), search.deadline, search.scheduler)

    def decide(
        self,
        problem: Problem,
        effort: int,
        seed: int,
        deadline: Deadline,
        scheduler: Scheduler | None = None,
    ) -> Answer:
        """Do all items of the problem fit?"""
        scheduler = scheduler or Scheduler(deadline)
        if problem.num_items == 0:
            return Answer(Verdict.FITS, unpacked(0))
        if _plainly_too_much(problem):
            return DOES_NOT_FIT
        if self.peels and (part := peeled(problem, deadline)):
            rest = replace(self, peels=False).decide(
                part.problem, effort, seed, deadline, scheduler
            )
            if rest.assignment is None:
                return rest
            return Answer(rest.verdict, part.restore(rest.assignment))
        limits = problem.features - NO_LIMITS
        partial = None
        for stage in self.stages:
            name = stage_name(stage)
            if scheduler.admits(name, stage.features, limits) and stage._suits(problem, effort):
                deadline.check()
                answer = scheduler.run(name, stage.pack, problem, effort, seed, deadline)
                partial = partial if answer.assignment is None else answer.assignment
                if answer.verdict is not Verdict.UNDECIDED:
                    return Answer(answer.verdict, partial)
        return Answer(Verdict.UNDECIDED, partial)


def stage_name(stage: Stage) -> str:
    return stage._name or type(stage).__name__


def _plainly_too_much(problem: Problem) -> bool:
    totals = problem.totals
    if totals.heaviest > totals.largest_capacity or totals.weight > totals.capacity:
        return True
    weights = problem.weights.copy()
    weights.sort()
    return len(weights) > count_places(weights, problem.capacities, problem.cardinalities)
