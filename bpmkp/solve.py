"""The Python front door."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Any

from bpmkp.common.errors import InputError, InvalidSolution, RoundingWarning
from bpmkp.instance.instance import Instance
from bpmkp.methods.request import Request
from bpmkp.methods.reserve import run_with_reserve
from bpmkp.packing.answer import Stage
from bpmkp.planning.finish import finished, prepare, sparing_time
from bpmkp.planning.wishes import Wishes, checked_wishes
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.outcome import Outcome
from bpmkp.search.result import Progress, Result
from bpmkp.search.scheduler import Scheduler
from bpmkp.search.search import AnySearch

if TYPE_CHECKING:
    from bpmkp.batch.caller import Caller
    from bpmkp.certificates.certifier import Certifier
    from bpmkp.tree.brancher import Brancher
    from bpmkp.tree.conshdlr import Conshdlr
    from bpmkp.tree.heuristic import Heuristic
    from bpmkp.tree.pricer import Pricer


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    method: str = "auto",
    seed: int = 0,
    pricer: "Pricer | str | None" = None,
    brancher: "Brancher | str | None" = None,
    heuristics: "Iterable[Heuristic | str]" = (),
    start: Sequence[Sequence[int]] | Mapping[str, Any] | Result | None = None,
    progress: Callable[[Progress], None] | None = None,
    shortcuts: bool = True,
    max_backtracks: int | None = None,
    constraints: "Iterable[Conshdlr | str]" = (),
    stages: Iterable[Stage] = (),
    balance: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    disable: Iterable[str] = (),
    effort_limit: float | None = None,
    certificate: str | os.PathLike[str] | None = None,
    then: Iterable[str] = (),
    trade: float | None = None,
    min_offcut: Any = None,
    priorities: Iterable[Any] | None = None,
    previous: "Result | Mapping[str, Any] | Sequence[Any] | str | os.PathLike[str] | None" = None,
    move_cost: Any = 0,
    max_moves: int | None = None,
    frozen: Iterable[int] = (),
    pinned: Iterable[int] = (),
    best_effort: bool = False,
) -> Result:
    """Find the most profitable packing, and prove that nothing is better.

    A limit or Ctrl-C ends the solve with the best solution so far and a valid bound.

    Args:
        instance: The problem.
        time_limit: Seconds, for all phases together. None by default.
        gap: Stop once the result's gap is at most this fraction.
        method: The algorithm's name.
        seed: Fixes every random choice.
        pricer: A name or an object; it may add a rule of its own.
        brancher: A name or an object.
        heuristics: Names or objects, to run beside the method's own.
        start: A solution to start from: a result, a mapping with `knapsacks` and `types`, or
            just the knapsacks.
        progress: Called whenever the solution or the bound improves, and ten times a second.
        shortcuts: False skips presolve and the method's heuristics, and leaves all to the tree.
        max_backtracks: For the method "mtm": stop after this many.
        constraints: Names or objects, each a condition on which items are taken.
        stages: Packing stages, to try before the method's own.
        balance: Then, with the same items and value, make the fullest knapsack's share of its
            capacity as small as possible.
        jobs: The most processes to work on this instance, this one included. With more than
            one, the seed no longer fixes which optimum is found.
        scheduler: The address of a Dask scheduler, whose workers then join this process.
        disable: The names of steps and searches to leave out.
        effort_limit: Stop after so much effort, of which 1 takes about a millisecond. It is
            counted and not timed, so on one core the seed then fixes the result.
        certificate: Then write a proof of the bound to this .json file, within the same limits.
            If there is none, a `CertificateWarning` says why.
        then: Further goals, each of which keeps the value and the goals before it: "waste",
            "scrap", "patterns", "splits" and "balance".
        trade: The goals may give up this fraction of the value.
        min_offcut: A rest that is shorter than this is scrap.
        priorities: For each item a rank or None. The items of the lowest rank get the most profit
            first, then those of the next, and the value comes last.
        previous: The plan so far, which need not be valid any more: a result, a mapping with
            `knapsacks` and `types`, or a plan file. Of the best plans, one with the fewest moves
            is returned.
        move_cost: This is taken off the objective for each move.
        max_moves: At most so many copies leave the knapsack that `previous` has them in.
        frozen: The positions in `previous` of knapsacks that keep exactly their load.
        pinned: Items whose copies stay where `previous` has them.
        best_effort: If the instance is infeasible, return the best plan of those that lack the
            fewest required copies.

    Raises:
        InputError: If an argument is invalid, or does not apply to the instance.
    """
    request = Request(
        time_limit=time_limit,
        gap=gap,
        method=method,
        seed=seed,
        pricer=pricer,
        brancher=brancher,
        heuristics=heuristics,
        progress=progress,
        shortcuts=shortcuts,
        max_backtracks=max_backtracks,
        constraints=constraints,
        stages=stages,
        jobs=jobs,
        scheduler=scheduler,
        disable=disable,
        effort_limit=effort_limit,
    )
    caller, certifier = _caller(request), _certifier(certificate)
    deadline = Deadline(time_limit, effort_limit)
    accounts = Scheduler(deadline, request.disable)
    with caller or nullcontext(), deadline.catching_interrupts(), request.holding_plugins():
        scaling = accounts.run("scaling", _scaled, instance, request)
        wishes = checked_wishes(
            instance,
            then=then,
            balance=balance,
            trade=trade,
            min_offcut=min_offcut,
            priorities=priorities,
            previous=previous,
            move_cost=move_cost,
            max_moves=max_moves,
            frozen=frozen,
            pinned=pinned,
            best_effort=best_effort,
        )
        _check_suits(wishes, method, is_certified=certifier is not None)
        search = accounts.run("scaling", request.search_of, scaling, deadline, accounts)
        outcome = Outcome(scaling, search)
        with sparing_time(outcome, wishes), suppress(Stopped):
            _watch(search, outcome, Request() if wishes.shape_the_value else request)
            if start is not None:
                accounts.run("start", _offer_start, outcome, start)
            prepare(outcome, request, wishes)
            with caller.helped(search, instance) if caller else nullcontext():
                _run(search, scaling, request)
            if outcome.lost_to_rounding:
                _retry_cautiously(outcome, request)
        deadline.on_tick = search.on_change = None  # frees the search without a collection
        result = accounts.run("finishing", finished, outcome, request, wishes)
        if certifier:
            certifier.certify(instance, result, deadline)
        return result


def _check_suits(wishes: Wishes, method: str, *, is_certified: bool) -> None:
    what = "priorities, frozen knapsacks, pinned items, or a cost or a limit for moves"
    if wishes.shape_the_value and method != "auto":
        raise InputError(f"the method {method!r} cannot handle {what}; use 'auto'")
    if is_certified and (wishes.shape_the_value or wishes.best_effort):
        raise InputError(f"a certificate cannot cover the best effort, {what}")


def _certifier(path: str | os.PathLike[str] | None) -> "Certifier | None":
    if path is None:
        return None
    from bpmkp.certificates.certifier import Certifier

    return Certifier(path)


def _caller(request: Request) -> "Caller | None":
    """The means to call on workers. A solve on one core does not even import them."""
    if not request.has_workers:
        return None
    from bpmkp.batch.caller import Caller

    return Caller(request, _run)


def _scaled(instance: Instance, request: Request) -> Scaling:
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, not {type(instance).__name__}; "
            "make one with bpmkp.Instance or bpmkp.read"
        )
    scaling = Scaling.of(instance, request.rule, request.conditions)
    if scaling.rounds_profits or scaling.rounds_weights:
        warnings.warn(
            "some numbers have too many digits and were rounded; "
            "the packing and the bound hold for the data as given",
            RoundingWarning,
            stacklevel=4,
        )
    return scaling


def _offer_start(outcome: Outcome, start: Any) -> None:
    problem = outcome.search.problem
    try:
        solution = outcome.scaling.solution(start, problem)
    except InvalidSolution as error:
        raise InputError(f"the starting solution is invalid: {error}") from None
    if not problem.holds(solution):
        raise InputError("the starting solution is invalid: the pricer does not allow it")
    if not problem.is_solution(solution):
        raise InputError("the starting solution is invalid: it breaks a cut of a constraint")
    outcome.search.offer(solution)


def _run(search: AnySearch, scaling: Scaling, request: Request) -> None:
    options, search.stages = request.options(scaling), request.stages
    for heuristic in options.heuristics:
        heuristic._take_turn(search)
    if not search.closed:
        search.scheduler.run(request.method, run_with_reserve, request.recipe, search, options)


def _retry_cautiously(outcome: Outcome, request: Request) -> None:
    """Search again with the weights rounded up. That gives solutions, and no bound."""
    cautious, search = outcome.scaling.cautious(), outcome.search
    retry = request.search_of(cautious, search.deadline, search.scheduler)
    _watch(retry, outcome, request)
    _run(retry, cautious, request)


def _watch(search: AnySearch, outcome: Outcome, request: Request) -> None:
    """Follow a search: keep its solutions, report its progress and stop it at the gap."""
    seen = None

    def report() -> None:
        nonlocal seen
        if search.solution is not seen:
            seen = search.solution
            outcome.consider(seen, search.value)
        if request.progress or request.gap:
            state = outcome.progress()
            if request.gap and state.gap is not None and state.gap <= request.gap:
                search.deadline.stop("gap")
            if request.progress:
                request.progress(state)

    search.on_change = search.deadline.on_tick = report
    report()
