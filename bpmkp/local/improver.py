"""A plan, and the rounds of local search that improve it."""

import itertools
import math
from dataclasses import replace

import numpy as np

from bpmkp.kernels.ejection import Ejector
from bpmkp.kernels.layout import Layout
from bpmkp.kernels.trading import Trader
from bpmkp.local.greedy import greedy_plan
from bpmkp.local.guide import Guide, Scales
from bpmkp.local.parameters import PARAMETERS, Moves
from bpmkp.local.part import Part
from bpmkp.local.sampling import Sample
from bpmkp.model.arrays import Ints
from bpmkp.model.plan import Plan
from bpmkp.model.problem import Feature
from bpmkp.model.search import TypedSearch

MOST_CUTS = 400
CUT_REPAIRS = 8  # short runs after a round whose plan breaks cuts that were not known
EJECTION_SHARE = 0.3  # of a round that squeezes
ANY_PLAN = -1e300  # as the value that is enough


class Improver:
    """It keeps the best plan that it has seen, and offers each better one to the search.

    Until there is a solution, that plan may lack required items. A *round* takes a part of the
    plan, searches it, and keeps the result if it is better. Its `effort` is about its time in
    milliseconds, but is counted in steps.
    """

    def __init__(self, search: TypedSearch) -> None:
        self.search, self.problem = search, search.problem
        self.spent = 0.0
        """The effort of all rounds so far."""
        self._random = np.random.default_rng(search.seed())
        self._cuts: dict[tuple[bytes, int], tuple[Ints, int]] = {}
        self._squeezing = itertools.cycle(PARAMETERS.squeezing)
        self._plan, self._rank = self.problem.nothing, (-math.inf, 0)
        self._cut_off: Plan | None = None
        self.consider(self._plan)
        if not search.incumbent:
            self.consider(greedy_plan(self.problem, search.deadline))
        self._scales = Scales.of(self.problem, search.deadline)
        self.consider(greedy_plan(self.problem, search.deadline, self._scales.full_prices))

    @property
    def lacks_items(self) -> bool:
        """Whether the plan lacks required copies."""
        return self._missing(self._plan) > 0

    @property
    def copies(self) -> int:
        """How many the plan holds or lacks."""
        return int(self._plan.taken(self.problem.num_items).sum()) + self._missing(self._plan)

    def consider(self, plan: Plan) -> bool:
        """Keep a plan if it fits and is better. Say whether it was."""
        problem, missing = self.problem, self._missing(plan)
        if -missing < self._rank[0] or not problem.holds(plan):
            return False
        rank = -missing, problem.value(plan)
        if rank <= self._rank or (not missing and self._breaks_cuts(plan)):
            return False
        self._plan, self._rank = plan, rank
        self.search.offer(plan)
        return True

    def anneal(self, effort: float, heat: float = 1, start: Plan | None = None) -> bool:
        """A round of annealing. A `start` may be overloaded. Say whether the plan is better."""
        better = self._anneal(effort, heat, start)
        for _ in range(CUT_REPAIRS):
            if self._cut_off is not None:
                better |= self._anneal(effort / CUT_REPAIRS, heat / 3, self._cut_off)
        return better

    def squeeze(self, effort: float) -> bool:
        """A round that packs the required copies alone, and more cheaply if none is lacking.

        Ejection chooses the knapsacks. Annealing then forces in what ejection left out.
        """
        problem, steps = self.problem, int(effort * PARAMETERS.steps_per_effort)
        no_optional = replace(self._scales, gains=np.full(problem.num_items, -np.inf))
        part = self._part(self._required_only(), no_optional, self._part_size(4 * steps), [])
        if part is None:
            return False
        guide = part.guide()
        layout = self._layout(part, guide)
        enough = ANY_PLAN if self.lacks_items else self._enough(part)
        share = 1 if problem.has_rule else EJECTION_SHARE
        found = Ejector(layout, part.sizes).run(int(share * steps), problem.step, enough)
        if not problem.has_rule and layout.value == -math.inf:
            trader, steps = Trader(layout, guide), steps - layout.steps
            forced = trader.anneal(next(self._squeezing), self._moves(), steps, ANY_PLAN)
            found = found if forced is None else forced
        return self._finish(part, layout, found)

    def rounds_for(self, effort: float) -> int:
        """How many rounds should share this effort. A large plan takes several to go through."""
        most = self._part_size(2**62)
        steps = effort * PARAMETERS.steps_per_effort
        return max(1, int(min(self.copies, steps / PARAMETERS.steps_per_copy) / most))

    def _anneal(self, effort: float, heat: float, start: Plan | None) -> bool:
        steps, self._cut_off = int(effort * PARAMETERS.steps_per_effort), None
        matrices = Feature.MATRICES in self.problem.features
        schedule = PARAMETERS.assigning if matrices else PARAMETERS.choosing
        schedule = replace(schedule, hot=heat * schedule.hot, cold=heat**0.5 * schedule.cold)
        plan, size = (self._plan, steps) if start is None else (start, 2**62)
        part = self._part(plan, self._scales, self._part_size(size), list(self._cuts.values()))
        if part is None:
            return False
        guide = part.guide()
        layout = self._layout(part, guide)
        found = Trader(layout, guide).anneal(schedule, self._moves(), steps, self._enough(part))
        return self._finish(part, layout, found)

    def _part_size(self, steps: int) -> int:
        """The packed copies that a round of so many steps takes on."""
        by_entries = PARAMETERS.most_entries // self.problem.num_types
        most = min(PARAMETERS.most_copies, max(by_entries, math.isqrt(PARAMETERS.most_entries)))
        return max(PARAMETERS.fewest_copies, min(steps // PARAMETERS.steps_per_copy, most))

    def _part(
        self, plan: Plan, scales: Scales, copies: int, cuts: list[tuple[Ints, int]]
    ) -> Part | None:
        """None if it would lack knapsacks or copies."""
        entries = self.problem.num_items + len(plan.items)
        self._spend(PARAMETERS.steps_per_round + PARAMETERS.steps_per_entry * entries)
        sample = Sample.of(self.problem, plan, scales, copies, self._random)
        if len(sample.types) == 0 or len(sample.items) == 0:
            return None
        return Part(self.problem, sample, scales, cuts, self._random)

    def _layout(self, part: Part, guide: Guide) -> Layout:
        return Layout(part, guide, int(self._random.integers(2**63)), self.search.deadline.check)

    def _moves(self) -> Moves:
        features = self.problem.features
        moves = PARAMETERS.by_place if Feature.MATRICES in features else PARAMETERS.by_size
        if Feature.MATRICES not in features and Feature.ALLOWED in features:
            moves = replace(moves, favourites=0.1)
        return replace(moves, chains=0) if self.problem.has_rule else moves

    def _enough(self, part: Part) -> float:
        """The value of the part at which the plan would meet the bound."""
        return self.search.bound - self.problem.value(part.rest)

    def _finish(self, part: Part, layout: Layout, homes: Ints | None) -> bool:
        better = homes is not None and self.consider(part.plan(homes))
        self._spend(layout.steps)
        return better

    def _spend(self, steps: int) -> None:
        self.spent += steps / PARAMETERS.steps_per_effort
        if not self.search.closed:
            self.search.deadline.check()

    def _missing(self, plan: Plan) -> int:
        problem = self.problem
        return int((problem.quantities - plan.taken(problem.num_items))[problem.required].sum())

    def _required_only(self) -> Plan:
        plan, kept = self._plan, self.problem.required[self._plan.items]
        used, loads = np.unique(plan.loads[kept], return_inverse=True)
        return Plan(plan.types[used], plan.times[used], loads, plan.items[kept], plan.copies[kept])

    def _breaks_cuts(self, plan: Plan) -> bool:
        """Say whether it does, and keep the latest cuts for the rounds to come."""
        for row, limit in (cuts := self.problem.cuts(plan.taken(self.problem.num_items))):
            self._cuts[row.tobytes(), limit], self._cut_off = (row, limit), plan
        self._cuts = dict(list(self._cuts.items())[-MOST_CUTS:])
        return bool(cuts)
