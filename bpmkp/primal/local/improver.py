"""A plan, and the rounds of local search that improve it."""

import itertools
import math
from dataclasses import replace

import numpy as np

from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.common.arrays import Ints
from bpmkp.instance.features import Feature
from bpmkp.instance.plan import Plan
from bpmkp.kernels.local.ejection import Ejector
from bpmkp.kernels.local.layout import Layout
from bpmkp.kernels.local.trading import Trader
from bpmkp.primal.greedy import greedy_plan
from bpmkp.primal.local.fleets import with_cheaper_fleet
from bpmkp.primal.local.guide import Guide, Scales
from bpmkp.primal.local.parameters import PARAMETERS, Moves
from bpmkp.primal.local.part import Part
from bpmkp.primal.local.sampling import Sample
from bpmkp.primal.local.settings import moves_for, part_size, schedule_for
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch
from bpmkp.search.subsolver import Subsolver

FEATURES = (
    "costs required counts resources allowed conflicts categories matrices rule penalty cuts "
    "classes conditions"
)
ANY_PLAN = -1e300  # as the value that is enough


class Improver:
    """A local search, which keeps its best plan and offers each better one to the search.

    Until there is a solution, that plan may lack required items. A *round* takes a part of the
    plan, searches it, and keeps the result if it is better. Its `effort` is about its time in
    milliseconds, but is counted in steps.
    """

    def __init__(self, search: TypedSearch) -> None:
        self.search, self.problem = search, search.problem
        self.spent = 0.0
        """All rounds so far have taken this effort."""
        self._random = np.random.default_rng(search.seed())
        self._moves = self._with_chains() or moves_for(self.problem)
        self._squeezes = itertools.cycle(itertools.product(PARAMETERS.squeezing, (False, True)))
        self._plan, self._rank = self.problem.nothing, (-math.inf, 0)
        """Plans rank by fewer missing copies and broken rows, and then by value."""
        self._cut_off: Plan | None = None
        """This is the last plan that was better, but broke a cut."""
        self.consider(self._plan)
        if not search.incumbent:
            self.consider(greedy_plan(self.problem, search.deadline))
        prices = pooled_prices(self.problem, search.deadline)
        search.tighten(math.floor(max(prices.bound, search.value)))
        self._scales = Scales.of(self.problem, prices)
        self._start_greedily()

    @property
    def lacks_items(self) -> bool:
        """Whether the plan lacks required copies."""
        return self._missing(self._plan) > 0

    @property
    def copies(self) -> int:
        """How many copies the plan holds or lacks."""
        return int(self._plan.taken(self.problem.num_items).sum()) + self._missing(self._plan)

    def consider(self, plan: Plan) -> bool:
        """Keep a plan if it fits and is better. Say whether it was."""
        problem, missing = self.problem, self._missing(plan)
        if -missing < self._rank[0] or not problem.holds(plan):
            return False
        rank = -missing, problem.value(plan)
        self.search.deadline.check()
        if rank <= self._rank or (not missing and self._breaks_cuts(plan)):
            return False
        self._plan, self._rank = plan, rank
        self.search.offer(plan)
        return True

    def anneal(self, effort: float, heat: float = 1, start: Plan | None = None) -> bool:
        """A round of annealing. A `start` may be overloaded. Say whether the plan is better."""
        better = self._anneal(effort, heat, start)
        for _ in range(PARAMETERS.cut_repairs):
            if self._cut_off is not None:
                cooler = heat / PARAMETERS.repair_cooling
                better |= self._anneal(effort / PARAMETERS.cut_repairs, cooler, self._cut_off)
        return better

    def squeeze(self, effort: float, start: Plan | None = None) -> bool:
        """A round that packs the required copies alone, and more cheaply if none is lacking.

        Ejection gets in what it can, and annealing then forces in the rest. A `start` may be
        overloaded. Say whether the plan is better.
        """
        problem, steps = self.problem, self._steps(effort)
        if not _packs_required_alone(problem):
            return self.anneal(effort, start=start)
        no_optional = replace(self._scales, gains=np.full(problem.num_items, -np.inf))
        plan = self._plan if start is None else start
        size = PARAMETERS.squeezed_copies * steps if start is None else math.inf
        sample = self._sample(_required_only(problem, plan), no_optional, size)
        schedule, changes_fleet = next(self._squeezes)
        if start is not None:
            schedule = PARAMETERS.mending
        elif changes_fleet and not self.lacks_items and problem.num_types > 1:
            sample = self._change_fleet(sample) or sample
        if sample.is_empty:
            return False
        part = Part(problem, sample, self._scales, self._random)
        guide, enough, homes = part.guide(), ANY_PLAN, None
        layout = self._layout(part, guide)
        if not self.lacks_items:
            enough = part.value_for(self.search.bound)
            layout.budget = part.profits[0].sum() - part.value_for(self._rank[1] + problem.step)
        if not layout.overloads:
            homes = self._eject(layout, part, steps, enough)
        if not problem.has_rule and layout.value == -math.inf:
            trader = Trader(layout, guide)
            forced = trader.anneal(schedule, self._moves, steps - layout.steps, ANY_PLAN)
            homes = homes if forced is None else forced
        return self._finish(part, layout, homes)

    def rounds_for(self, effort: float) -> int:
        """How many rounds should share this effort. A large plan takes several to go through."""
        most = part_size(self.problem, self._plan)
        steps = effort * PARAMETERS.steps_per_effort
        return max(1, int(min(self.copies, steps / PARAMETERS.steps_per_copy) / most))

    @Subsolver("ejection", FEATURES)
    def _eject(self, layout: Layout, part: Part, steps: int, enough: float) -> Ints | None:
        """Packs every copy into ever cheaper knapsacks, by ejecting others to make room."""
        share = 1 if self.problem.has_rule else PARAMETERS.ejection_share
        return Ejector(layout, part.sizes).run(int(share * steps), self.problem.step, enough)

    @Subsolver("fleets", FEATURES)
    def _change_fleet(self, sample: Sample) -> Sample | None:
        """Draws other knapsacks for the same copies, at less cost, for the local search to fill."""
        return with_cheaper_fleet(self.problem, sample, self._random)

    @Subsolver(
        "chains",
        "costs required counts resources allowed conflicts categories matrices cuts",
        when=lambda self: Feature.MATRICES in self.problem.features,
    )
    def _with_chains(self) -> Moves:
        """Lets the local search move items along a chain of knapsacks, under matrices.

        A chain overloads knapsacks on its way, and so cannot ask a user's rule.
        """
        return replace(moves_for(self.problem), chains=PARAMETERS.chains)

    def _start_greedily(self) -> None:
        """With several resources, the LP's prices are not always a better guide than scarcity."""
        problem, deadline = self.problem, self.search.deadline
        balanced = problem.num_resources > 1 and problem.num_items <= PARAMETERS.most_balanced
        self.consider(greedy_plan(problem, deadline, self._scales.full_prices, balanced=balanced))
        if balanced:
            self.consider(greedy_plan(problem, deadline, balanced=True))

    def _anneal(self, effort: float, heat: float, start: Plan | None) -> bool:
        steps, self._cut_off = self._steps(effort), None
        plan, size = (self._plan, steps) if start is None else (start, math.inf)
        sample = self._sample(plan, self._scales, size)
        if sample.is_empty:
            return False
        part = Part(self.problem, sample, self._scales, self._random)
        guide = part.guide()
        layout = self._layout(part, guide)
        gap = (self.search.bound - self.search.value) / max(self._plan.times.sum(), 1)
        schedule = schedule_for(self.problem, heat, max(gap, 1) / self._scales.worth)
        found = Trader(layout, guide).anneal(
            schedule, self._moves, steps, part.value_for(self.search.bound)
        )
        return self._finish(part, layout, found)

    def _overhead(self) -> int:
        """The steps that a round spends on the plan as a whole."""
        return PARAMETERS.steps_per_entry * (self.problem.num_items + len(self._plan.items))

    def _steps(self, effort: float) -> int:
        """The steps of a round, which searches for longer than its overhead takes."""
        least = PARAMETERS.least_search * self._overhead()
        return max(int(effort * PARAMETERS.steps_per_effort), least)

    def _sample(self, plan: Plan, scales: Scales, steps: float) -> Sample:
        steps_around = PARAMETERS.steps_per_round + self._overhead()
        self.search.deadline.spend(steps_around / PARAMETERS.steps_per_effort)
        self._spend(steps_around)
        copies = part_size(self.problem, self._plan, steps)
        return Sample.of(self.problem, plan, scales, copies, self._random)

    def _layout(self, part: Part, guide: Guide) -> Layout:
        return Layout(
            part, guide, int(self._random.integers(2**63)), self.search.deadline.metered()
        )

    def _finish(self, part: Part, layout: Layout, homes: Ints | None) -> bool:
        plan = None if homes is None else part.plan(homes)
        self.search.deadline.check()
        better = plan is not None and self.consider(plan)
        self._spend(layout.steps + part.allowed.size * self.problem.num_resources)
        return better

    def _spend(self, steps: int) -> None:
        self.spent += steps / PARAMETERS.steps_per_effort
        if not self.search.closed:
            self.search.deadline.check()

    def _missing(self, plan: Plan) -> int:
        problem = self.problem
        lacking = np.maximum(problem.needed - plan.taken(problem.num_items), 0)
        return int(lacking.sum()) + problem.broken_rows(plan)

    def _breaks_cuts(self, plan: Plan) -> bool:
        """Say whether a plan breaks a cut. The problem keeps the cuts for the rounds to come."""
        broken = False
        for _ in self.problem.cuts(plan.taken(self.problem.num_items)):
            self.search.deadline.check()
            self._cut_off, broken = plan, True
        return broken


def _packs_required_alone(problem: TypedProblem) -> bool:
    """Whether a plan of only the required items can keep the rules, and is worth squeezing."""
    if problem.minimums is not None:
        return False
    return problem.rows is None or bool(problem.required.all())


def _required_only(problem: TypedProblem, plan: Plan) -> Plan:
    kept = problem.required[plan.items]
    used, loads = np.unique(plan.loads[kept], return_inverse=True)
    return Plan(plan.types[used], plan.times[used], loads, plan.items[kept], plan.copies[kept])
