"""The packing checks of one master: each choice is asked once, and none is lost."""

from dataclasses import dataclass
from functools import partial

from bpmkp.model.arrays import Ints
from bpmkp.model.search import Search
from bpmkp.packing.answer import Answer, Verdict
from bpmkp.packing.divided import is_taken, packing_key, try_openly
from bpmkp.packing.packer import Packer


@dataclass(eq=False)
class _Pending:
    """A choice that the packer has not decided, with the effort of its last try."""

    items: Ints
    knapsacks: Ints
    value: int
    effort: int
    name: bytes = b""
    """What other workers know it by."""


class Checks:
    """The packing checks of one master.

    An undecided choice waits on a pending list, where its value still counts in the bound.
    """

    def __init__(self, search: Search, packer: Packer, effort: int) -> None:
        self.search, self.packer, self.effort = search, packer, effort
        self.spent = 0
        """Roughly the effort that packings have taken."""
        self._refuted: set[bytes] = set()
        self._pending: dict[bytes, _Pending] = {}

    @property
    def bound(self) -> int:
        """Of the pending choices."""
        team = self.search.top.team
        left = (it for it in self._pending.values() if not (team and team.has_refuted(it.name)))
        return max([self.search.value, *(each.value for each in left)])

    def check(self, items: Ints, knapsacks: Ints) -> Verdict:
        """Pack these items into these knapsacks, and offer the solution if they fit."""
        problem, key = self.search.problem, items.tobytes() + b"|" + knapsacks.tobytes()
        if key in self._refuted:
            return Verdict.DOES_NOT_FIT
        if key in self._pending:
            return Verdict.UNDECIDED
        value = int(problem.profits[items].sum() - problem.costs[knapsacks].sum())
        self._pending[key] = _Pending(items, knapsacks, value, self.effort)
        return self._attempt(key)

    def retry(self, effort: int) -> None:
        """Spend about this much on pending choices that matter: the least tried, then the best."""
        last = self.spent + effort
        while self.spent < last:
            target = self.search.target
            self._pending = {key: it for key, it in self._pending.items() if it.value >= target}
            if not self._pending or self.search.closed:
                return
            best = max(self._pending, key=lambda key: self._rank(self._pending[key]))
            self._pending[best].effort *= 2
            self._attempt(best)

    @staticmethod
    def _rank(pending: _Pending) -> tuple[int, int]:
        return -pending.effort, pending.value

    def _attempt(self, key: bytes) -> Verdict:
        pending = self._pending[key]
        answer = self._pack(pending)
        if answer is None:
            return Verdict.UNDECIDED
        self.search.offer(answer.assignment)
        self.spent += pending.effort if answer.verdict is Verdict.UNDECIDED else self.effort // 4
        if answer.verdict is Verdict.DOES_NOT_FIT:
            self._refuted.add(key)
        elif answer.verdict is Verdict.UNDECIDED:
            return answer.verdict
        elif self.search.value < pending.value:
            raise RuntimeError("a packing was rejected: is the pricer's rule consistent?")
        del self._pending[key]
        return answer.verdict

    def _pack(self, pending: _Pending) -> Answer | None:
        """The packer's answer, or None if this try is another worker's."""
        search, team, effort = self.search, self.search.top.team, pending.effort
        pack = partial(self.packer.pack, search, pending.items, pending.knapsacks, effort)
        if team is None:
            return pack()
        pending.name = packing_key(search.problem.select(pending.items, pending.knapsacks))
        if is_taken(team, pending.name, effort, self.effort):
            return None
        return try_openly(team, pending.name, effort, pack, lambda: pending.value >= search.target)
