"""Hung and Fisk's branch-and-bound (1978), after MTHM and the IKRM reduction."""

from bpmkp.kernels.hung_fisk import HungFisk
from bpmkp.methods.enumeration import explore
from bpmkp.methods.method import Method, Options
from bpmkp.model.search import Search
from bpmkp.presolve.ikrm import reduce_by_ikrm


def run(search: Search, options: Options) -> None:
    if options.shortcuts:
        options.load(search, "heuristic", "mthm").run(search)
        search = reduce_by_ikrm(search)
    explore(HungFisk, search)


METHOD = Method("Hung and Fisk's branch-and-bound for the MKP, an item a level", run)
