from bpmkp.kernels.enumeration import Enumeration

class HungFisk(Enumeration):
    """The enumeration of Hung and Fisk, with an item at each level."""
