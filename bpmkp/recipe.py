"""What a method is, and what it is given."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from bpmkp.instance.features import PLAIN, Feature
from bpmkp.problem.scaling import Scaling
from bpmkp.search.search import AnySearch

if TYPE_CHECKING:
    from bpmkp.tree.brancher import Brancher
    from bpmkp.tree.conshdlr import Conshdlr
    from bpmkp.tree.heuristic import Heuristic
    from bpmkp.tree.pricer import Pricer

_BASES = {
    "pricer": "Pricer",
    "brancher": "Brancher",
    "heuristic": "Heuristic",
    "constraint": "Conshdlr",
}


def resolved(kind: str, plugin: Any) -> Any:
    """The plug-in object for a name or an object. Only this imports SCIP on an easy instance."""
    from bpmkp.tree.plugin import resolve

    base = _BASES[kind]
    return resolve(kind, getattr(import_module(f"bpmkp.tree.{base.lower()}"), base), plugin)


class Options(NamedTuple):
    """The user's choices, and the means to load a method's own plug-ins."""

    scaling: Scaling
    pricer: "Pricer | None" = None
    brancher: "Brancher | None" = None
    heuristics: "tuple[Heuristic, ...]" = ()
    """`solve` has run the user's heuristics once. A method with a tree runs them there too."""
    shortcuts: bool = True
    max_backtracks: int | None = None
    constraints: "tuple[Conshdlr, ...]" = ()

    @property
    def brancher_drives(self) -> bool:
        """Whether the user has a brancher other than the default, which is there to be used."""
        brancher = self.brancher
        return brancher is not None and type(brancher) is not type(
            resolved("brancher", "pseudo-cost")
        )

    @property
    def tree_alone(self) -> bool:
        """Whether no other search may go around the tree."""
        return self.brancher_drives or not self.shortcuts

    def run_heuristic(self, name: str, search: AnySearch) -> None:
        self.load(search, "heuristic", name)._take_turn(search)

    def local_search(self, search: AnySearch) -> Callable[[int], None]:
        """A local search on this search, which each call continues for so much effort."""
        heuristic = self.load(search, "heuristic", "local-search")
        return lambda effort: heuristic._take_turn(search.typed, heuristic.improve, effort)

    def load(self, search: AnySearch, kind: str, plugin: Any) -> Any:
        """A plug-in, given by name or as an object, ready for this solve."""
        with search.deadline.paused():
            loaded = resolved(kind, plugin)
        loaded._attach(self.scaling, search.deadline)
        return loaded


class Method(NamedTuple):
    """A whole algorithm. An exact one leaves the search closed, unless it is stopped."""

    summary: str
    run: Callable[[AnySearch, Options], None]
    exact: bool = True
    features: frozenset[Feature] = PLAIN
    """The method handles these features beyond the plain MKP. Anything else is refused by name."""
    branches_on: frozenset[str] = frozenset()
    """The method accepts a brancher with one of these sorts in `Brancher.branches_on`."""
    takes_pricer: bool = False
    takes_max_backtracks: bool = False
    takes_workers: bool = False
    starts_greedily: bool = False
    """If this is true, the method starts with the greedy where that cannot wait, and needs no
    reserve."""
    prefers_types: Callable[[Options], bool] = lambda _: False
    """This says whether `run` wants the typed form even of an instance that could be listed."""
