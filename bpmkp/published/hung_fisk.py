"""Hung and Fisk's branch-and-bound (1978), after MTHM and the IKRM reduction."""

from bpmkp.kernels.classical.enumeration import HungFisk
from bpmkp.published.enumeration import after_ikrm, explore
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search


def run(search: Search, options: Options) -> None:
    explore(HungFisk, after_ikrm(search, options))


METHOD = Method("Hung and Fisk's branch-and-bound for the MKP, an item a level", run)
