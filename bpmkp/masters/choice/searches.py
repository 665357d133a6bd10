"""The searches on the choice master: the sieve, the cover and the tree."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from bpmkp.instance.features import Feature
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.covering import cover_node, cover_top, is_wide
from bpmkp.masters.choice.diving import DivableMaster
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.choice.sieving import Sieving
from bpmkp.masters.choice.subtree import Subtree, is_degenerate, root_subtrees
from bpmkp.packing.packers import COMPLETE
from bpmkp.problem.listed import Problem
from bpmkp.recipe import Options
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver
from bpmkp.search.turns import Share, take_round
from bpmkp.tree.node import Branch, Node
from bpmkp.tree.tree import Tree

FEATURES = "costs cardinalities required rule"
EFFORT_PER_NODE = 2
PACKING_EFFORT = 300  # of the first try at a choice
MANY_ITEMS = 100
MORE_THAN_PAIRS = 2.3  # items to a knapsack; pairs are packed at once


@dataclass(frozen=True)
class TurnParameters:
    """How the searches share the master's turn."""

    first_effort: int = 300
    """The first round has this effort, which closes most instances that reach the master."""
    sieve_share: int = 8
    """The sieve gets this multiple of the effort where it leads, being by far the strongest."""
    tree_share: int = 3
    """The tree gets this multiple of the effort where the sieve does not lead."""
    minor: float = 0.25
    """A search that is unlikely to succeed gets this share of the effort."""
    late_effort: int = 1200
    """A leading sieve mostly ends before this round, so the cover and the tree wait for it."""


TURNS = TurnParameters()


def packs_slowly(problem: Problem) -> bool:
    """Whether even the first packing is likely to take tenths of a second."""
    return problem.num_items >= max(MANY_ITEMS, MORE_THAN_PAIRS * problem.num_knapsacks)


class ChoiceSearches:
    """The searches on one choice master, which is built when the first of them needs it.

    `meanwhile` is called when the proof is taking long, so that another search can have a turn.
    """

    def __init__(
        self,
        search: Search,
        options: Options,
        pools: list[list[int]],
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        self.search, self._options, self._pools, self._meanwhile = search, options, pools, meanwhile
        self._branches = [Branch(search.bound)]
        self._sievings: dict[Subtree, Sieving] = {}

    def run(self, effort: int) -> None:
        """Give each search a turn."""
        take_round(self.search, self._shares, effort)

    @cached_property
    def master(self) -> ChoiceMaster:
        search, options = self.search, self._options
        self._pricer = options.pricer or options.load(search, "pricer", "table")
        self._brancher = options.brancher or options.load(search, "brancher", "pseudo-cost")
        needs_aggregate = self._brancher.needs_aggregate
        aggregate = options.load(search, "pricer", "aggregate") if needs_aggregate else None
        checks = Checks(search, COMPLETE, PACKING_EFFORT, options.constraints)
        checks.meanwhile = self._meanwhile
        return DivableMaster(search, checks, self._pricer, self._pools, aggregate)

    @cached_property
    def _shares(self) -> list[Share]:
        """Which search leads depends on the problem, and on whether its root could be solved."""
        if not self._options.tree_alone:
            self._solve_root()
        problem, sieve, cover = self.search.problem, self._sieve, self._cover
        last = [Share(self._retry), Share(self._branch, TURNS.tree_share)]
        if self._pools and Feature.CARDINALITIES in problem.features:
            return [Share(sieve), *last]
        if self._pools or not self._sievings:
            return [Share(sieve, TURNS.minor), *last]
        if is_degenerate(problem):
            counts = any(subtree.count_matters for subtree in self._sievings)
            return [Share(cover), Share(sieve, 1 if counts else TURNS.minor), *last]
        return [
            Share(lambda effort: cover(effort, only_wide=True)),
            Share(sieve, TURNS.sieve_share),
            Share(self._retry, TURNS.sieve_share),
            Share(cover, start=TURNS.late_effort),
            Share(self._branch, 1 / TURNS.sieve_share, start=TURNS.late_effort),
        ]

    @Subsolver("choice-root", FEATURES)
    def _solve_root(self) -> None:
        """Solves the choice master's LP, which the sieve and the cover start from."""
        self._branches, subtrees = root_subtrees(self.master)
        self._sievings = {subtree: Sieving(subtree) for subtree in subtrees}
        if packs_slowly(self.search.problem):
            self._meanwhile()
        self._report_bound()

    @Subsolver("sieve", FEATURES, when=lambda self: self._sievings)
    def _sieve(self, effort: int) -> None:
        """Lists the choices that pass the LP's cuts, and cuts off or packs the best of them."""
        for subtree, sieving in self._sievings.items():
            # A pending choice above the subtree must be decided whatever the sieve finds below.
            is_minor = self.master.checks.bound > subtree.top
            sieving.run(round(effort * TURNS.minor) if is_minor else effort)
            self._report_bound()

    @Subsolver("cover", FEATURES, when=lambda self: self._sievings)
    def _cover(self, effort: int, *, only_wide: bool = False) -> None:
        """Chooses and packs at once, as an exact cover by the patterns that lose little."""
        for subtree in self._sievings:
            if not only_wide or is_wide(subtree):
                cover_top(subtree, effort)
                self._report_bound()

    @Subsolver("pending", FEATURES, when=lambda self: self._has_pending)
    def _retry(self, effort: int) -> None:
        """Gives the packer more effort for the choices that it has left undecided."""
        self.master.checks.retry(effort)
        self._report_bound()

    @Subsolver("choice-tree", FEATURES)
    def _branch(self, effort: int) -> None:
        """Runs branch-and-price on the choice master, which is sure to finish."""
        self._tree.run(effort // EFFORT_PER_NODE)
        self._report_bound()

    @Subsolver("node-cover", FEATURES)
    def _cover_node(self, node: Node) -> float:
        """Tries a cover deep in the tree, where the patterns are often few.

        It seldom matters, but then saves most of a search of many seconds.
        """
        return cover_node(self.master, node)

    @property
    def _has_pending(self) -> bool:
        return "master" in vars(self) and self.master.checks.has_pending

    @cached_property
    def _tree(self) -> Tree:
        master, options = self.master, self._options
        heuristics = options.heuristics
        if options.tree_alone and options.shortcuts:
            heuristics += (options.load(self.search, "heuristic", "dive"),)
        plugins = self._pricer, self._brancher, heuristics
        tree = Tree(master, options.scaling, *plugins, branches=self._branches)
        if not options.tree_alone:
            tree.before_branching = lambda node: (self._cover_node(node) or 0) / EFFORT_PER_NODE
        return tree

    def _report_bound(self) -> None:
        """The first branches cover all solutions, and so do those that are open in the tree."""
        if "_tree" in vars(self):
            self._tree.report_bound()
        self.search.tighten(max(self.master.pending_bound, *(it.bound for it in self._branches)))
