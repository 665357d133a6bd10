from bpmkp.kernels.partial_cover import PartialCover

class Cover(PartialCover):
    """A search for an exact cover that follows the fractional cover of greatest entropy."""

    def search(self, steps: int) -> tuple[bool, list[int] | None]:
        """Whether no cover exists, and the columns of one if found.

        A later call starts again from the root, with what was learned there.
        """

    def thin_out(self, steps: int) -> None:
        """Scale on at the root, for as long as that rules out columns."""

    def shares(self, count: int) -> list[float]:
        """The fractional cover's use of the first columns, those without an exact owner."""

    def dive(self, count: int) -> list[int]:
        """Instead of a search: so many likely columns, with those that they force."""
