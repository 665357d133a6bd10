from typing import Any

class Ledger:
    """The labels, minimums and rows of a `Layout`, which has one only under such rules."""

    def __init__(self, rules: Any, worth: float) -> None:
        """`rules` is a `PartRules`, and `worth` that of a typical copy."""
