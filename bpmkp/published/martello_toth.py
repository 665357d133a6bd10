"""Martello and Toth's branch-and-bound (1980), after MTHM and the IKRM reduction."""

from bpmkp.kernels.classical.enumeration import MartelloToth
from bpmkp.published.enumeration import after_ikrm, explore
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search


def run(search: Search, options: Options) -> None:
    explore(MartelloToth, after_ikrm(search, options))


METHOD = Method("Martello and Toth's Lagrangian branch-and-bound for the MKP", run)
