"""What a method is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bpmkp.problem.listed import PLAIN, Feature
from bpmkp.problem.scaling import Scaling
from bpmkp.search.search import AnySearch
from bpmkp.tree.brancher import Brancher
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.heuristic import Heuristic
from bpmkp.tree.plugin import plugin_class, resolve
from bpmkp.tree.pricer import Pricer

_BASES = {"pricer": Pricer, "brancher": Brancher, "heuristic": Heuristic}


@dataclass(frozen=True)
class Options:
    """The user's choices, and the means to load a method's own plug-ins."""

    scaling: Scaling
    pricer: Pricer | None = None
    brancher: Brancher | None = None
    heuristics: tuple[Heuristic, ...] = ()
    """The user's. `solve` has run them once; a method with a tree runs them there too."""
    shortcuts: bool = True
    max_backtracks: int | None = None
    constraints: tuple[Conshdlr, ...] = ()

    @property
    def brancher_drives(self) -> bool:
        """Whether the user has a brancher other than the default, which is there to be used."""
        if self.brancher is None:
            return False
        return type(self.brancher) is not plugin_class("brancher", "pseudo-cost")

    @property
    def tree_alone(self) -> bool:
        """Whether no other search may go around the tree."""
        return self.brancher_drives or not self.shortcuts

    def run_heuristic(self, name: str, search: AnySearch) -> None:
        self.load(search, "heuristic", name).run(search)

    def load(self, search: AnySearch, kind: str, plugin: Any) -> Any:
        """A plug-in, given by name or as an object, ready for this solve."""
        loaded = resolve(kind, _BASES[kind], plugin)
        loaded._attach(self.scaling, search.deadline)
        return loaded


@dataclass(frozen=True)
class Method:
    """A whole algorithm. An exact one leaves the search closed, unless it is stopped."""

    summary: str
    run: Callable[[AnySearch, Options], None]
    exact: bool = True
    features: frozenset[Feature] = PLAIN
    """What it handles beyond the plain MKP. Anything else is refused by name."""
    branches_on: frozenset[str] = frozenset()
    """The values of `Brancher.branches_on` that it accepts."""
    takes_pricer: bool = False
    takes_max_backtracks: bool = False
    takes_workers: bool = False
    starts_greedily: bool = False
    """Whether it starts with the greedy where that cannot wait, so it needs none in reserve."""
    prefers_types: Callable[[Options], bool] = lambda _: False
    """Whether `run` wants the typed form even of an instance that could be listed."""
