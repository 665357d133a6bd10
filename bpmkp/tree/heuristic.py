"""The base class of heuristics."""

from typing import Any

import pyscipopt

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.instance import Instance
from bpmkp.instance.plan import Plan
from bpmkp.problem.listed import EVERY_FEATURE, LISTED_FEATURES, Feature
from bpmkp.problem.scaling import Scaling
from bpmkp.search.search import AnySearch, Search, SearchOf
from bpmkp.tree.plugin import Plugin


class Heuristic(Plugin, pyscipopt.Heur):
    """Finds solutions. Override `find`."""

    features: frozenset[Feature] = EVERY_FEATURE
    """What it can deal with. A method leaves it out on a problem that has more."""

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

    def heurexec(self, heurtiming: Any, nodeinfeasible: Any) -> dict[str, Any]:
        """SCIP's callback. Solutions go to the search: SCIP must not prune on them."""
        self.model.guarded(lambda: self._tree.run_heuristic(self), None)
        return {"result": pyscipopt.SCIP_RESULT.DIDNOTFIND}


class ProblemHeuristic(Heuristic):
    """A heuristic on the integer problem, which can therefore work on what presolve left."""

    features = LISTED_FEATURES

    def assign(self, search: Any) -> Ints | Plan | None:
        """A solution for `search.problem`, or None. The search checks it.

        The problem may be typed, and its solution a plan, only if `features` has `COUNTS`.
        """
        raise NotImplementedError(f"{type(self).__name__} must override assign")

    def run(self, search: AnySearch) -> None:
        if not search.closed and search.problem.features <= self.features:
            search.offer(self.assign(search))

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
