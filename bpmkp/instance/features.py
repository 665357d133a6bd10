"""What a problem may have beyond the plain multiple knapsack problem."""

from enum import StrEnum


class Feature(StrEnum):
    """Something that a step must know of to be right. It runs only on those that it names.

    Copies, a modest number of equal knapsacks and one spacing reduce to the plain problem, so they
    are no features.
    """

    COSTS = "costs"
    CARDINALITIES = "cardinalities"
    REQUIRED = "required items"
    RULE = "a pricer's own rule"
    COUNTS = "counts this large"
    RESOURCES = "resources"
    ALLOWED = "allowed knapsacks"
    CONFLICTS = "conflicts"
    CATEGORIES = "categories"
    TOGETHER = "items that stay together"
    MATRICES = "a matrix of profits or weights"
    PENALTY = "a pricer's penalty"
    CUTS = "constraints"
    MIN_LOADS = "minimum loads"
    MIN_QUANTITIES = "minimum quantities"
    CLASSES = "classes"
    CONDITIONS = "conditions"

    @classmethod
    def named(cls, names: str) -> frozenset["Feature"]:
        """The members with these names, which are in any case and separated by spaces."""
        return frozenset(cls[name] for name in names.upper().split())


PLAIN: frozenset[Feature] = frozenset()
