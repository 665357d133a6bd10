"""The packing checks of one master: each choice is asked once, and none is lost."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bpmkp.common.arrays import Ints
from bpmkp.masters.choice.packing_conshdlr import PackingConshdlr
from bpmkp.packing.answer import Verdict
from bpmkp.packing.divided import packing_key
from bpmkp.packing.packer import Packer
from bpmkp.problem.variant import Cut
from bpmkp.search.search import Search
from bpmkp.tree.conshdlr import Choice, Conshdlr, checked_cuts


class Checks:
    """The checks of a master's choices by the constraint handlers, the packer's last.

    An undecided choice waits on a pending list, where its value still counts in the bound.
    """

    def __init__(
        self, search: Search, packer: Packer, effort: int, handlers: Sequence[Conshdlr] = ()
    ) -> None:
        self.search, self.packer, self.effort = search, packer, effort
        self.spent = 0
        """Packings have taken roughly this effort so far."""
        self.meanwhile: Callable[[], None] = lambda: None
        """This is called when the proof is taking long, so that another search can have a short
        turn."""
        self._packing = PackingConshdlr(packer, effort)
        self._handlers = (*handlers, self._packing)
        self._cuts: dict[bytes, list[Cut]] = {}
        self._pending: dict[bytes, Choice] = {}

    @property
    def bound(self) -> int:
        """The bound on what the pending choices are worth."""
        left = (it for it in self._pending.values() if not self._packing.is_refuted_elsewhere(it))
        return max([self.search.value, *(each.value for each in left)])

    @property
    def has_pending(self) -> bool:
        return bool(self._pending)

    def check(self, items: Ints, knapsacks: Ints) -> Verdict:
        """Whether these items fit these knapsacks. If they do, the solution is offered."""
        problem, key = self.search.problem, _key(items, knapsacks)
        if key in self._cuts:
            return Verdict.DOES_NOT_FIT
        if key in self._pending:
            return Verdict.UNDECIDED
        value = int(problem.profits[items].sum() - problem.costs[knapsacks].sum())
        return self._attempt(key, Choice(self.search, items, knapsacks, value, self.effort))

    def knows(self, items: Ints, knapsacks: Ints) -> bool:
        """Whether this choice has come to a check before, here or at another worker."""
        key = _key(items, knapsacks)
        if key in self._cuts or key in self._pending:
            return True
        team = self.search.top.team
        return team is not None and team.has_started(
            packing_key(self.search.problem.select(items, knapsacks))
        )

    def cuts(self, items: Ints, knapsacks: Ints) -> list[Cut]:
        """The cuts against a choice that does not fit."""
        return self._cuts[_key(items, knapsacks)]

    def retry(self, effort: int) -> None:
        """Spend about this much on pending choices that matter: the least tried, then the best."""
        last = self.spent + effort
        while self.spent < last:
            target = self.search.target
            self._pending = {key: it for key, it in self._pending.items() if it.value >= target}
            if not self._pending or self.search.closed:
                return
            key, choice = max(self._pending.items(), key=lambda it: (-it[1].effort, it[1].value))
            self._attempt(key, replace(choice, effort=2 * choice.effort))

    def _attempt(self, key: bytes, choice: Choice) -> Verdict:
        self._pending[key] = choice
        for handler in self._handlers:
            if cuts := checked_cuts(handler, choice):
                self._cuts[key] = cuts
            if cuts or self.search.value >= choice.value:
                self.spent += self.effort // 4
                del self._pending[key]
                return Verdict.DOES_NOT_FIT if cuts else Verdict.FITS
        self.spent += choice.effort * self._packing.has_tried
        self.meanwhile()
        return Verdict.UNDECIDED


def _key(items: Ints, knapsacks: Ints) -> bytes:
    return items.tobytes() + b"|" + knapsacks.tobytes()
