"""Packing by a flow model, on the smaller of two graphs (Lalonde, Côté and Gendron, §4.3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bpmkp.instance.features import PLAIN
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage
from bpmkp.problem.listed import Problem
from bpmkp.published.packing.arc_flow import arc_flow
from bpmkp.published.packing.graph import is_small_enough
from bpmkp.published.packing.integer_program import Column, most_columns, solve_program
from bpmkp.published.packing.reflect import reflect
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline

Graph = Callable[[Sizes, int, Deadline], list[Column] | None]


@dataclass(frozen=True)
class Flow(Stage):
    """The third stage: a flow model, which decides unless the weights or graphs are too large."""

    graphs: Sequence[Graph] = (arc_flow, reflect)

    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        sizes = Sizes.of(problem)
        if sizes.slack < 0 or problem.weights.max() > problem.capacities.max():
            return DOES_NOT_FIT
        arcs = self._smallest(sizes, most_columns(effort), deadline)
        return UNDECIDED if arcs is None else solve_program(sizes, arcs, effort, seed, deadline)

    def _smallest(self, sizes: Sizes, most_arcs: int, deadline: Deadline) -> list[Column] | None:
        smallest = None
        for graph in self.graphs if is_small_enough(sizes) else ():
            if (arcs := graph(sizes, most_arcs, deadline)) is not None:
                smallest, most_arcs = arcs, len(arcs) - 1
        return smallest
