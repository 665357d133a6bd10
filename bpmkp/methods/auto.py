"""This project's best method, for any instance."""

from bpmkp.methods.method import Method, Options
from bpmkp.model.problem import EVERY_FEATURE
from bpmkp.model.search import Search


def run(search: Search, options: Options) -> None:
    """Only the trivial solution and bound that every search starts with."""


METHOD = Method("This project's best, for any instance", run, features=EVERY_FEATURE)
