"""A user's packing stage, whose packings are checked before presolve or a proof leans on them."""

from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import UNPACKED
from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


class Checked(Stage):
    """Another stage, which raises `InvalidSolution` where its answer is no valid packing."""

    def __init__(self, stage: object) -> None:
        if not isinstance(stage, Stage):
            raise InputError(f"a packing stage must be a bpmkp.plugins.Stage object: {stage!r}")
        self.stage, self.features, self._name = stage, stage.features, type(stage).__name__

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        answer = self.stage.pack(problem, effort, seed, deadline)
        if fault := _fault(problem, answer):
            raise InvalidSolution(f"{type(self.stage).__name__}.pack returned {fault}")
        if answer.assignment is None:
            return answer
        return replace(answer, assignment=np.array(answer.assignment, dtype=np.int64))


def _fault(problem: Problem, answer: object) -> str | None:
    if not isinstance(answer, Answer) or not isinstance(answer.verdict, Verdict):
        return f"{answer!r}, which is no Answer with a Verdict"
    if answer.assignment is None:
        return "FITS without an assignment" if answer.verdict is Verdict.FITS else None
    homes = np.asarray(answer.assignment)
    if homes.shape != (problem.num_items,) or homes.dtype.kind not in "iu":
        return f"an assignment that is not {problem.num_items} integers, one an item"
    if homes.min() < UNPACKED or homes.max() >= problem.num_knapsacks:
        return "an assignment to a knapsack that is not there"
    if answer.verdict is Verdict.FITS and homes.min() == UNPACKED:
        return "FITS with an item left out"
    return None if problem.holds(homes.astype(np.int64)) else "a load that its knapsack cannot hold"
