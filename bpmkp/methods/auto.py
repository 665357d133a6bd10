"""This project's best method, for any instance."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial

from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.methods.bound_and_bound import try_bound_and_bound
from bpmkp.methods.reserve import greedy_can_wait
from bpmkp.methods.schedule import AUTO, around_choices, around_patterns, prefers_types
from bpmkp.packing.packers import QUICK
from bpmkp.presolve.lifting import lift_capacities
from bpmkp.presolve.pegging import peg, peg_by_pooled_lp
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.primal.exact_fills import try_exact_fills
from bpmkp.primal.loose_fit import try_loose_fits
from bpmkp.primal.pooled_rounding import try_pooled_rounding
from bpmkp.primal.pooled_set import try_pooled
from bpmkp.problem.listed import EVERY_FEATURE, Feature, Problem
from bpmkp.recipe import Method, Options
from bpmkp.search.scheduler import take_turns
from bpmkp.search.search import AnySearch, Search
from bpmkp.tree.brancher import ITEMS, KNAPSACKS, PAIRS

Step = Callable[[AnySearch], AnySearch | None]
"""A step that shrinks the problem returns the search of what is left."""


def run(search: AnySearch, options: Options) -> None:
    """Quick steps, the cheapest first, and then a master in turn with the other searches."""
    is_listed = isinstance(search.problem, Problem)
    steps = _steps_on_copies(search, options) if is_listed else _steps_on_types(options)
    for step in steps if options.shortcuts else ():
        search.deadline.check()
        search = step(search) or search
        if search.closed:
            return
    with ExitStack() as scope:
        schedule = around_choices if is_listed else around_patterns
        take_turns(search, *schedule(search, options, scope))


def _steps_on_copies(whole: Search, options: Options) -> Iterator[Step]:
    def greedy(_: Search) -> None:
        options.run_heuristic("greedy", whole)

    can_wait = greedy_can_wait(whole)
    if not can_wait:
        yield greedy
    yield drop_useless
    yield lift_capacities
    yield partial(reduce_instance, packer=QUICK, effort=AUTO.reduction_effort)
    yield partial(try_pooled, packer=QUICK, effort=AUTO.pooled_effort)
    if can_wait:
        yield greedy
    yield partial(options.run_heuristic, "mthm")
    yield partial(options.run_heuristic, "counted-greedy")
    yield try_pooled_rounding
    yield try_exact_fills
    yield partial(try_loose_fits, packer=QUICK, effort=AUTO.pooled_effort)
    yield partial(try_bound_and_bound, options=options)
    yield peg
    yield partial(_peg_under_cardinalities, options=options)


def _steps_on_types(options: Options) -> list[Step]:
    return [
        _merge_equals,
        partial(options.run_heuristic, "greedy"),
        tighten_by_pooled_lp,
        try_pooled_rounding,
    ]


def _merge_equals(search: AnySearch) -> AnySearch:
    return search.typed


def _peg_under_cardinalities(search: Search, options: Options) -> Search:
    """The steps so far are blind to them, and leave a gap too wide for any pegging."""
    if Feature.CARDINALITIES not in search.problem.features or options.tree_alone:
        return search
    options.load(search, "heuristic", "local-search").improve(search.typed, AUTO.pegging_effort)
    return search if search.closed else peg_by_pooled_lp(search)


METHOD = Method(
    "This project's best, for any instance",
    run,
    features=EVERY_FEATURE,
    branches_on=frozenset({ITEMS, KNAPSACKS, PAIRS}),
    takes_pricer=True,
    takes_workers=True,
    starts_greedily=True,
    prefers_types=prefers_types,
)
