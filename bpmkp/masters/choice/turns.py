"""The order in which the sieve, the cover, the dive and the tree work on the choice master."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from bpmkp.masters.choice.covering import cover_top, is_wide
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.choice.sieving import Sieving
from bpmkp.masters.choice.subtree import Subtree, is_degenerate
from bpmkp.problem.listed import Feature
from bpmkp.tree.diving import Diving
from bpmkp.tree.tree import Tree

EFFORT_PER_NODE = 2

Turn = Callable[[], object]


@dataclass(frozen=True)
class TurnParameters:
    """How the searches share the effort."""

    first_effort: int = 300
    """Most instances that reach the master are closed within this, in the first round."""
    sieve_share: int = 8
    """The sieve's multiple of the effort where it leads, being by far the strongest there."""
    tree_share: int = 3
    """The tree's multiple of the effort where the sieve does not lead."""
    minor: int = 4
    """A search that is unlikely to succeed gets the effort divided by this."""
    sieve_only_rounds: int = 2
    """The rounds that a leading sieve shares with the dive alone, since it mostly ends in them."""


TURNS = TurnParameters()


class Portfolio:
    """The searches that work on one master."""

    def __init__(
        self,
        master: ChoiceMaster,
        subtrees: list[Subtree],
        tree: Tree,
        dive: Callable[[Diving, int], None],
    ) -> None:
        self.master, self.tree, self.dive = master, tree, dive
        self.sievings = {subtree: Sieving(subtree) for subtree in subtrees}

    def turns(self, effort: int) -> Iterator[Turn]:
        """Those of one round."""
        if self.master.pools and Feature.CARDINALITIES in self.master.search.problem.features:
            return self._sieve_then_tree(effort)
        if self.master.pools or not self.sievings:
            return self._dive_first(effort)
        if is_degenerate(self.master.search.problem):
            return self._cover_first(effort)
        return self._sieve_first(effort)

    def _sieve_first(self, effort: int) -> Iterator[Turn]:
        checks, share = self.master.checks, TURNS.sieve_share * effort
        late = effort >= TURNS.first_effort << TURNS.sieve_only_rounds
        for subtree, sieving in self.sievings.items():
            if is_wide(subtree):
                yield partial(cover_top, subtree, effort)
            # A pending choice above the subtree must be decided whatever the sieve finds below.
            yield partial(
                sieving.run, share // TURNS.minor if checks.bound > subtree.top else share
            )
        yield partial(checks.retry, share)
        for subtree in self.sievings:
            if late:
                yield partial(cover_top, subtree, effort)
            yield partial(self._dive_in, subtree)
        if late:
            yield partial(self.tree.run, effort // EFFORT_PER_NODE // TURNS.sieve_share)

    def _cover_first(self, effort: int) -> Iterator[Turn]:
        for subtree, sieving in self.sievings.items():
            yield partial(cover_top, subtree, effort)
            yield partial(sieving.run, effort if subtree.count_matters else effort // TURNS.minor)
            yield partial(self._dive_in, subtree)
        yield from self._tree_last(effort)

    def _dive_first(self, effort: int) -> Iterator[Turn]:
        for subtree, sieving in self.sievings.items():
            yield partial(self._dive_in, subtree)
            yield partial(sieving.run, effort // TURNS.minor)
        yield from self._tree_last(effort)

    def _sieve_then_tree(self, effort: int) -> Iterator[Turn]:
        for sieving in self.sievings.values():
            yield partial(sieving.run, effort)
        yield from self._tree_last(effort)

    def _tree_last(self, effort: int) -> Iterator[Turn]:
        yield partial(self.master.checks.retry, effort)
        yield partial(self.tree.run, TURNS.tree_share * effort // EFFORT_PER_NODE)

    def _dive_in(self, subtree: Subtree) -> None:
        if subtree.is_open:
            with self.master.diving(subtree.branch.domain(self.master)) as lp:
                self.dive(lp, self.master.search.seed())
