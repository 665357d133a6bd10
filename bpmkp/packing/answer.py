"""The three answers of a packing check, and the interface of its stages."""

from dataclasses import dataclass
from enum import Enum, auto

from bpmkp.common.arrays import Ints
from bpmkp.instance.features import PLAIN, Feature
from bpmkp.problem.listed import Problem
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
    """This is the packing if the items fit. Otherwise it may be a packing of some of them."""


UNDECIDED = Answer(Verdict.UNDECIDED)
DOES_NOT_FIT = Answer(Verdict.DOES_NOT_FIT)


class Stage:
    """One way to pack *all* items of a problem. Profits, costs and `required` play no part."""

    features: frozenset[Feature] = PLAIN
    """The stage respects these limits beyond the weight, and the packer skips it for any other."""

    _name: str | None = None
    """`disable` and the accounts know the stage by this, or else by the name of its class."""

    def _suits(self, problem: Problem, effort: int) -> bool:
        """Whether it has any chance on this problem. If not, the packer skips it."""
        return True

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        """Work for about `effort` milliseconds' worth of steps, counted and never timed.

        There is at least one item and one knapsack. `DOES_NOT_FIT` must be a proof.
        """
        raise NotImplementedError(f"{type(self).__name__} must override pack")
