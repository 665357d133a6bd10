"""A node's LP, as a diving heuristic sees it."""

from abc import ABC, abstractmethod

from bpmkp.common.arrays import Floats, Ints


class Diving(ABC):
    """A copy of a node's LP that a heuristic may restrict and solve again, at no risk to proofs.

    Variables and columns go by their numbers. A value within the LP's tolerance of an integer is
    given as that integer.
    """

    item_variables: Ints
    """These binary variables say whether an item is taken."""
    knapsack_variables: Ints
    """These binary variables say whether a knapsack opens."""

    @abstractmethod
    def solve(self, rounds: int) -> bool:
        """Solve it with so many rounds of pricing. Say whether it promises a better solution."""

    @abstractmethod
    def values(self, variables: Ints) -> Floats:
        """The values of these variables at the last optimum."""

    @abstractmethod
    def columns(self) -> dict[int, float]:
        """The patterns that the last optimum uses, each with its value."""

    @abstractmethod
    def fix(self, variables: Ints | int, values: Floats | float) -> None:
        """Fix variables, in place of any earlier fixing."""

    @abstractmethod
    def hold(self, column: int, times: int) -> None:
        """Make the LP use a pattern at least so many times."""

    @abstractmethod
    def offer_best_rest(self, effort: int) -> None:
        """Offer the held patterns, with the best of all other items in the pooled knapsacks."""

    @abstractmethod
    def offer_choice(self, effort: int) -> None:
        """Offer the held patterns, with as much of the LP's other items as the packer gets in."""
