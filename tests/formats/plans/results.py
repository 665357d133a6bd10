"""Results with a known packing, for the tests of how plans are shown and stored."""

from bpmkp import Instance, Result, Status, verify
from bpmkp.instance.packed import as_packed

FLEET = Instance(
    [50, 30, 20, 5], [600, 300, 100, 10], [1000, 500, 100], [10, 4, 1],
    quantities=[2, 3, 1, 1], counts=[2, None, 0],
    resources={"volume": {"weights": [1, 2.5, 0.5, 99], "capacities": [10, 3, None]}},
    item_names=["Press", "Foam", "=Bolts", "Balloon"], knapsack_names=["Truck", "Van", "Bike"],
)  # fmt: skip
FLEET_PLAN = [[0, 1], [1, 2], [0, 1]], [0, 1, 0]

BARS = Instance(
    0, [2400, 1800, 950], [6000, 4000, 3000], quantities=[6, 1, 4], counts=[5, None, 2], spacing=3,
    item_names=["Rail", "Post", "Brace"], knapsack_names=["Bar 6m", "Bar 4m", "Bar 3m"],
)  # fmt: skip
BARS_PLAN = [[0, 0, 2], [1, 2], [0, 2, 0], [2, 0, 0]], [0, 1, 0, 0]


def result_of(instance, knapsacks, types=None, **fields):
    """A result with exactly this packing."""
    value = verify(instance, knapsacks, types)
    return Result(
        Status.OPTIMAL, value, value, knapsacks, 0.0, "auto", None, {}, instance, types, **fields
    )


def packing_of(instance, knapsacks, types=None):
    """As `pack` would give it."""
    return result_of(as_packed(instance), knapsacks, types, from_pack=True)
