"""MTHM (Martello and Toth, Knapsack Problems, §6.6.2).

Fill the knapsacks greedily. Deal the packed items out again, so that each knapsack holds good and
poor ones. Swap pairs of packed items where that lets a new one in. Last, replace packed items by
unpacked ones that are worth more.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from bpmkp.plugins import Ints, Loading, ProblemHeuristic, Search, standard_form


@dataclass
class Mthm(ProblemHeuristic):
    """Martello and Toth's greedy filling, improved by swaps and replacements."""

    improvements: int = 2
    """So many of the two improvement steps are run."""
    steps: int = 3_000_000
    """Each improvement gets so many steps. They are quadratic, and this does for about 2,000
    items."""

    features = frozenset()

    @classmethod
    def alone(cls, improvements: int = 2) -> "Mthm":
        """The heuristic with a few seconds' worth of steps, which is enough for about 30,000
        items."""
        return cls(improvements, 1_000_000_000)

    def assign(self, search: Search) -> Ints | None:
        for assignment in self.assignments(search):
            search.offer(assignment)
        return None

    def assignments(self, search: Search) -> Iterator[Ints]:
        """The solution after each step. The rearranged one may be worse than the first."""
        part = standard_form(search)
        problem = part.problem
        loading = Loading(
            problem.profits, problem.weights, problem.capacities, search.deadline.check
        )
        for construct in (loading.fill, loading.rearrange):
            construct()
            yield part.restore(loading.assignment)
        for improve in (loading.interchange, loading.replace)[: self.improvements]:
            improve(self.steps)
            yield part.restore(loading.assignment)
