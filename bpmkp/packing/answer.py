"""The three answers of a packing check, and the interface of its stages."""

from dataclasses import dataclass
from enum import Enum, auto

from bpmkp.common.arrays import Ints
from bpmkp.problem.listed import PLAIN, Feature, Problem
from bpmkp.search.deadline import Deadline


class Verdict(Enum):
    """Whether a set of items fits a set of knapsacks."""

    FITS = auto()
    DOES_NOT_FIT = auto()
    UNDECIDED = auto()


@dataclass(frozen=True, eq=False)
class Answer:
    """What a packing check has found out."""

    verdict: Verdict
    assignment: Ints | None = None
    """The packing if it fits. Otherwise it may be a packing of some of the items."""


UNDECIDED = Answer(Verdict.UNDECIDED)
DOES_NOT_FIT = Answer(Verdict.DOES_NOT_FIT)


class Stage:
    """One way to pack *all* items of a problem. Profits, costs and `required` play no part."""

    features: frozenset[Feature] = PLAIN
    """Of cardinalities and a rule, those that it respects. The packer skips it for others."""

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        """Work for about `effort` milliseconds' worth of steps, counted and never timed.

        There is at least one item and one knapsack. `DOES_NOT_FIT` must be a proof.
        """
        raise NotImplementedError(f"{type(self).__name__} must override pack")
