from bpmkp.kernels.enumeration import Enumeration

class MartelloToth(Enumeration):
    """The enumeration of Martello and Toth, which branches on items that several knapsacks want."""
