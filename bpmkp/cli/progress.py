"""Time, best, bound, gap and nodes, on standard error."""

import sys
from typing import Any

from bpmkp.cli.console import log
from bpmkp.formats.numerals import numeral
from bpmkp.search.result import Progress

_DELAY_SECONDS = 0.5  # a solve that ends sooner shows no status line
_REFRESH_SECONDS = 0.1
_HEARTBEAT_SECONDS = 5.0


class StatusLine:
    """Progress on a terminal: one line that is redrawn, and wiped at the end."""

    def __init__(self, *, as_cost: bool = False) -> None:
        self.as_cost = as_cost
        self.bar: Any = None
        self.due = _DELAY_SECONDS

    def __call__(self, state: Progress) -> None:
        if state.seconds < self.due:
            return
        self.due = state.seconds + _REFRESH_SECONDS
        if self.bar is None:
            from tqdm import tqdm

            self.bar = tqdm(bar_format="{desc}", leave=False, file=sys.stderr)
        self.bar.set_description_str(f"{_describe(state, self.as_cost)}  (Ctrl-C stops)")

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


class Log:
    """Progress under --verbose: a line for each improvement, and now and then one without."""

    def __init__(self, prefix: str = "", *, as_cost: bool = False) -> None:
        self.prefix, self.as_cost = prefix, as_cost
        self.shown: Progress | None = None
        self.latest: Progress | None = None

    def __call__(self, state: Progress) -> None:
        self.latest, shown = state, self.shown
        if shown is None or state.objective != shown.objective:
            wait = 0.0
        else:
            wait = _HEARTBEAT_SECONDS if state.bound == shown.bound else _REFRESH_SECONDS
        if shown is None or state.seconds >= shown.seconds + wait:
            self._show(state)

    def close(self) -> None:
        if self.latest is not None and self.latest is not self.shown:
            self._show(self.latest)

    def _show(self, state: Progress) -> None:
        self.shown = state
        log(self.prefix + _describe(state, self.as_cost))


def _describe(state: Progress, as_cost: bool) -> str:
    title, sign = ("cost", -1) if as_cost else ("best", 1)
    best = "none" if state.objective is None else numeral(sign * state.objective)
    gap = "-" if state.gap is None else f"{100 * state.gap:.3g}%"
    figures = (
        f"{title} {best}  bound {numeral(sign * state.bound)}  gap {gap}  nodes {state.nodes:,}"
    )
    return f"{state.seconds:7.2f} s  {figures}"
