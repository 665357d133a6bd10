"""The local search alone, between a greedy start and a bound that tells it when to stop."""

from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.instance.features import Feature
from bpmkp.recipe import Method, Options
from bpmkp.search.search import AnySearch

FIRST_EFFORT = 4  # most tiny problems meet their bound within it
LAST_EFFORT = 500  # without a limit; all turns together take about a second
ITEMS_PER_EFFORT = 20  # a problem with more items than that allows gets longer


def run(search: AnySearch, options: Options) -> None:
    """Ever longer turns, until the bound is met, time is up or a turn could find nothing new."""
    options.run_heuristic("greedy", search)
    local, effort = options.load(search, "heuristic", "local-search"), FIRST_EFFORT
    last = max(LAST_EFFORT, search.problem.num_items / ITEMS_PER_EFFORT)
    while not search.closed:
        value = search.value
        local._take_turn(search.typed, local.improve, effort)
        if effort == FIRST_EFFORT and not search.closed:
            tighten_by_pooled_lp(search)
        if search.value == value and local.is_spent(effort):
            return
        if effort >= last and not search.deadline.is_limited:
            return
        effort *= 2


METHOD = Method(
    "A near-best plan for any instance, without a search for proof",
    run,
    exact=False,
    features=Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_loads min_quantities classes conditions"
    ),
    takes_pricer=True,
    starts_greedily=True,
    prefers_types=lambda _: True,
)
