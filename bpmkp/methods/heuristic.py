"""One heuristic alone, followed by a bound that says how good its solution is."""

from bpmkp.bounds.cardinality import ub1
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Problem
from bpmkp.recipe import Method, Options
from bpmkp.search.search import AnySearch
from bpmkp.tree.plugin import plugin_class, summary

BOUND_STEPS = 5_000_000  # about 50 ms: a hard pooled knapsack must not hold up a heuristic


def heuristic_method(name: str) -> Method:
    """The method that runs one heuristic, with the settings of its `alone` if it has that."""
    heuristic = plugin_class("heuristic", name)
    create = getattr(heuristic, "alone", heuristic)

    def run(search: AnySearch, options: Options) -> None:
        if isinstance(search.problem, Problem):
            search.tighten(lagrangian(search.problem).bound)  # in case a limit stops the heuristic
        options.load(search, "heuristic", create()).run(search)
        if not search.closed:
            _bound(search)

    text = summary("heuristic", name).removesuffix(".")
    return Method(
        text, run, exact=False, features=heuristic.features, starts_greedily=name == "greedy"
    )


def _bound(search: AnySearch) -> None:
    if not isinstance(search.problem, Problem):
        tighten_by_pooled_lp(search)
        return
    if Feature.CARDINALITIES in search.problem.features:
        search.tighten(ub1(search.problem))
    pooled = pooled_optimum(search.problem, search.deadline, BOUND_STEPS)
    if pooled is None:
        search.close()
    else:
        search.tighten(pooled.bound)
