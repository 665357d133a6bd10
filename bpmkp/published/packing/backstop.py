"""What makes the published packer complete: our own stages, where its graphs are too large."""

from bpmkp.instance.features import PLAIN
from bpmkp.packing.answer import UNDECIDED, Answer, Stage
from bpmkp.packing.packers import COMPLETE
from bpmkp.problem.listed import Problem
from bpmkp.published.packing.flow import Flow
from bpmkp.published.packing.graph import is_small_enough
from bpmkp.published.packing.integer_program import MOST_COLUMNS
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline


class Backstop(Stage):
    """Our own packer as a stage, for what the flow model could not decide with any effort."""

    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        sizes = Sizes.of(problem)
        graphs = Flow().graphs if is_small_enough(sizes) else ()
        if any(graph(sizes, MOST_COLUMNS, deadline) is not None for graph in graphs):
            return UNDECIDED
        return COMPLETE.decide(problem, effort, seed, deadline)
