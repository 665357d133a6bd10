"""Pursuing one criterion: quick guesses and exact questions take turns, with growing effort."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from bpmkp.instance.instance import exact
from bpmkp.planning.balance import Balance
from bpmkp.planning.criteria import Criterion, Figure, Patterns, Scrap, Share, Splits
from bpmkp.planning.moving import Moving
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.planner import Planner
from bpmkp.planning.refill import Refill

Step = Callable[[float], bool]
"""A step works for so much effort, and says whether it could do more with more."""


class Stage:
    """The search for the least of a criterion, among the plans that keep those before it."""

    def __init__(self, planner: Planner, aim: Criterion) -> None:
        self.planner, self.aim, self.deadline = planner, aim, planner.deadline
        self._scheduler, self._gap = planner.search.scheduler, planner.setting.request.gap
        self._guesses: dict[str, Step] = {}
        self._exact: dict[str, Step] = {}
        if isinstance(aim, Share):
            self._exact["balance"] = Balance(planner, aim).run
        if isinstance(aim, Patterns | Scrap):
            self._guesses["refill"] = Refill(planner, aim).run
        if isinstance(aim, Splits):
            self._guesses["whole-items"] = self._keep_whole
        if not isinstance(aim, Share | Patterns):
            self._exact[aim.name] = self._ask_priced
            if aim is planner.moves or (planner.moves in planner.limits and not self._guesses):
                self._guesses["move-prices"] = Moving(planner, aim).run
        self._exact["listed-loads"] = self._ask_listed
        for steps in (self._guesses, self._exact):
            for name in steps.keys() & self._scheduler.disabled:
                del steps[name]

    def run(self, most_effort: float = math.inf) -> None:
        """Go on until the criterion is proven, or there is no hope of that or of a better plan."""
        planner, effort = self.planner, min(PARAMETERS.first_effort, most_effort)
        while self._is_open() and (self._guesses or self._exact) and effort <= most_effort:
            before = planner.best
            for steps in (self._guesses, self._exact):
                for name, step in list(steps.items()):
                    is_alone = len(self._guesses) + len(self._exact) == 1 and steps is self._exact
                    own = most_effort if is_alone and not self._gap else effort
                    if self._is_open() and not self._scheduler.run(name, step, own):
                        del steps[name]
            is_idle = planner.best is before and effort >= PARAMETERS.idle_effort
            if is_idle and not self._exact and not self.deadline.is_limited:
                return
            effort *= 2

    def ask_once(self, effort: float) -> None:
        """Give the aim just one turn of the solver."""
        if self._is_open():
            self._ask_priced(effort)

    def _is_open(self) -> bool:
        planner, aim = self.planner, self.aim
        if planner.is_proven(aim):
            return False
        if self._gap and planner.best is not None:
            figure, bound = planner.figure(aim), planner.bound(aim)
            if figure - bound <= self._gap * max(abs(figure), abs(bound)):
                self.deadline.stop("gap")
        self.deadline.check()
        return True

    def _limits(self, weights: dict[Criterion, int]) -> dict[Criterion, Figure]:
        """The limits, and the figures to keep that have no weight to keep them."""
        kept = self.planner.before(self.aim).items()
        return self.planner.limits | {it: figure for it, figure in kept if it not in weights}

    def _learn(self, least: Figure, others: dict[Criterion, Figure]) -> None:
        """Draw a bound from one on a sum, in which the aim stands once beside these terms."""
        bound = least - sum(others.values())
        self.planner.tighten(self.aim, math.ceil(bound) if math.isfinite(bound) else bound)

    def _terms(self, weights: dict[Criterion, int]) -> dict[Criterion, Figure]:
        kept = self.planner.before(self.aim).items()
        return {it: weights[it] * figure for it, figure in kept if it in weights}

    def _ask_priced(self, effort: float) -> bool:
        planner = self.planner
        weights, kept = planner.weights(self.aim), planner.before(self.aim)
        answer = planner.ask_priced(weights, self._limits(weights), effort, start=planner.best)
        if kept and planner.before(self.aim) != kept:
            return True  # an earlier criterion has improved, so the question has changed
        self._learn(answer.least, self._terms(weights))
        return not answer.is_final

    def _ask_listed(self, effort: float) -> bool:
        planner, aim = self.planner, self.aim
        is_last = len(self._exact) == 1
        if effort <= PARAMETERS.first_effort and not is_last:
            return True
        loads = planner.listed(effort if is_last else effort * PARAMETERS.listing_share)
        if loads is None:
            return planner.can_list
        best, kept = planner.best, planner.before(aim)
        taken = planner.setting.taken(best) if isinstance(aim, Share) and best else None
        answer = planner.ask_listed(aim, loads, effort, taken)
        if isinstance(aim, Share) and answer.least == math.inf:
            planner.tighten(aim, planner.figure(aim))
        elif not isinstance(aim, Share) and (best is None or planner.before(aim) == kept):
            self._learn(answer.least, {})
        return not answer.is_final or planner.best is not best

    def _keep_whole(self, effort: float) -> bool:
        """Ask for a plan with no item split that fits whole, and then with one more whole."""
        planner, instance = self.planner, self.planner.setting.instance
        assert planner.best is not None
        weights = planner.weights(self.aim)
        del weights[self.aim]
        least = exact(instance, "weights").array.reshape(-1, instance.num_items).min(axis=0)
        random, end = np.random.default_rng(planner.search.seed()), self.deadline.effort + effort
        is_first = True
        while self._is_open() and self.deadline.effort < end:
            taken, homes = planner.setting.taken(planner.best), Counter[int]()
            for (_, items), times in planner.best.items():
                homes.update(dict.fromkeys(items, times))
            fits = (taken > 1) & (taken * least <= instance.capacities.max())
            whole = [item for item in np.flatnonzero(fits).tolist() if homes[item] == 1]
            split = [item for item in np.flatnonzero(fits).tolist() if homes[item] > 1]
            if not split:
                return False
            more = len(split) if is_first else random.integers(1, len(split) + 1)
            planner.ask_priced(
                weights,
                self._limits(weights | {self.aim: 1}),
                effort / PARAMETERS.guesses,
                shape=planner.shape(taken),
                most=sum(self._terms(weights).values()),
                whole=whole + random.permutation(split)[:more].tolist(),
            )
            is_first = False
        return True
