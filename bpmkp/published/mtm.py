"""Martello and Toth's bound-and-bound algorithm (Knapsack Problems, §6.4.3)."""

from bpmkp.kernels.classical.enumeration import Mtm
from bpmkp.published.enumeration import explore
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search


def run(search: Search, options: Options) -> None:
    explore(Mtm, search, backtracks=options.max_backtracks)


METHOD = Method("Martello and Toth's bound-and-bound for the MKP", run, takes_max_backtracks=True)
