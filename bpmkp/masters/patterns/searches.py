"""The searches on the pattern master: column generation at the root, dives, and the tree."""

import itertools
import math
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.instance.plan import Plan
from bpmkp.masters.master_lp import Infeasible
from bpmkp.masters.patterns.dive import Fixings, dive
from bpmkp.masters.patterns.master import PatternMaster
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.pattern_lp import PatternLp
from bpmkp.masters.patterns.subset_rows import violated
from bpmkp.presolve.categories import split_by_category
from bpmkp.problem.rest import Rest
from bpmkp.recipe import Options
from bpmkp.search.search import AnySearch
from bpmkp.search.subsolver import Subsolver
from bpmkp.search.turns import Share, take_round
from bpmkp.tree.master import Domain, Dual, fractional
from bpmkp.tree.node import Node
from bpmkp.tree.tree import Tree

FEATURES = (
    "costs cardinalities required counts resources allowed conflicts categories matrices "
    "rule penalty cuts min_loads min_quantities classes conditions"
)
CHARGED = "costs cardinalities required counts allowed conflicts categories matrices cuts"
"""Subset-row cuts are used under these features. With `resources`, they only slowed the search."""


class PatternSearches:
    """The searches on one pattern master. The root comes first, and then dives and the tree.

    The master is built when the first of them needs it. SCIP is freed when the scope ends.
    """

    def __init__(self, search: AnySearch, options: Options, scope: ExitStack) -> None:
        self.search, self._options, self._scope = search, options, scope
        self._effort = 0
        self._incumbent: Plan | None = None
        self._dual: Dual | None = None
        """This is the latest dual at the root."""
        self._root, self._dives = self._solve_root(), self._dive_again()
        self._cuts = self._cut_root()
        self._is_at_root = self._is_root_loose = self._is_cutting = False
        self._charged = 0.0
        self._starts: dict[bytes, tuple[Domain, float]] = {}
        """Each count of knapsacks that a node has chosen has a domain for dives here, and their
        aim."""
        self._shares = [
            Share(self._advance_root),
            Share(self._advance_dives, PARAMETERS.dive_share, fades=True),
            Share(self._advance_cuts, start=PARAMETERS.cut_effort),
            Share(self._branch, PARAMETERS.tree_share),
        ]

    def run(self, effort: int) -> None:
        """Give each search a turn."""
        self._effort = effort
        if self._options.tree_alone:
            self._branch(None)
        else:
            take_round(self.search, self._shares, effort)

    @cached_property
    def master(self) -> PatternMaster:
        search, options = self.search.typed, self._options
        self._pricer = options.pricer or options.load(search, "pricer", "table")
        split = split_by_category(search) if options.shortcuts else None
        return PatternMaster(split or search, self._pricer)

    @Subsolver("pattern-root", FEATURES)
    def _advance_root(self, effort: int) -> None:
        """Solves the pattern master's LP by column generation."""
        if self._is_root_loose:
            self._advance(self._generate_columns(), effort * PARAMETERS.root_share)
        self._is_at_root = not self._advance(self._root, effort)

    @Subsolver("pattern-dive", FEATURES, when=lambda self: not self._is_at_root)
    def _advance_dives(self, effort: float, steps: Iterator[None] | None = None) -> None:
        """Fixes the surest patterns of the pattern master's LP, and solves it again."""
        self._advance(steps or self._dives, effort)

    @Subsolver("subset-rows", CHARGED, when=lambda self: self._may_cut)
    def _advance_cuts(self, effort: int) -> None:
        """Adds subset-row cuts to the pattern master's LP, and solves it again."""
        self._is_cutting = not self._advance(self._cuts, effort)

    @Subsolver("pattern-tree", FEATURES, when=lambda self: self._may_branch)
    def _branch(self, effort: int | None) -> None:
        """Runs branch-and-price on the pattern master, which is sure to finish."""
        if effort is not None:
            self._prepare()
            self._drop_columns()
            self._charged = self.master.spent
        self._tree.run(effort)
        self._tree.report_bound()

    @Subsolver("reloading", FEATURES, when=lambda self: not self.master.problem.has_cuts)
    def _reload(self, fixed: Fixings) -> None:
        """Loads the last knapsacks of a dive afresh, since a dive goes wrong near its end."""
        master = self.master
        rest = Rest.of(master.problem, Plan.of(fixed[: -PARAMETERS.reloaded]))
        self._options.local_search(master.search.restricted(rest))(PARAMETERS.reloading_effort)
        master.spent += PARAMETERS.reloading_effort

    @property
    def _may_cut(self) -> bool:
        """Whether one value is left to decide, where everything must be packed.

        Cuts slow the pricing and the tree, and against a wider gap they cost more than they gain.
        Only the built-in pricer charges for them; any other would find the same columns again.
        """
        if self._is_at_root or self._options.pricer is not None:
            return False
        master, search = self.master, self.master.search
        is_last = master.reachable(search.bound - 1) < search.target
        is_small = master.problem.num_items <= PARAMETERS.cut_items
        return is_last and is_small and bool(master.problem.required.all())

    @property
    def _may_branch(self) -> bool:
        """The tree waits for the cuts, since each round of them would restart SCIP."""
        return not (self._is_at_root or self._is_cutting)

    @cached_property
    def _lp(self) -> PatternLp:
        return PatternLp(self.master)

    @cached_property
    def _tree(self) -> Tree:
        master, options = self.master, self._options
        brancher = options.brancher or options.load(self.search, "brancher", "pseudo-cost")
        # Where profits differ, so do the bounds, and the best is a new LP far from the last.
        order = "estimate" if master.profits[master.t].any() else "plunges"
        plugins = self._pricer, brancher, options.heuristics
        tree = Tree(master, options.scaling, *plugins, order, scope=self._scope)
        if not options.tree_alone:
            tree.before_branching = self._at_node
        return tree

    def _prepare(self) -> None:
        """Give pricing the effort of this round, and the master the best plan's loads."""
        master = self.master
        master.pricing.most_effort = self._effort / PARAMETERS.pricing_turns
        if master.search.incumbent is not self._incumbent:
            self._incumbent = master.search.incumbent
            master.add_plan(self._incumbent)

    def _advance(self, steps: Iterator[None], effort: float) -> bool:
        """Take steps for so long, and say whether they have come to their end."""
        self._prepare()
        last = self.master.spent + effort
        return not any(self.master.spent >= last or self.search.closed for _ in steps)

    def _solve_root(self) -> Iterator[None]:
        master, search, lp = self.master, self.master.search, self._lp
        master.add_exchanges()
        values = master.best_profits - pooled_prices(master.problem, search.deadline).items
        self._keep(master.price_items(np.where(np.isfinite(values), values, 0)))
        yield from self._generate_columns()
        if lp.drop_exchanges():
            yield from self._generate_columns()
        if lp.is_solved and not search.closed:
            search.hints.append(master.rounded_down(lp.values, lp.column_values))

    def _generate_columns(self) -> Iterator[None]:
        """Work on the root. If pricing lacks the effort to prove its bound, later turns go on."""
        master, search, lp = self.master, self.master.search, self._lp
        try:
            for dual in lp.duals(master.domain):
                self._keep(dual)
                if lp.is_solved:
                    is_above = search.bound > lp.objective + master.unit
                    self._is_root_loose = is_above and not lp.is_tight
                    return
                yield
                self._drop_columns()
        except Infeasible:
            search.close()

    def _cut_root(self) -> Iterator[None]:
        """Add rounds of cuts, which then stay for the dives and the tree."""
        master, lp = self.master, self._lp
        yield from self._generate_columns()
        for _ in range(PARAMETERS.cut_rounds):
            if not lp.is_solved or master.search.closed:
                return
            master.spent += PARAMETERS.separation_effort
            broken = violated(master.store, lp.column_values, master.problem.quantities)
            subsets = list(itertools.islice(broken, PARAMETERS.cuts_per_round))
            if not subsets:
                return
            self._tree.release()
            for subset in subsets:
                master.add_subset_row(subset)
            yield
            yield from self._generate_columns()
            if lp.is_solved:
                master.offer(lp.values, lp.column_values)

    def _keep(self, dual: Dual) -> None:
        self._dual = dual
        self.master.search.tighten(self.master.bound(dual, self.master.domain))

    def _dive_again(self) -> Iterator[None]:
        """Dive from the root, or from the tree's counts of knapsacks: in turn the best and any."""
        search = self.master.search
        for attempt in itertools.count(1):
            self._drop_columns()
            least = search.bound if attempt % 2 else search.target
            starts = [each for each in self._starts.values() if least <= each[1] <= search.bound]
            root = self.master.domain, -math.inf
            yield from self._dive(*(starts[attempt // 2 % len(starts)] if starts else root))
            yield

    def _dive(self, start: Domain, aim: float) -> Iterator[None]:
        if fixed := (yield from dive(self._lp, start, aim)):
            self._reload(fixed)

    def _drop_columns(self) -> None:
        if self._dual is not None and self._lp.drop_columns(self._dual):
            self._tree.release()

    def _at_node(self, node: Node) -> float:
        """Dive for each new choice of the knapsacks and set-ups to pay, and charge the effort."""
        master = self.master
        paid = np.append(master.n, master.tallies[master.profits[master.tallies] < 0])
        counts = node.values[paid]
        whole = np.rint(counts)
        if len(counts) > 1 and not fractional(counts).any() and whole.tobytes() not in self._starts:
            start = Domain(master.domain.lower.copy(), master.domain.upper)
            start.lower[paid] = whole
            aim = -math.inf if master.profits[master.t].any() else node.branch.bound
            self._starts[whole.tobytes()] = start, aim
            self._advance_dives(math.inf, self._dive(start, aim))
        spent, self._charged = master.spent - self._charged, master.spent
        return spent * PARAMETERS.tree_overhead
