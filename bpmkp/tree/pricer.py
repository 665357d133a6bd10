"""The base class of pricers."""

from bpmkp.tree.plugin import Plugin


class Pricer(Plugin):
    """Finds the most valuable pattern for a knapsack."""
