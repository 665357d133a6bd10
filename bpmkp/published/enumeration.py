"""Runs one of the compiled classical tree searches on a `Search`."""

from bpmkp.common.arrays import Ints
from bpmkp.kernels.classical.enumeration import Enumeration
from bpmkp.presolve.standard_form import standard_form
from bpmkp.published.ikrm import reduce_by_ikrm
from bpmkp.recipe import Options
from bpmkp.search.search import Search

EFFORT_PER_CHECK = 0.2  # the steps of these kernels are short


def explore(
    kind: type[Enumeration], search: Search, steps: int | None = None, backtracks: int | None = None
) -> None:
    """Close the search of a plain problem, unless one of the limits comes first."""
    if not search.closed:
        search = search.reduced(standard_form(search))
    if not search.closed:
        _Host(search).explore(kind, steps, backtracks)


def after_ikrm(search: Search, options: Options) -> Search:
    """The search that IKRM leaves, given MTHM's solution to beat."""
    if not options.shortcuts:
        return search
    options.run_heuristic("mthm", search)
    return reduce_by_ikrm(search)


class _Host:
    """The kernel's view of a search."""

    def __init__(self, search: Search) -> None:
        self._search, self.tighten = search, search.tighten
        self._tree: Enumeration | None = None
        self._counted, self._check = 0, search.deadline.metered(EFFORT_PER_CHECK)

    @property
    def floor(self) -> int:
        return self._search.target - 1

    @property
    def ceiling(self) -> int:
        return self._search.bound

    def offer(self, assignment: Ints) -> None:
        self._search.offer(assignment)

    def check(self) -> None:
        self._count_nodes()
        self._check()

    def explore(self, kind: type[Enumeration], steps: int | None, backtracks: int | None) -> None:
        problem = self._search.problem
        self.check()
        self._tree = kind(problem.profits, problem.weights, problem.capacities, self)
        try:
            if self._tree.explore(steps, backtracks):
                self._search.close()
        finally:
            self._count_nodes()
            self._tree = None  # it refers to this host, so it would wait for a collection

    def _count_nodes(self) -> None:
        if self._tree is not None:
            self._search.stats["nodes"] += self._tree.nodes - self._counted
            self._counted = self._tree.nodes
