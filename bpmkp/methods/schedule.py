"""Which master leads in `auto`, which searches join it, and the share of effort that each gets."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial

from bpmkp.assignment.compact import try_compact
from bpmkp.assignment.placing import Placing
from bpmkp.bounds.pooled.bound import tighten_by_pooled_lp
from bpmkp.masters.choice.pooling import is_fine, poolings, root_effort
from bpmkp.masters.choice.turns import TURNS
from bpmkp.methods.branch_and_price import Turns, on_choices, on_patterns, packs_slowly
from bpmkp.packing.everything import Packing
from bpmkp.packing.packers import COMPLETE, QUICK
from bpmkp.primal.loose_fit import try_loose_fits
from bpmkp.primal.pooled_set import try_pooled
from bpmkp.problem.listed import Feature
from bpmkp.problem.typed import TypedProblem
from bpmkp.recipe import Options
from bpmkp.search.result import relative_gap
from bpmkp.search.scheduler import Share, fading
from bpmkp.search.search import AnySearch, Search

Schedule = tuple[list[Share], int]
"""The shares, and the effort of the first round."""


@dataclass(frozen=True)
class AutoParameters:
    """What steers `auto`. An effort of 1 is about a millisecond."""

    required_share: float = 0.5
    """With more of the copies required, there is little to choose and much to pack."""
    copies_per_item: float = 4
    """With more, listing the copies would make the search grow with the quantities."""
    long_load: int = 10
    listed_copies: int = 100_000
    """With so many copies for each knapsack and no counts, up to so many are listed anyway."""
    pooled_effort: int = 10
    """For packing the pooled optimum, which closes most instances with long loads."""
    reduction_effort: int = 2
    """For packing the items of the smallest knapsacks, which fit easily or not at all."""
    pegging_effort: int = 20
    """Of the local search under cardinalities, which brings the gap down to about one item."""
    first_effort: int = 8
    """Of the first round on types. Most small instances end in it."""
    few_items: int = 40
    first_effort_on_few: int = 75
    """On so few, a choice master that has not closed soon is likely stuck, and others go next."""
    opening_share: float = 0.25
    """Of the effort of the choice master's root, what the local search gets before it."""
    least_opening: int = 20
    """A root of less effort is not worth setting the local search up for."""
    second_share: float = 0.5
    """Of a round's effort, for each search that stands by for the leading one."""
    late_share: float = 0.25
    """For one that joins late, since those before it have failed."""
    outside_share: float = 0.1
    """For one that seldom succeeds, but then does so soon."""
    fitting_share: float = 3
    """For packing the pooled optimum under fine weights. The stages use about a tenth of it."""
    far_gaps: tuple[float, float] = (0.01, 0.0028)
    """Where packing is quick, and where it is slow."""
    far_values: int = 1000
    efforts_if_far: tuple[int, ...] = (60, 140)
    """With a wider gap, or more values in it, the local search gets these at each pause of
    the choice master."""
    least_local_share: float = 0.2
    """What is left to the local search when it has long found nothing."""
    late_effort: int = 250
    """The round in which searches join whose least turn takes about as long."""
    compact_effort: int = 60
    """The round in which the compact model joins on few items. It takes about so long to set up."""
    items_of_quick_lp: int = 50
    """With so many rows an LP takes an effort of 1, and its effort grows with their square."""
    few_equal: int = 2
    """Knapsacks of one type. The pairs below are for the patterns and for the places."""
    few_knapsacks: int = 12
    """Of all types together."""
    shares_of_few: tuple[float, float] = (1, 0.7)
    shares_of_equal: tuple[float, float] = (1, 0.1)
    shares_of_distinct: tuple[float, float] = (1, 2)
    shares_of_assignment: tuple[float, float] = (0.05, 4)
    """On generalized assignment, the places close long before column generation converges."""


AUTO = AutoParameters()


def prefers_types(options: Options) -> bool:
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


def around_choices(search: Search, options: Options, scope: ExitStack) -> Schedule:
    """The choice master leads, and the others join as the rounds grow."""
    small = search.problem.num_items <= AUTO.few_items
    first = AUTO.first_effort_on_few if small else TURNS.first_effort
    alternatives = poolings(search.problem) if options.shortcuts else [[]]
    roots = [root_effort(search.problem, pools) for pools in alternatives]
    improve = _local_search(search, options)
    briefly = fading(search, improve, AUTO.least_local_share)
    meanwhile = None if options.tree_alone else partial(_improve_if_far, search, briefly)
    masters = [
        Share(
            on_choices(search, options, pools, meanwhile),
            AUTO.second_share**rank,
            start=max(first << rank, roots[rank]),
            for_all=rank == 0,
        )
        for rank, pools in enumerate(alternatives)
    ]
    if options.tree_alone:
        return masters, first
    # The master mostly closes in its first round, so a plan is worth only a part of its root.
    opening = round(min(AUTO.opening_share * roots[0], first))
    shares = [Share(_once(partial(improve, opening)), 0)] if roots[0] >= AUTO.least_opening else []
    compact = (1, 2 * first) if small else (AUTO.outside_share, 4 * first)
    shares.append(Share(partial(try_compact, search), *compact))
    if is_fine(search.problem):
        shares.append(Share(partial(_pack_pooled, search), AUTO.fitting_share))
    patterns_start = max(2 * first, _first_lp(search))
    return [
        *shares,
        *masters,
        Share(fading(search, improve, AUTO.least_local_share), AUTO.second_share),
        Share(_once(partial(tighten_by_pooled_lp, search, lifted=True)), 0, start=2 * first),
        Share(on_patterns(search, options, scope), AUTO.second_share, start=patterns_start),
    ], first


def around_patterns(search: AnySearch, options: Options, scope: ExitStack) -> Schedule:
    """The local search and the pattern master lead."""
    on_columns, on_places = _division(search.typed.problem)
    master = Share(on_patterns(search, options, scope), on_columns, start=_first_lp(search))
    if options.tree_alone:
        return [master], AUTO.first_effort
    late, small = AUTO.late_effort, search.problem.num_items <= AUTO.few_items
    compact = (1, AUTO.compact_effort) if small else (AUTO.late_share, late)
    return [
        Share(fading(search, _local_search(search, options), AUTO.least_local_share)),
        Share(Packing(search.typed, QUICK).run, AUTO.outside_share, start=2 * AUTO.first_effort),
        master,
        Share(Placing(search).run, on_places),
        Share(partial(try_compact, search), *compact),
        Share(Packing(search.typed, COMPLETE).run, AUTO.late_share, start=2 * late),
        Share(_once(partial(tighten_by_pooled_lp, search, lifted=True)), 0, start=late),
    ], AUTO.first_effort


def _pack_pooled(search: Search, effort: int) -> None:
    """Under fine weights the pooled bound is as good as the master's, but its set packs slowly."""
    try_pooled(search, QUICK, effort)
    if not search.closed:
        try_loose_fits(search, QUICK, effort)


def _improve_if_far(search: Search, improve: Turns) -> None:
    """Short turns, for as long as the gap is wide. A small problem is soon closed anyway."""
    far = AUTO.far_gaps[packs_slowly(search.problem)]
    for effort in AUTO.efforts_if_far:
        gap = relative_gap(search.value + search.offset, search.bound + search.offset) or 0
        if gap > far or search.bound - search.value > AUTO.far_values * search.problem.step:
            improve(effort)


def _division(problem: TypedProblem) -> tuple[float, float]:
    """The shares of the pattern master and of the search over places.

    Equal knapsacks share their patterns, but the search over places must fill each by itself.
    """
    is_few = problem.counts.sum() <= AUTO.few_knapsacks
    if is_few and problem.num_items <= AUTO.few_items:
        return AUTO.shares_of_few
    if problem.counts.max(initial=0) > AUTO.few_equal:
        return AUTO.shares_of_few if is_few else AUTO.shares_of_equal
    is_assignment = Feature.MATRICES in problem.features
    if is_assignment and problem.quantities.sum() <= AUTO.copies_per_item * problem.num_items:
        return AUTO.shares_of_assignment
    return AUTO.shares_of_distinct


def _first_lp(search: AnySearch) -> float:
    """About the effort of the pattern master's first LPs, which cannot be broken off."""
    return (search.problem.num_items / AUTO.items_of_quick_lp) ** 2


def _once(step: Callable[[], object]) -> Callable[[int], object]:
    """A step that has only one turn to take, and so needs no part of a round's effort."""
    cached = cache(step)
    return lambda _: cached()


def _local_search(search: AnySearch, options: Options) -> Turns:
    heuristic = options.load(search, "heuristic", "local-search")
    return lambda effort: heuristic.improve(search.typed, effort)
