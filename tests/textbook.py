"""The worked examples of Martello and Toth's chapter 6 and of Aslan's thesis."""

import bpmkp
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search

EXAMPLE_6_1 = bpmkp.Instance([110, 150, 70, 80, 30, 5], [40, 60, 30, 40, 20, 5], [65, 85])
EXAMPLE_6_2 = bpmkp.Instance(
    [78, 35, 89, 36, 94, 75, 74, 79, 80, 16], [18, 9, 23, 20, 59, 61, 70, 75, 76, 30], [103, 156]
)
EXAMPLE_6_3 = bpmkp.Instance(
    [80, 20, 60, 40, 60, 60, 65, 25, 30], [40, 10, 40, 30, 50, 50, 55, 25, 40], [100, 150]
)
ASLAN_12_ITEMS = bpmkp.Instance(
    [50, 50, 64, 46, 50, 5, 50, 40, 70, 62, 16, 28],
    [56, 59, 80, 64, 75, 17, 25, 20, 35, 31, 12, 10],
    [190, 170],
    cardinalities=[4, 4],
)


def search_of(instance):
    return Search(Scaling.of(instance).problem, Deadline())
