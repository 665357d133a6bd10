from bpmkp.kernels.enumeration import KnapsackByKnapsack

class Mulknap(KnapsackByKnapsack):
    """The bound-and-bound enumeration of Pisinger, reconstructed."""
