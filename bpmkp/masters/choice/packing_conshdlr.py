"""The packing constraint: a choice is no solution until its items are packed."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.divided import is_taken, packing_key, try_openly
from bpmkp.packing.packer import Packer
from bpmkp.problem.listed import Shortcut
from bpmkp.problem.variant import Cut
from bpmkp.tree.conshdlr import Choice, Conshdlr


class PackingConshdlr(Conshdlr):
    """The handler that asks the packer (VSBPP-SAT), and yields a no-good cut if it says no."""

    def __init__(self, packer: Packer, first_effort: int) -> None:
        self._packer, self._first_effort = packer, first_effort
        self.has_tried = False
        """This is true if the last choice was tried here, and not left to another worker."""

    def enforce(self, choice: Choice) -> Iterator[Cut]:
        answer = self._pack(choice)
        choice.search.offer(answer.assignment)
        if answer.verdict is Verdict.DOES_NOT_FIT:
            yield no_good(choice)
        elif answer.verdict is Verdict.FITS and choice.search.value < choice.value:
            raise RuntimeError("a packing was rejected: is the pricer's rule consistent?")

    def is_refuted_elsewhere(self, choice: Choice) -> bool:
        team = choice.search.top.team
        return team is not None and team.has_refuted(_name(choice))

    def _pack(self, choice: Choice) -> Answer:
        search, team, effort = choice.search, choice.search.top.team, choice.effort
        if choice.value > search.bound:  # if it fitted, it would be a solution above the bound
            return DOES_NOT_FIT
        pack = partial(self._packer.pack, search, choice.items, choice.knapsacks, effort)
        self.has_tried = team is None or not is_taken(
            team, _name(choice), effort, self._first_effort
        )
        if team is None:
            return pack()
        if not self.has_tried:
            return UNDECIDED

        def matters() -> bool:
            return search.target <= choice.value <= search.bound

        return try_openly(team, _name(choice), effort, pack, matters)


def no_good(choice: Choice) -> Cut:
    """Cut (29): as many items with heavier ones among them fit no better, unless more opens."""
    problem = choice.search.problem
    taken = choice.items[~problem.required[choice.items]]
    extended = np.isin(np.arange(problem.num_items), taken)
    if len(taken) and problem.supports(Shortcut.LIGHTER_ITEMS):
        extended |= (problem.weights >= problem.weights[taken].max()) & ~problem.required
    closed = np.setdiff1d(np.arange(problem.num_knapsacks), choice.knapsacks)
    items, limit = np.flatnonzero(extended).tolist(), len(taken) - 1
    return Cut(dict.fromkeys(items, 1), limit, dict.fromkeys(closed.tolist(), limit - len(items)))


def _name(choice: Choice) -> bytes:
    """The name by which other workers know a choice."""
    return packing_key(choice.search.problem.select(choice.items, choice.knapsacks))
