"""The order in which the sieve, the cover, the dive and the tree work, and their shares of effort.

They take turns, and every round of turns has twice the effort of the one before. So a poor guess
at which suits the instance costs only a constant factor. An effort of 1 is about a millisecond.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

from bpmkp.masters.choice import ChoiceMaster
from bpmkp.model.problem import Feature
from bpmkp.portfolio.covering import cover_top
from bpmkp.portfolio.sieving import Sieving
from bpmkp.portfolio.subtree import Subtree, is_degenerate
from bpmkp.tree.diving import Diving
from bpmkp.tree.tree import Tree

FIRST_EFFORT = 300
EFFORT_PER_NODE = 2
SIEVE_SHARE = 8  # where it leads, it is by far the strongest
TREE_SHARE = 3  # where the sieve does not lead
MINOR = 4  # a search that is unlikely to succeed gets the effort divided by this
SIEVE_ONLY_TURNS = 2

Turn = Callable[[], object]


class Portfolio:
    """The searches that work on one master. Iterating over it gives their turns."""

    def __init__(
        self,
        master: ChoiceMaster,
        subtrees: list[Subtree],
        tree: Tree,
        dive: Callable[[Diving, int], None],
    ) -> None:
        self.master, self.tree, self.dive = master, tree, dive
        if master.pools and Feature.CARDINALITIES in master.search.problem.features:
            subtrees = []  # the LP is small and its ties are many, which suits the tree best
        self.sievings = {subtree: Sieving(subtree) for subtree in subtrees}

    def __iter__(self) -> Iterator[Turn]:
        """Endless: the caller stops when the search is closed."""
        efforts = (FIRST_EFFORT << turn for turn in itertools.count())
        if self.master.pools or not self.sievings:
            turns = map(self._dive_first, efforts)
        elif is_degenerate(self.master.search.problem):
            turns = map(self._cover_first, efforts)
        else:
            turns = map(self._sieve_first, efforts)
        return itertools.chain.from_iterable(turns)

    def _sieve_first(self, effort: int) -> Iterator[Turn]:
        checks, share = self.master.checks, SIEVE_SHARE * effort
        late = effort >= FIRST_EFFORT << SIEVE_ONLY_TURNS
        for subtree, sieving in self.sievings.items():
            # A pending choice above the subtree must be decided whatever the sieve finds below.
            yield partial(sieving.run, share // MINOR if checks.bound > subtree.top else share)
        yield partial(checks.retry, share)
        for subtree in self.sievings:
            if late:
                yield partial(cover_top, subtree, effort)
            yield partial(self._dive_in, subtree)
        if late:
            yield partial(self.tree.run, effort // EFFORT_PER_NODE // SIEVE_SHARE)

    def _cover_first(self, effort: int) -> Iterator[Turn]:
        for subtree, sieving in self.sievings.items():
            yield partial(cover_top, subtree, effort)
            yield partial(sieving.run, effort if subtree.count_matters else effort // MINOR)
            yield partial(self._dive_in, subtree)
        yield from self._tree_last(effort)

    def _dive_first(self, effort: int) -> Iterator[Turn]:
        for subtree, sieving in self.sievings.items():
            yield partial(self._dive_in, subtree)
            yield partial(sieving.run, effort // MINOR)
        yield from self._tree_last(effort)

    def _tree_last(self, effort: int) -> Iterator[Turn]:
        yield partial(self.master.checks.retry, effort)
        yield partial(self.tree.run, TREE_SHARE * effort // EFFORT_PER_NODE)

    def _dive_in(self, subtree: Subtree) -> None:
        if subtree.is_open:
            with self.master.diving(subtree.branch.domain(self.master)) as lp:
                self.dive(lp, self.master.search.seed())
