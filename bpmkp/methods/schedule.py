"""The later steps of `auto`, the searches that then take turns, and the share that each gets."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial

from bpmkp.assignment.compact import try_compact
from bpmkp.assignment.exact_compact import ExactCompact
from bpmkp.assignment.placing import Placing
from bpmkp.bounds.pooled.bound import tighten_by_lifted_lp, tighten_by_pooled_lp
from bpmkp.instance.features import Feature
from bpmkp.masters.choice.pooling import is_fine, poolings, root_effort
from bpmkp.masters.choice.searches import TURNS, ChoiceSearches, packs_slowly
from bpmkp.masters.patterns.searches import PatternSearches
from bpmkp.masters.pooled.search import PooledSearch
from bpmkp.methods.bound_and_bound import try_bound_and_bound
from bpmkp.methods.parameters import AUTO
from bpmkp.methods.reserve import greedy_can_wait
from bpmkp.packing.everything import Packing
from bpmkp.packing.packers import COMPLETE, QUICK
from bpmkp.presolve.dominated import drop_dominated
from bpmkp.presolve.parts import Parts, independent_parts
from bpmkp.presolve.pegging import peg, peg_by_pooled_lp
from bpmkp.primal.exact_fills import try_exact_fills
from bpmkp.primal.loose_fit import try_loose_fits
from bpmkp.primal.pooled_rounding import try_pooled_rounding
from bpmkp.primal.pooled_set import try_pooled
from bpmkp.problem.listed import Problem
from bpmkp.problem.typed import TypedProblem
from bpmkp.recipe import Options
from bpmkp.search.result import relative_gap
from bpmkp.search.search import AnySearch, Search, TypedSearch
from bpmkp.search.turns import Share, Step, take_round, take_steps, take_turns

Schedule = tuple[list[Share], int]
"""A schedule is the shares, and the effort of the first round."""


def go_on(search: AnySearch, whole: AnySearch, options: Options) -> None:
    """Close the search that the first steps have left of the whole."""
    is_listed = isinstance(search.problem, Problem)
    if options.shortcuts:
        steps = _steps_on_copies(whole, options) if is_listed else _steps_on_types(options)
        search = take_steps(search, steps)
    if search.closed:
        return
    # A user's brancher or heuristic sees the whole instance, and would find no tree of it.
    keeps_whole = is_listed or options.tree_alone or options.brancher or options.heuristics
    with ExitStack() as scope:
        if parts := (None if keeps_whole else independent_parts(search)):
            take_turns(search, *_around_parts(parts, options, scope))
        else:
            schedule = _around_choices if is_listed else _around_patterns
            take_turns(search, *schedule(search, options, scope))


def _steps_on_copies(whole: Search, options: Options) -> Iterator[Step]:
    is_counted = Feature.CARDINALITIES in whole.problem.features
    if greedy_can_wait(whole):
        yield lambda _: options.run_heuristic("greedy", whole)
    if is_counted and whole.problem.num_knapsacks <= AUTO.counted_knapsacks:
        yield partial(options.run_heuristic, "counted-greedy")
    yield try_pooled_rounding
    yield try_exact_fills
    yield partial(try_loose_fits, packer=QUICK, effort=AUTO.pooled_effort)
    if not options.brancher_drives:
        yield partial(try_bound_and_bound, options=options)
    yield peg
    if is_counted and not options.tree_alone:
        # The steps so far are blind to cardinalities, and leave a gap too wide for any pegging.
        yield lambda search: options.local_search(search)(AUTO.pegging_effort)
        yield peg_by_pooled_lp


def _steps_on_types(options: Options) -> Iterator[Step]:
    yield lambda search: search.typed
    yield drop_dominated
    yield partial(options.run_heuristic, "greedy")
    yield tighten_by_pooled_lp
    yield try_pooled_rounding


def _around_choices(search: Search, options: Options, scope: ExitStack) -> Schedule:
    """The choice master leads, and the others join as the rounds grow."""
    small = search.problem.num_items <= AUTO.few_items
    first = AUTO.first_effort_on_few if small else TURNS.first_effort
    alternatives = poolings(search.problem) if options.shortcuts else [[]]
    roots = [root_effort(search.problem, pools) for pools in alternatives]
    # Hints from the choice master brought the local search no consistent gain, so it gets none.
    improve = options.local_search(search)
    pauses = partial(_improve_if_far, search, Share(improve, fades=True))
    meanwhile = (lambda: None) if options.tree_alone else pauses
    masters = [
        Share(
            ChoiceSearches(search, options, pools, meanwhile).run,
            AUTO.second_share**rank,
            start=max(first << rank, roots[rank]),
            for_all=rank == 0,
        )
        for rank, pools in enumerate(alternatives)
    ]
    if options.tree_alone:
        return masters, first
    # The master mostly closes in its first round, so a plan is worth only a part of its root.
    opening = Share(improve, min(AUTO.opening_share * roots[0] / first, 1), once=True)
    compact = (1, 2 * first) if small else (AUTO.outside_share, 4 * first)
    patterns = PatternSearches(search, options, scope)
    return [
        *[opening] * (roots[0] >= AUTO.least_opening),
        Share(partial(try_compact, search), *compact),
        *[Share(partial(_pack_pooled, search), AUTO.fitting_share)] * is_fine(search.problem),
        *masters,
        Share(improve, AUTO.second_share, fades=True),
        Share(lambda _: tighten_by_lifted_lp(search), start=2 * first, once=True),
        Share(patterns.run, AUTO.second_share, start=max(2 * first, _first_lp(search))),
    ], first


def _around_patterns(search: AnySearch, options: Options, scope: ExitStack) -> Schedule:
    """The local search and the pattern master lead."""
    on_columns, on_places = _division(search.typed.problem)
    master = Share(PatternSearches(search, options, scope).run, on_columns, _first_lp(search))
    if options.tree_alone:
        return [master], AUTO.first_effort
    late, small = AUTO.late_effort, search.problem.num_items <= AUTO.few_items
    compact = (1, AUTO.compact_effort) if small else (AUTO.late_share, late)
    pooled, on_core = (
        PooledSearch(search, options),
        AUTO.shares_of_core[_is_one_choice(search.typed.problem)],
    )
    return [
        Share(options.local_search(search), fades=True),
        Share(Packing(search.typed, QUICK).run, AUTO.outside_share, start=2 * AUTO.first_effort),
        Share(
            pooled.run, AUTO.second_share, search.problem.num_items / AUTO.pooled_items_per_effort
        ),
        Share(pooled.run_core, on_core),
        master,
        Share(Placing(search).run, on_places),
        Share(ExactCompact(search).run, AUTO.exact_share, start=AUTO.exact_effort),
        Share(partial(try_compact, search), *compact),
        Share(Packing(search.typed, COMPLETE).run, AUTO.late_share, start=2 * late),
        Share(lambda _: tighten_by_lifted_lp(search), start=late, once=True),
    ], AUTO.first_effort


def _around_parts(parts: Parts, options: Options, scope: ExitStack) -> Schedule:
    """Each part has the steps and the schedule of a whole problem, and all share each round."""

    shares = [
        Share(_PartTurns(part, options, scope.enter_context(ExitStack())).run, for_all=True)
        for part in parts.searches
    ]
    scope.callback(parts.report)  # also if a limit stops the solve within a round
    return [*shares, Share(lambda _: parts.report(), for_all=True)], AUTO.first_effort


class _PartTurns:
    """The turns of one independent part. Its scope ends as soon as it is closed."""

    def __init__(self, part: TypedSearch, options: Options, scope: ExitStack) -> None:
        self._search, self._options, self._scope = part, options, scope
        self._shares: list[Share] | None = None

    def run(self, effort: int) -> None:
        if self._shares is None and not self._search.closed:
            self._search = take_steps(self._search, _steps_on_types(self._options))
            if not self._search.closed:
                self._shares, _ = _around_patterns(self._search, self._options, self._scope)
        take_round(self._search, self._shares or [], effort)
        if self._search.closed:
            self._shares = None
            self._scope.close()


def _pack_pooled(search: Search, effort: int) -> None:
    """Under fine weights the pooled bound is as good as the master's, but its set packs slowly."""
    try_pooled(search, QUICK, effort)
    try_loose_fits(search, QUICK, effort)


def _improve_if_far(search: Search, improve: Share) -> None:
    """Take short turns, for as long as the gap is wide. A small problem is soon closed anyway."""
    far = AUTO.far_gaps[packs_slowly(search.problem)]
    for effort in AUTO.efforts_if_far:
        gap = relative_gap(search.value + search.offset, search.bound + search.offset) or 0
        if gap > far or search.bound - search.value > AUTO.far_values * search.problem.step:
            improve.take(search, effort)


def _is_one_choice(problem: TypedProblem) -> bool:
    """Whether there is one knapsack under rows, so that patterns know no more than the pool."""
    return bool(problem.counts.sum() == 1 and (problem.rows is not None or problem.has_cuts))


def _division(problem: TypedProblem) -> tuple[float, float]:
    """The shares of the pattern master and of the search over places."""
    if _is_one_choice(problem):
        return AUTO.shares_of_assignment
    has_limits = problem.capacities.shape[1] > AUTO.few_limits
    if problem.counts.sum() == 1 and has_limits and problem.variant is None:
        return AUTO.shares_of_one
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
