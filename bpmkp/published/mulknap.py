"""A reconstruction of Pisinger's MULKNAP (1999)."""

from bpmkp.kernels.classical.enumeration import Mulknap
from bpmkp.published.enumeration import explore
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search

STEPS_PER_SECOND = 500_000_000  # roughly, on one core


def mulknap(search: Search, steps: int | None = None) -> None:
    """Close the search of a plain problem, or stop at the first node that ends beyond `steps`."""
    explore(Mulknap, search, steps)


def run(search: Search, options: Options) -> None:
    mulknap(search)


METHOD = Method("Pisinger's bound-and-bound for the MKP, reconstructed", run)
