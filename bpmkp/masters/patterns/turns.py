"""The searches on the pattern master: column generation at the root, dives, and the tree."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.instance.plan import Plan
from bpmkp.masters.master_lp import Infeasible
from bpmkp.masters.patterns.dive import dive
from bpmkp.masters.patterns.master import PatternMaster
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.pattern_lp import PatternLp
from bpmkp.problem.rest import Rest
from bpmkp.search.search import TypedSearch
from bpmkp.tree.master import Domain, Dual, fractional
from bpmkp.tree.node import Node
from bpmkp.tree.tree import Tree

Completion = Callable[[TypedSearch, int], None]
"""It looks for solutions of a small search, with so much effort."""


class PatternTurns:
    """The pattern master's turns. The root comes first, and then dives and the tree share each."""

    def __init__(self, master: PatternMaster, tree: Tree, complete: Completion) -> None:
        self.master, self.search, self.tree = master, master.search, tree
        self.lp, self._complete = PatternLp(master), complete
        self.dual: Dual | None = None
        """The latest at the root."""
        self._root, self._dives = self._solve_root(), self._dive_again()
        self._dive_share, self._is_root_loose = PARAMETERS.dive_shares[1], False
        self._charged, self._incumbent = 0.0, self.search.incumbent
        self._starts: dict[bytes, tuple[Domain, float]] = {}
        """By the counts of knapsacks that a node has chosen: a domain for dives, and their aim."""
        tree.before_branching = self._at_node

    def run(self, effort: float) -> None:
        master, search = self.master, self.search
        master.generation.most_effort = effort / PARAMETERS.pricing_turns
        if search.incumbent is not self._incumbent:
            self._incumbent = search.incumbent
            master.add_plan(self._incumbent)
        if self._is_root_loose and self.tree.nodes:
            self._advance(self._generate_columns(), effort * PARAMETERS.root_share)
        left = self._advance(self._root, effort)
        if left <= 0 or search.closed:
            return
        before, share = search.value, self._dive_share
        self._advance(self._dives, left * share)
        if not search.closed:
            self._drop_columns()
            self._charged = master.spent
            self.tree.run(math.ceil(left * (1 - share)))
            self.tree.report_bound()
        least, most = PARAMETERS.dive_shares
        lower = max(least, share * PARAMETERS.dive_decay)
        self._dive_share = most if search.value > before else lower

    def _advance(self, steps: Iterator[None], effort: float) -> float:
        """Take steps for so long, and return the effort that is left."""
        last = self.master.spent + effort
        for _ in steps:
            if self.master.spent >= last or self.search.closed:
                return 0
        return last - self.master.spent

    def _solve_root(self) -> Iterator[None]:
        master, search, lp = self.master, self.search, self.lp
        master.add_plan(search.incumbent)
        master.add_exchanges()
        values = master.best_profits - pooled_prices(master.problem, search.deadline).items
        self._keep(master.price_items(np.where(np.isfinite(values), values, 0)))
        yield from self._generate_columns()
        if lp.drop_exchanges():
            yield from self._generate_columns()
        if lp.is_solved and not search.closed:
            search.hints.append(master.rounded_down(lp.values, lp.column_values))

    def _generate_columns(self) -> Iterator[None]:
        """At the root. If pricing lacks the effort to prove the bound, later turns have more."""
        master, search, lp = self.master, self.search, self.lp
        while not search.closed:
            yield
            self._drop_columns()
            try:
                dual = lp.round(master.domain)
            except Infeasible:
                search.close()
                return
            if dual is None:
                return
            self._keep(dual)
            if lp.is_solved:
                self._is_root_loose = not lp.is_tight and search.bound > lp.objective + master.unit
                return

    def _keep(self, dual: Dual) -> None:
        self.dual = dual
        self.search.tighten(self.master.bound(dual, self.master.domain))

    def _dive_again(self) -> Iterator[None]:
        """From the root, or with counts of knapsacks from the tree: by turns the best, and any."""
        for attempt in itertools.count(1):
            if self.search.closed:
                return
            self._drop_columns()
            least = self.search.bound if attempt % 2 else self.search.target
            starts = [
                each for each in self._starts.values() if least <= each[1] <= self.search.bound
            ]
            start, aim = (
                starts[attempt // 2 % len(starts)] if starts else (self.master.domain, -math.inf)
            )
            yield from self._dive(start, aim)

    def _dive(self, start: Domain, aim: float) -> Iterator[None]:
        """A dive goes wrong near its end, so its last knapsacks are then loaded afresh."""
        master, search = self.master, self.search
        fixed = yield from dive(self.lp, start, aim)
        if fixed and not search.closed and not master.problem.has_cuts:
            rest = Rest.of(master.problem, Plan.of(fixed[: -PARAMETERS.reloaded]))
            self._complete(search.restricted(rest).typed, PARAMETERS.reloading_effort)
            master.spent += PARAMETERS.reloading_effort

    def _drop_columns(self) -> None:
        if self.dual is not None and self.lp.drop_columns(self.dual):
            self.tree.release()

    def _at_node(self, node: Node) -> float:
        """Dive for each new choice of how many knapsacks of each type, and charge the effort."""
        master, counts = self.master, node.values[self.master.n]
        whole = np.rint(counts)
        if len(counts) > 1 and not fractional(counts).any() and whole.tobytes() not in self._starts:
            start = Domain(master.domain.lower.copy(), master.domain.upper)
            start.lower[master.n] = whole
            aim = node.branch.bound if len(master.t) == 0 else -math.inf
            self._starts[whole.tobytes()] = start, aim
            for _ in self._dive(start, aim):
                pass
        spent, self._charged = master.spent - self._charged, master.spent
        return spent * PARAMETERS.tree_overhead
