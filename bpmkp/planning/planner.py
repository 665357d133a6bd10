"""The best plan so far by a list of criteria, and the two ways of asking for a better one."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.instance.contents import Contents
from bpmkp.planning.asking import Answer, ask
from bpmkp.planning.criteria import Criterion, Figure, Loss, Moves, Patterns, Share
from bpmkp.planning.layout import Layout, Shape
from bpmkp.planning.listed import LoadModel, all_loads
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.priced import priced
from bpmkp.planning.setting import Draft, Load, Setting
from bpmkp.planning.shares import Shares
from bpmkp.planning.wishes import Wishes
from bpmkp.search.search import AnySearch


class Planner:
    """It keeps the plan that is within the `limits`, and is the best by the criteria in `order`.

    Of two plans, the better is the one with less of the first criterion in which they differ. A
    bound on a criterion holds for the plans that are no worse in any criterion before it.
    """

    def __init__(self, setting: Setting, wishes: Wishes, search: AnySearch) -> None:
        self.setting, self.search, self.deadline = setting, search, search.deadline
        self.moves = Moves(setting)
        self.loss = Loss(setting, self.moves, wishes.move_cost)
        self.order: list[Criterion] = []
        self.limits: dict[Criterion, Figure] = {}
        if wishes.max_moves is not None and wishes.max_moves < self.moves.copies:
            self.limits[self.moves] = wishes.max_moves
        self.best: Draft | None = None
        self.figures: dict[Criterion, Figure] = {}
        """The best plan has these figures."""
        self.bounds: dict[Criterion, Figure] = {}
        self.pool: dict[Load, None] = {}
        """These loads have been seen in plans, the latest last."""
        self.on_change: Callable[[], object] = lambda: None
        self._unlisted: Iterator[Load] | None = all_loads(setting)
        self._listed: list[Load] = []
        self._seen = 0

    def figure(self, criterion: Criterion) -> Figure:
        """What the best plan has of a criterion."""
        assert self.best is not None
        if criterion not in self.figures:
            self.figures[criterion] = criterion.of_draft(self.best)
        return self.figures[criterion]

    def bound(self, criterion: Criterion) -> Figure:
        return max(criterion.least, self.bounds.get(criterion, -math.inf))

    def is_proven(self, criterion: Criterion) -> bool:
        """Whether no plan has less of a criterion, or there is no plan at all."""
        return self.bound(criterion) >= (math.inf if self.best is None else self.figure(criterion))

    def tighten(self, criterion: Criterion, bound: Figure) -> None:
        self.bounds[criterion] = max(bound, self.bound(criterion))

    def offer(self, draft: Draft, *, if_equal: bool = False) -> bool:
        """Keep a draft if it is valid and better than the best. Say whether it was."""
        if (value := self.setting.value(draft)) is None:
            return False
        measured: dict[Criterion, Figure] = {self.loss: self.loss.of_value(draft, value)}
        for criterion in (*self.limits, *self.order):
            if criterion not in measured:
                measured[criterion] = criterion.of_draft(draft)
        if any(measured[criterion] > limit for criterion, limit in self.limits.items()):
            return False
        if self.best is not None:
            differs = [measured[each] != self.figure(each) for each in self.order]
            if any(differs):
                first = self.order[differs.index(True)]
                if measured[first] > self.figure(first):
                    return False
                for later in self.order[differs.index(True) + 1 :]:
                    self.bounds.pop(later, None)
            elif not if_equal:
                return False
        self.best, self.figures = draft, measured
        self.search.scheduler.credit(solution=True)
        self.on_change()
        return True

    def before(self, aim: Criterion) -> dict[Criterion, Figure]:
        """The figures that the best plan has reached in the criteria before this one."""
        earlier = [] if self.best is None else self.order[: self.order.index(aim)]
        return {criterion: self.figure(criterion) for criterion in earlier}

    def weights(self, aim: Criterion) -> dict[Criterion, int]:
        """Weights under which no gain in later criteria makes up for a loss in an earlier one.

        The first criteria get none if theirs would be too large. Proofs hold under any weights.
        """
        weights: dict[Criterion, int] = {} if isinstance(aim, Share) else {aim: 1}
        gain = self.figure(aim) - aim.least if weights and self.best is not None else 0
        for criterion, figure in reversed(self.before(aim).items()):
            if not isinstance(criterion, Share | Patterns):
                weight = math.floor(gain) + 1
                if weight * (abs(criterion.least) + abs(figure)) > PARAMETERS.largest_objective:
                    break
                weights[criterion] = weight
                gain += weight * (figure - criterion.least)
        return weights

    def shape(self, taken: Ints | None = None) -> Shape:
        """That of the user's instance, or of one that packs just so many copies of each item."""
        if taken is not None:
            return Shape(taken, taken)
        return Shape(self.setting.needs, self.setting.instance.quantities)

    def ask_priced(
        self,
        weights: dict[Criterion, int],
        limits: dict[Criterion, Figure],
        effort: float,
        *,
        shape: Shape | None = None,
        start: Draft | None = None,
        most: Figure | None = None,
        whole: list[int] | None = None,
        hear: Callable[[Draft], object] | None = None,
        is_guess: bool = False,
    ) -> Answer:
        """Make a weighted sum least on the user's own items, with other criteria within limits.

        With `most`, the first plan whose sum is at most that ends the search. `hear` is told of
        every plan in place of `offer`. If it `is_guess`, only the local search runs.
        """
        self.deadline.check()
        shape = self._adjusted(shape or self.shape(), weights, limits)
        pairs = self.setting.instance.num_items * len(self.setting.kinds)
        is_needed = self.best is None and hear is None
        if (shape.has_homes or shape.offcut) and pairs > PARAMETERS.most_pairs and not is_needed:
            return Answer()
        layout = Layout(self.setting, shape)
        self.deadline.check()
        rows = {it: limit for it, limit in limits.items() if not isinstance(it, Share)}
        keys = layout.keywords()
        try:
            derived, is_bound = priced(layout, keys, weights, rows, whole)
        except InputError:  # it is beyond a limit on the size of an instance
            if is_needed and not limits:
                raise
            return Answer()
        derived.start = None if start is None else layout.contents(start)
        derived.most, derived.wants_any = most, most is not None
        derived.is_guess = is_guess
        self.deadline.check()

        def found(contents: Contents) -> None:
            (hear or self.offer)(layout.draft(contents))

        hears_all = hear is not None or effort == math.inf
        answer = ask(derived, self.search, effort, found, hears_all=hears_all)
        return answer if is_bound else Answer(is_final=answer.is_final)

    def _adjusted(
        self, shape: Shape, weights: dict[Criterion, int], limits: dict[Criterion, Figure]
    ) -> Shape:
        for criterion in (*weights, *limits):
            criterion.adjust(shape)
        is_fixed = shape.quantities is not self.setting.instance.quantities
        shape.has_twins = shape.has_homes and (is_fixed or self.moves in limits)
        for criterion, limit in limits.items():
            if isinstance(criterion, Share):
                shares = Shares(self.setting.instance, shape.quantities)
                shape.capacities = shares.capacities(Fraction(limit))
        return shape

    def ask_listed(
        self,
        aim: Criterion,
        loads: list[Load],
        effort: float,
        taken: Ints | None = None,
    ) -> Answer:
        """Make a criterion least with these loads, or for `Share` find any plan that is better."""
        limits = self.limits | self.before(aim)
        is_share = isinstance(aim, Share)
        for share in [each for each in limits if isinstance(each, Share)]:
            most = limits.pop(share)
            loads = [load for load in loads if share.of_load(*load) <= most]
        if is_share:
            loads = [load for load in loads if aim.of_load(*load) < self.figure(aim)]
        self.deadline.spend(len(loads) * PARAMETERS.load_effort)
        self.deadline.check()
        model = LoadModel(self.setting, loads, taken)
        try:
            derived = model.derived(None if is_share else aim, limits)
        except InputError:  # it is beyond a limit on the size of an instance
            return Answer()
        if model.is_impossible:
            return Answer(math.inf)
        if self.best is not None and not is_share:
            derived.most = math.ceil(self.figure(aim)) - 1
        return ask(derived, self.search, effort, lambda found: self.offer(model.draft(found)))

    def listed(self, effort: float) -> list[Load] | None:
        """All valid loads, once the calls so far have had the effort to list them."""
        end = self.deadline.effort + effort
        while self._unlisted is not None and self.can_list and self.deadline.effort < end:
            self.deadline.spend(PARAMETERS.load_effort)
            self.deadline.check()
            if (load := next(self._unlisted, None)) is None:
                self._unlisted = None
            else:
                self._seen += 1
                self._listed += [load] * (self.setting.worth(*load) is not None)
        return self._listed if self._unlisted is None else None

    @property
    def can_list(self) -> bool:
        """Whether the loads are not known to be too many."""
        return self._seen < PARAMETERS.most_loads
