"""The base class of heuristics."""

from collections.abc import Callable
from typing import Any

import pyscipopt

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import Instance
from bpmkp.instance.plan import Plan
from bpmkp.problem.scaling import Scaling
from bpmkp.search.search import AnySearch, Search, SearchOf
from bpmkp.tree.plugin import Plugin


class Heuristic(Plugin, pyscipopt.Heur):
    """Finds solutions. Override `find`."""

    features: frozenset[Feature] = Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_loads min_quantities classes conditions"
    )
    """The heuristic deals with these features. A method leaves it out on a problem that has
    more."""

    def find(self, instance: Instance) -> Any:
        """A `Result`, a mapping with `knapsacks` and `types`, just the knapsacks, or None.

        It is called before the search, and then now and again in the tree. A solution that
        breaks a rule of the instance is ignored.
        """
        raise NotImplementedError(f"{type(self).__name__} must override find")

    def run(self, search: Search) -> None:
        """Offer what `find` finds."""
        knapsacks = self.find(self.instance)
        if knapsacks is not None:
            try:
                solution = self._scaling.solution(knapsacks, search.top.problem)
            except InvalidSolution:
                search.stats["rejected_solutions"] += 1
            else:
                search.top.offer(solution)

    def _take_turn(
        self, search: AnySearch, work: Callable[..., object] | None = None, *arguments: object
    ) -> None:
        """Call `run`, or another method that takes the search, if the scheduler admits it."""
        name, scheduler = self._installed_as or type(self).__name__, search.scheduler
        if scheduler.admits(name, self._respected(search), search.problem.features):
            scheduler.run(name, work or self.run, search, *arguments)

    def _respected(self, search: AnySearch) -> frozenset[Feature]:
        """The features that it is safe on. `find` sees the user's own instance, and its answer is
        verified against every key."""
        return search.problem.features

    def heurexec(self, heurtiming: Any, nodeinfeasible: Any) -> dict[str, Any]:
        """Answer SCIP's call for solutions. They go to the search: SCIP must not prune on them."""
        self.model.guarded(lambda: self._tree.run_heuristic(self), None)
        return {"result": pyscipopt.SCIP_RESULT.DIDNOTFIND}


class ProblemHeuristic(Heuristic):
    """A heuristic on the integer problem, which can therefore work on what presolve left."""

    features = Feature.named("costs cardinalities required rule")

    def assign(self, search: Any) -> Ints | Plan | None:
        """A solution for `search.problem`, or None. The search checks it.

        The problem may be typed, and its solution a plan, only if `features` has `COUNTS`.
        """
        raise NotImplementedError(f"{type(self).__name__} must override assign")

    def run(self, search: AnySearch) -> None:
        if not search.closed and search.problem.features <= self.features:
            search.offer(self.assign(search))

    def _respected(self, search: AnySearch) -> frozenset[Feature]:
        return self.features

    def find(self, instance: Instance) -> Any:
        scaling = Scaling.of(instance).cautious()
        if not scaling.typed_features <= self.features:
            return None
        problem = scaling.typed if scaling.typed_features else scaling.problem
        search: AnySearch = SearchOf(problem, self.deadline)
        self.run(search)
        if search.solution is None:
            return None
        knapsacks, types = scaling.listing(scaling.contents(search.solution))
        return knapsacks if instance.counts is None else {"knapsacks": knapsacks, "types": types}
