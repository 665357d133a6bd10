from bpmkp.kernels.enumeration import KnapsackByKnapsack

class Mtm(KnapsackByKnapsack):
    """The bound-and-bound enumeration of Martello and Toth."""
