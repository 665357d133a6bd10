from bpmkp.kernels.cover.partial_cover import PartialCover

class Cover(PartialCover):
    """An exact cover whose columns can be thinned out before a search."""

    def thin_out(self, steps: int) -> bool:
        """Scale for as long as that rules out columns, and say whether no cover exists."""
