from typing import Any

from bpmkp.kernels.local.layout import Layout

class Chains:
    """The ejection chains of a `Trader`. Only other kernels can call them."""

    def __init__(self, layout: Layout, guide: Any) -> None: ...
