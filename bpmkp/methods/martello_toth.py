"""Martello and Toth's branch-and-bound (1980), after MTHM and the IKRM reduction."""

from bpmkp.kernels.martello_toth import MartelloToth
from bpmkp.methods.enumeration import explore
from bpmkp.methods.method import Method, Options
from bpmkp.model.search import Search
from bpmkp.presolve.ikrm import reduce_by_ikrm


def run(search: Search, options: Options) -> None:
    if options.shortcuts:
        options.load(search, "heuristic", "mthm").run(search)
        search = reduce_by_ikrm(search)
    explore(MartelloToth, search)


METHOD = Method("Martello and Toth's Lagrangian branch-and-bound for the MKP", run)
