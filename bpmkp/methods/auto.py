"""This project's best method, for any instance."""

from bpmkp.methods.bound_and_bound import try_bound_and_bound
from bpmkp.methods.branch_and_price import branch_and_price
from bpmkp.methods.method import Method, Options
from bpmkp.model.problem import LISTED_FEATURES
from bpmkp.model.search import Search
from bpmkp.packing.packers import QUICK
from bpmkp.presolve.exact_fills import try_exact_fills
from bpmkp.presolve.lifting import lift_capacities
from bpmkp.presolve.loose_fit import try_loose_fits
from bpmkp.presolve.pegging import peg
from bpmkp.presolve.pooled import try_pooled
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.tree.brancher import ITEMS, KNAPSACKS

POOLED_EFFORT = 10
REDUCTION_EFFORT = 2


def run(search: Search, options: Options) -> None:
    """Cheapest step first, until the best solution meets the bound."""

    def heuristic(name: str) -> None:
        options.load(search, "heuristic", name).run(search)

    steps = (
        lambda: heuristic("greedy"),
        lambda: drop_useless(search),
        lambda: lift_capacities(search),
        lambda: reduce_instance(search, QUICK, REDUCTION_EFFORT),
        lambda: try_pooled(search, QUICK, POOLED_EFFORT),
        lambda: heuristic("mthm"),
        lambda: heuristic("counted-greedy"),
        lambda: try_exact_fills(search),
        lambda: try_loose_fits(search, QUICK, POOLED_EFFORT),
        lambda: try_bound_and_bound(search, options),
        lambda: peg(search),
    )
    for step in steps if options.shortcuts else ():
        search.deadline.check()
        search = step() or search
        if search.closed:
            return
    branch_and_price(search, options)


METHOD = Method(
    "This project's best, for any instance",
    run,
    features=LISTED_FEATURES,
    branches_on=frozenset({ITEMS, KNAPSACKS}),
    takes_pricer=True,
    starts_greedily=True,
)
