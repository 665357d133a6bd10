from typing import Any

from bpmkp.kernels.layout import Layout

class Chains:
    """Only other kernels can call it."""

    def __init__(self, layout: Layout, guide: Any) -> None: ...
