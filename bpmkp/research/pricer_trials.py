"""The trials of a pricer: each hook on sample loads, and on all loads of a few items."""

import math
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from bpmkp.common.arrays import Floats
from bpmkp.common.errors import InputError
from bpmkp.instance.plan import Plan
from bpmkp.masters.patterns.decisions import Apart, Decision, Subproblem, Together
from bpmkp.problem.listed import Shortcut
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.priced import checked_answers
from bpmkp.tree.pricer import Pricer
from bpmkp.tree.rule_watch import larger_loads, may_be_part, not_boolean, not_hereditary, shown

ROUNDS = 24  # each takes one knapsack, a small part of the items, and a few full loads
PART_COPIES = 6  # so a part has at most 63 loads
MOST_CHANGES = 8  # of one load, by an item less
EFFORTS = (1, 1000)  # the bound of `price` must hold whether it has time to finish or not
TOLERANCE = 1e-6  # of a pattern's worth

Load = list[int]


class PricerTrials:
    """The loads here list items of the typed form, and messages turn them into the user's."""

    def __init__(self, pricer: Pricer, problem: TypedProblem, rng: random.Random) -> None:
        self._pricer, self._problem, self._rng = pricer, problem, rng
        self._name = type(pricer).__name__

    def run(self) -> None:
        """Raise `InputError` or `InvalidSolution` at the first counterexample."""
        problem, rng = self._problem, self._rng
        is_asked = problem.features <= self._pricer.priced_features
        has_price = is_asked and self._pricer._overrides("price", Pricer)
        kinds = np.flatnonzero(problem.counts).tolist()
        for kind in (rng.sample(kinds, min(len(kinds), ROUNDS)) * ROUNDS)[:ROUNDS]:
            copies = problem.most_copies(kind)
            fitting = np.repeat(np.arange(problem.num_items), np.minimum(copies, 3)).tolist()
            if not fitting:
                continue
            part = sorted(rng.sample(fitting, min(len(fitting), PART_COPIES)))
            few = list(_loads(problem, kind, part))
            full = list(larger_loads(problem, kind, [rng.choice(part)], rng))
            allowed = [load for load in few + full if self._allows(kind, load)]
            whole = [load for load in allowed if _is_whole(problem, kind, load)]
            for load in allowed:
                self._try_parts(kind, load)
            for load in whole:
                self._try_penalty(kind, load)
            for load in few + full:
                self._try_other_knapsack(kind, load, rng.choice(kinds))
            for load in allowed if self._pricer.supports(Shortcut.LIGHTER_ITEMS) else ():
                self._try_lighter_item(kind, load)
            if self._pricer.has_own_pricing:
                self._try_best_pattern(kind, [load for load in whole if load in few])
                self._try_best_pattern(kind, whole)
            if has_price:
                self._try_price(kind, part)

    def _allows(self, kind: int, load: Load) -> bool:
        """The answer, once it is seen to be a truth value that does not depend on the order."""
        items = self._problem.user_items(load)
        answers = [self._pricer.allows(kind, each.copy()) for each in (items, items[::-1])]
        for answer in answers:
            if not (isinstance(answer, int | np.bool_ | np.integer) and answer in (0, 1)):
                raise InputError(not_boolean(self._name, kind, items, answer))
        if answers[0] != answers[1]:
            raise InputError(
                f"{self._name}.allows gave both answers for {self._shown(kind, load)}; "
                "it must not depend on their order, nor on earlier questions"
            )
        return bool(answers[0])

    def _try_parts(self, kind: int, load: Load) -> None:
        places = self._rng.sample(range(len(load)), min(len(load), MOST_CHANGES))
        less = [load[:place] + load[place + 1 :] for place in places]
        for part in filter(None, [*less, *([load[place]] for place in places)]):
            if not self._allows(kind, part):
                items = map(self._problem.user_items, (part, load))
                raise InputError(not_hereditary(self._name, kind, *items))

    def _try_penalty(self, kind: int, load: Load) -> None:
        if self._penalty(kind, load) != self._penalty(kind, load):
            raise InputError(f"{self._name}.penalty gave two answers for {self._shown(kind, load)}")

    def _penalty(self, kind: int, load: Load) -> int | None:
        variant = self._problem.variant
        try:
            return 0 if variant is None else variant.penalty(kind, np.array(load))
        except InputError as error:
            raise InputError(f"for {self._shown(kind, load)}, {self._name}.{error}") from None

    def _try_other_knapsack(self, kind: int, load: Load, other: int) -> None:
        if self._pricer.supports(Shortcut.ALIKE_KNAPSACKS) and all(
            _fits(self._problem, each, load) for each in (kind, other)
        ):
            one, two = (
                self._penalty(each, load) if self._allows(each, load) else None
                for each in (kind, other)
            )
            if one != two:
                raise InputError(
                    f"{self._name} claims ALIKE_KNAPSACKS, but judges {self._shown(kind, load)} "
                    f"otherwise than in knapsack {other}"
                )

    def _try_lighter_item(self, kind: int, load: Load) -> None:
        problem, place = self._problem, self._rng.randrange(len(load))
        weights = problem.uses_in(kind)[:, 0]
        spare = problem.quantities - np.bincount(load, minlength=problem.num_items)
        lighter = np.flatnonzero((weights <= weights[load[place]]) & (spare > 0)).tolist()
        if lighter and not problem.merged:
            other = [*load[:place], self._rng.choice(lighter), *load[place + 1 :]]
            if may_be_part(problem, kind, other) and not self._allows(kind, other):
                raise InputError(
                    f"{self._name} claims LIGHTER_ITEMS and allows {self._shown(kind, load)}, "
                    f"but not with item {other[place]} in place of item {load[place]}"
                )

    def _try_best_pattern(self, kind: int, allowed: list[Load]) -> None:
        loads = [self._problem.user_items(load) for load in allowed]
        values = np.zeros(self._pricer.instance.num_items)
        for items in loads:
            values[items] = self._values(len(items))
        answer = self._pricer.checked_answer(kind, values)
        best = max(loads, key=lambda items: values[items].sum(), default=answer)
        if values[answer].sum() < values[best].sum() * (1 - TOLERANCE):
            given = {item: values[item].item() for item in np.union1d(best, answer).tolist()}
            raise InputError(
                f"{self._name}.best_pattern returned {shown(answer)} for knapsack {kind}, but "
                f"{shown(best)} is allowed and worth more at the values {given!r:.400}; "
                "it must return the best, and a rule belongs in allows"
            )

    def _try_price(self, kind: int, part: Load) -> None:
        """On the part as it is, and with two of its items merged and two kept apart."""
        items, copies = np.unique(part, return_counts=True)
        root = replace(self._problem.select(items, np.array([kind])), quantities=copies)
        decisions: list[Decision] = []
        singles = np.flatnonzero(copies == 1).tolist()
        if len(singles) > 1 and may_be_part(root, 0, singles[:2]):
            decisions.append(Together(*singles[:2]))
        if len(singles) > 3:
            decisions.append(Apart(*singles[2:4]))
        for problem in root, Subproblem.of(root, tuple(decisions)).problem:
            values = np.append(self._values(problem.num_items), np.zeros(len(problem.setup_costs)))
            everything = np.repeat(np.arange(problem.num_items), problem.quantities).tolist()
            worths = [
                (float(values[load].sum()) - penalty, load)
                for load in _loads(problem, 0, everything)
                if _is_whole(problem, 0, load)
                and (penalty := problem.penalty(0, np.array(load))) is not None
            ]
            worth, best = max([(0.0, []), *worths])
            for floor, effort in product((0, worth / 2, 2 * worth), EFFORTS):
                given = self._pricer.price(problem, values[None].copy(), np.full(1, floor), effort)
                (answer,) = checked_answers(f"{self._name}.price", problem, values[None], given)
                if max(answer.bound, 0) < worth * (1 - TOLERANCE):
                    raise InputError(
                        f"{self._name}.price returned the bound {answer.bound:g} at the floor "
                        f"{floor:g}, but the items {shown(problem.user_items(best))} in knapsack "
                        f"{kind} are worth {worth:g}"
                    )

    def _values(self, size: int) -> Floats:
        """Random values that are no whole numbers, and about as large as the profits."""
        scale = 2.0 ** math.ceil(math.log2(np.abs(self._problem.profits).max(initial=1)))
        return np.array([self._rng.randint(1, 4096) for _ in range(size)]) * scale / 4096

    def _shown(self, kind: int, load: Load) -> str:
        return f"the items {shown(self._problem.user_items(load))} in knapsack {kind}"


def _fits(problem: TypedProblem, kind: int, load: Load) -> bool:
    return problem.fits(Plan.of([(kind, load, 1)]))


def _is_whole(problem: TypedProblem, kind: int, part: Load) -> bool:
    return problem.minimums is None or _fits(problem, kind, part)


def _loads(problem: TypedProblem, kind: int, copies: Load) -> Iterator[Load]:
    """Every choice of these copies that may be part of a load, apart from the empty one."""
    items, most = np.unique(np.array(copies, dtype=np.int64), return_counts=True)
    uses = problem.uses_in(kind)[items]
    for counts in product(*map(range, most + 1)):
        if any(counts) and (counts @ uses <= problem.capacities[kind]).all():
            load = np.repeat(items, counts).tolist()
            if not problem.rules or may_be_part(problem, kind, load):
                yield load
