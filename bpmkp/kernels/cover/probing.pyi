from bpmkp.kernels.cover.partial_cover import PartialCover

class Probing(PartialCover):
    """A search for an exact cover that probes each fractional column with an LP."""

    def __init__(self, other: PartialCover) -> None:
        """It starts from the other's root."""

    def search(self, steps: int) -> tuple[bool, list[int] | None]:
        """Whether no cover exists, and the columns of one if found."""
