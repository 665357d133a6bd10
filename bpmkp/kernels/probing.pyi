from bpmkp.kernels.partial_cover import PartialCover

class Probing(PartialCover):
    def __init__(self, other: PartialCover) -> None:
        """It starts from the other's root."""

    def search(self, steps: int) -> tuple[bool, list[int] | None]:
        """As `Cover.search`."""
