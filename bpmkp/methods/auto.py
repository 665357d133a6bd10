"""This project's best method, for any instance.

Most instances end in the first few steps, within a millisecond. Whatever comes later is imported
only when it is reached, since importing all of it takes a hundred times as long.
"""

from collections.abc import Iterator
from functools import partial

from bpmkp.instance.features import Feature
from bpmkp.methods.parameters import AUTO
from bpmkp.methods.reserve import greedy_can_wait
from bpmkp.packing.packers import QUICK
from bpmkp.presolve.lifting import lift_capacities
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.primal.pooled_set import try_pooled
from bpmkp.problem.listed import Problem
from bpmkp.recipe import Method, Options
from bpmkp.search.search import AnySearch, Search
from bpmkp.search.turns import Step, take_steps
from bpmkp.tree.sorts import ITEMS, KNAPSACKS, PAIRS


def run(search: AnySearch, options: Options) -> None:
    """Take the quick steps, the cheapest first, and then let the searches take turns."""
    whole = search
    if isinstance(search.problem, Problem) and options.shortcuts:
        search = take_steps(search, _first_steps(whole, options))
    if not search.closed:
        with search.deadline.paused():
            from bpmkp.methods.schedule import go_on
        go_on(search, whole, options)


def _first_steps(whole: Search, options: Options) -> Iterator[Step]:
    if not greedy_can_wait(whole):
        yield partial(options.run_heuristic, "greedy")
    yield drop_useless
    yield lift_capacities
    yield partial(reduce_instance, packer=QUICK, effort=AUTO.reduction_effort)
    yield partial(try_pooled, packer=QUICK, effort=AUTO.pooled_effort)


def _prefers_types(options: Options) -> bool:
    """Whether the pattern master leads on an instance that the choice master could take too.

    A plug-in or `shortcuts=False` keeps an instance without counts on the choice master.
    """
    scaling, instance = options.scaling, options.scaling.instance
    if instance.counts is None and (options.tree_alone or scaling.rule is not None):
        return False
    copies = int(scaling.copies.sum())
    required = sum(scaling.copies[instance.required].tolist())
    if required > AUTO.required_share * copies:
        return True
    if copies <= AUTO.copies_per_item * instance.num_items:
        return False
    if instance.counts is not None or copies > AUTO.listed_copies:
        return True
    # On long loads patterns converge slowly, while the pooled optimum packs at once.
    return copies < AUTO.long_load * instance.num_knapsacks


METHOD = Method(
    "This project's best, for any instance",
    run,
    features=Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_loads min_quantities classes conditions"
    ),
    branches_on=frozenset({ITEMS, KNAPSACKS, PAIRS}),
    takes_pricer=True,
    takes_workers=True,
    starts_greedily=True,
    prefers_types=_prefers_types,
)
