"""The trial of a constraint: no choice that it accepts may break a cut that it has yielded."""

import random
from dataclasses import replace
from itertools import product

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.rule_watch import shown

ROUNDS = 16  # each mends one random choice, and then tries all choices of a few items beside it
FREE_ITEMS = 6
MOST_REPAIRS = 50  # of one choice, each by one copy for each cut that it breaks
MOST_CELLS = 4_000_000  # in the choices that are kept, and again in the cuts
MOST_KEPT = 500
MOST_CUTS = 5000  # once a constraint has yielded so many, no further round begins
HELD_CUTS = 8  # of those against one choice are held against the accepted choices

Row = tuple[Ints, int]


def try_cuts(constraint: Conshdlr, problem: TypedProblem, rng: random.Random) -> None:
    """Raise `InputError` at the first counterexample."""
    trials = _Trials(constraint, problem)
    optional = np.flatnonzero(~problem.required & (problem.quantities > 0)).tolist()
    for _ in range(ROUNDS if optional else 1):
        if trials.yielded > MOST_CUTS:
            break
        taken, named = trials.mended(_random_choice(problem, optional, rng), rng)
        free = rng.sample(named, min(len(named), FREE_ITEMS // 2))
        free = list(dict.fromkeys(free + rng.sample(optional, min(len(optional), FREE_ITEMS))))
        amounts = [(0, rng.randint(1, problem.quantities[item])) for item in free[:FREE_ITEMS]]
        for copies in product(*amounts):
            taken[free[:FREE_ITEMS]] = copies
            trials.ask(taken)


def _random_choice(problem: TypedProblem, optional: list[int], rng: random.Random) -> Ints:
    """The required items, and some others that all knapsacks together have room for."""
    taken, weights = problem.quantities * problem.required, problem.uses[:, :, 0].min(axis=0)
    room = rng.random() * (problem.capacities[:, 0] @ (1.0 * problem.counts) - taken @ weights)
    for item in rng.sample(optional, len(optional)):
        copies = rng.randint(0, problem.quantities[item])
        if copies * weights[item] <= room:
            taken[item], room = copies, room - copies * weights[item]
    return taken


class _Trials:
    """The choices that one constraint has accepted, and the cuts that it has yielded."""

    def __init__(self, constraint: Conshdlr, problem: TypedProblem) -> None:
        assert problem.variant is not None
        self._name, self._problem = type(constraint).__name__, problem
        self._variant = replace(problem.variant, constraints=[constraint])
        self._accepted: dict[bytes, Ints] = {}
        self._cuts: dict[tuple[bytes, int], tuple[Row, Ints]] = {}
        self.yielded = 0
        self._most = max(2, min(MOST_KEPT, MOST_CELLS // max(1, problem.num_items)))

    def mended(self, taken: Ints, rng: random.Random) -> tuple[Ints, list[int]]:
        """The choice, changed until it is accepted if it can be, and the items that cuts named."""
        problem, named = self._problem, set()
        is_free = ~problem.required & (problem.quantities > 0)
        for _ in range(MOST_REPAIRS):
            before = taken.copy()
            for row, limit in self.ask(taken):
                if row @ taken > limit:
                    items = np.flatnonzero(row * is_free)
                    named.update(items.tolist())
                    changed = taken[items] - np.sign(row[items])
                    possible = np.flatnonzero(
                        (changed >= 0) & (changed <= problem.quantities[items])
                    )
                    if len(possible):
                        place = rng.choice(possible.tolist())
                        taken[items[place]] = changed[place]
            if (taken == before).all():
                break
        return taken, sorted(named)

    def ask(self, taken: Ints) -> list[Row]:
        """The cuts against a choice, once they are held against all that was said before."""
        taken, cuts = taken.copy(), list(self._variant.cuts(taken))
        self.yielded += len(cuts)
        if bool(cuts) != any(self._variant.cuts(taken)):
            raise InputError(f"{self._name}.cuts both accepts and refuses {self._shown(taken)}")
        if not cuts and taken.tobytes() not in self._accepted:
            for cut, refused in self._cuts.values():
                self._hold(taken, cut, refused)
            if len(self._accepted) < self._most:
                self._accepted[taken.tobytes()] = taken
        for cut in cuts[:HELD_CUTS]:
            if (key := (cut[0].tobytes(), cut[1])) not in self._cuts:
                for accepted in self._accepted.values():
                    self._hold(accepted, cut, taken)
                if len(self._cuts) < self._most:
                    self._cuts[key] = cut, taken
        return cuts

    def _hold(self, accepted: Ints, cut: Row, refused: Ints) -> None:
        row, limit = cut
        if row @ accepted > limit:
            terms = {int(self._problem.item_ids[at]): int(row[at]) for at in np.flatnonzero(row)}
            raise InputError(
                f"{self._name}.cuts yields Cut({terms!r:.200}, {limit}) against "
                f"{self._shown(refused)}, but accepts {self._shown(accepted)}, which break it; "
                "every acceptable choice must keep every cut"
            )

    def _shown(self, taken: Ints) -> str:
        items = np.repeat(np.arange(len(taken)), taken).tolist()
        return f"the items {shown(self._problem.user_items(items))}"
