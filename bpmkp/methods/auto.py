"""This project's best method, for any instance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.masters.pooling import poolings, root_effort
from bpmkp.methods.bound_and_bound import try_bound_and_bound
from bpmkp.methods.branch_and_price import Turns, on_choices, on_patterns
from bpmkp.methods.method import Method, Options
from bpmkp.model.problem import EVERY_FEATURE, Feature, Problem
from bpmkp.model.search import AnySearch, Search
from bpmkp.model.typed import TypedProblem
from bpmkp.packing.packers import COMPLETE, QUICK
from bpmkp.portfolio.compact import try_compact
from bpmkp.portfolio.packing import Packing
from bpmkp.portfolio.placing import Placing
from bpmkp.portfolio.rounds import Share, fading, take_turns
from bpmkp.portfolio.turns import TURNS
from bpmkp.presolve.exact_fills import try_exact_fills
from bpmkp.presolve.lifting import lift_capacities
from bpmkp.presolve.loose_fit import try_loose_fits
from bpmkp.presolve.pegging import peg, peg_by_pooled_lp
from bpmkp.presolve.pooled import try_pooled
from bpmkp.presolve.pooled_rounding import try_pooled_rounding
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.tree.brancher import ITEMS, KNAPSACKS, PAIRS


@dataclass(frozen=True)
class AutoParameters:
    """An effort of 1 is about a millisecond."""

    pooled_effort: int = 10
    """For packing the pooled optimum, which closes most instances with long loads."""
    reduction_effort: int = 2
    first_effort: int = 8
    """Of the first round on types. Most small instances end in it."""
    few_items: int = 40
    first_effort_on_few: int = 75
    """On so few, a choice master that has not closed soon is likely stuck, and others go next."""
    opening_share: float = 0.5
    """Of the effort of the choice master's root, what the local search gets before it."""
    least_opening: int = 20
    """A root of less effort is not worth setting the local search up for."""
    pegging_effort: int = 20
    """Of the local search under cardinalities, which brings the gap down to about one item."""
    lifting_effort: int = 250
    """The round that lifts the pooled LP, which takes up to about as long."""
    required_share: float = 0.5
    """With more of the copies required, there is little to choose and much to pack."""
    copies_per_item: float = 4
    """With more, listing the copies would make the search grow with the quantities."""
    few_equal: int = 2
    """Knapsacks of one type. The three pairs below are for the patterns and for the places."""
    shares_of_equal: tuple[float, float] = (1, 0.1)
    shares_of_distinct: tuple[float, float] = (1, 2)
    shares_of_assignment: tuple[float, float] = (0.05, 4)
    """On generalized assignment, the places close long before column generation converges."""


AUTO = AutoParameters()


def run(search: AnySearch, options: Options) -> None:
    if isinstance(search.problem, Problem):
        _choose_then_pack(search, options)
    else:
        _solve_on_types(search, options)


def _choose_then_pack(search: Search, options: Options) -> None:
    """Presolve, and then the choice master, which the others join as the rounds grow."""
    for step in _presolve(options) if options.shortcuts else ():
        search.deadline.check()
        search = step(search) or search
        if search.closed:
            return
    small = search.problem.num_items <= AUTO.few_items
    first = AUTO.first_effort_on_few if small else TURNS.first_effort
    alternatives = poolings(search.problem) if options.shortcuts else [[]]
    roots = [root_effort(search.problem, pools) for pools in alternatives]
    shares = [
        Share(
            on_choices(search, options, pools),
            0.5**rank,
            start=max(first << rank, roots[rank]),
            for_all=rank == 0,
        )
        for rank, pools in enumerate(alternatives)
    ]
    if not options.tree_alone:
        improve = _local_search(search, options)
        # The master mostly closes in its first round, so a plan is worth only a part of its root.
        if roots[0] >= AUTO.least_opening:
            improve(round(min(AUTO.opening_share * roots[0], first)))
        compact_start = (2 if small else 4) * first
        shares = [
            Share(partial(try_compact, search), 1 if small else 0.1, start=compact_start),
            *shares,
            Share(improve, 0.5),
            Share(_lifted_bound(search), 0, start=2 * first),
            Share(on_patterns(search, options), 0.5, start=2 * first),
        ]
    take_turns(search, shares, first)


def _presolve(options: Options) -> list[Callable[[Search], Search | None]]:
    """Cheapest step first. A step that shrinks the problem returns the search of what is left."""
    return [
        partial(options.run_heuristic, "greedy"),
        drop_useless,
        lift_capacities,
        partial(reduce_instance, packer=QUICK, effort=AUTO.reduction_effort),
        partial(try_pooled, packer=QUICK, effort=AUTO.pooled_effort),
        partial(options.run_heuristic, "mthm"),
        partial(options.run_heuristic, "counted-greedy"),
        try_pooled_rounding,
        try_exact_fills,
        partial(try_loose_fits, packer=QUICK, effort=AUTO.pooled_effort),
        partial(try_bound_and_bound, options=options),
        peg,
        partial(_peg_under_cardinalities, options=options),
    ]


def _peg_under_cardinalities(search: Search, options: Options) -> Search:
    """The steps so far are blind to them, and leave a gap too wide for any pegging."""
    if Feature.CARDINALITIES not in search.problem.features or options.tree_alone:
        return search
    _local_search(search, options)(AUTO.pegging_effort)
    return search if search.closed else peg_by_pooled_lp(search)


def _solve_on_types(search: AnySearch, options: Options) -> None:
    """A first plan and a first bound, and then the pattern master in turn with the others."""
    on_columns, on_places = _division(search.typed.problem)
    shares = [Share(on_patterns(search, options), on_columns)]
    if options.shortcuts:
        options.run_heuristic("greedy", search.typed)
        tighten_by_pooled_lp(search)
        try_pooled_rounding(search)
    if not options.tree_alone:
        placing = Placing(search)
        shares = [
            Share(fading(search, _local_search(search, options), 0.25)),
            *shares,
            Share(Packing(search.typed, COMPLETE).run, 0.05, start=250),
            Share(placing.run, on_places),
            Share(partial(try_compact, search), 0.25, start=250),
            Share(_lifted_bound(search), 0, start=AUTO.lifting_effort),
        ]
    take_turns(search, shares, AUTO.first_effort)


def _division(problem: TypedProblem) -> tuple[float, float]:
    """The shares of the pattern master and of the search over places.

    Equal knapsacks share their patterns, but the search over places must fill each by itself.
    """
    if problem.counts.max(initial=0) > AUTO.few_equal:
        return AUTO.shares_of_equal
    is_assignment = Feature.MATRICES in problem.features
    if is_assignment and problem.quantities.sum() <= AUTO.copies_per_item * problem.num_items:
        return AUTO.shares_of_assignment
    return AUTO.shares_of_distinct


def _lifted_bound(search: AnySearch) -> Turns:
    """It has only one turn to take, and so needs no part of a round's effort."""
    once = cache(partial(tighten_by_pooled_lp, search, lifted=True))
    return lambda _: once()


def _local_search(search: AnySearch, options: Options) -> Turns:
    heuristic = options.load(search, "heuristic", "local-search")
    return lambda effort: heuristic.improve(search.typed, effort)


def _prefers_types(options: Options) -> bool:
    """A plug-in or `shortcuts=False` keeps an instance without counts on the choice master."""
    scaling, instance = options.scaling, options.scaling.instance
    if instance.counts is None and (options.tree_alone or scaling.rule is not None):
        return False
    copies = int(scaling.copies.sum())
    mostly_required = scaling.copies @ instance.required > AUTO.required_share * copies
    return bool(mostly_required or copies > AUTO.copies_per_item * instance.num_items)


METHOD = Method(
    "This project's best, for any instance",
    run,
    features=EVERY_FEATURE,
    branches_on=frozenset({ITEMS, KNAPSACKS, PAIRS}),
    takes_pricer=True,
    takes_workers=True,
    starts_greedily=True,
    prefers_types=_prefers_types,
)
