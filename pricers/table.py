"""All knapsacks see the same item values, so one dynamic-programming table prices them all.

A knapsack with a cardinality is priced from a second table, which has a layer for each count.
This is what the base class does for a problem without a rule.
"""

from bpmkp.tree.pricer import Pricer


class Table(Pricer):
    """Prices every knapsack from one table, within its capacity and its cardinality."""
