"""The one place through which every step and search of a solve is run."""

from collections.abc import Callable, Set
from typing import TypedDict, TypeVar

from bpmkp.instance.features import Feature
from bpmkp.search.deadline import Deadline

T = TypeVar("T")


class Account(TypedDict):
    """What one component has taken and given. What it hands to another counts for that one."""

    seconds: float
    effort: float
    solutions: int
    """It improved the best solution so many times."""
    bounds: int
    """It improved the bound so many times."""


class Scheduler:
    """It decides whether a component may run, and keeps an account for each that does."""

    def __init__(self, deadline: Deadline, disabled: Set[str] = frozenset()) -> None:
        self._deadline, self.disabled = deadline, disabled
        self.accounts: dict[str, Account] = {}
        self.source: str | None = None
        """The component that made the last improvement has this name."""
        self._running: str | None = None
        self._since, self._effort_before = 0.0, 0.0

    def admits(self, name: str, listed: Set[Feature], present: Set[Feature]) -> bool:
        """Whether a component is switched on, and lists every feature that is present."""
        return present <= listed and name not in self.disabled

    def run(self, name: str, work: Callable[..., T], *arguments: object, **keywords: object) -> T:
        """Call a function on the account of this name."""
        if name not in self.accounts:
            self.accounts[name] = {"seconds": 0.0, "effort": 0.0, "solutions": 0, "bounds": 0}
        outer = self._switch_to(name)
        try:
            return work(*arguments, **keywords)
        finally:
            self._switch_to(outer)

    def credit(self, *, solution: bool) -> None:
        """Record that the running component has improved the solution, or else the bound."""
        if self._running is not None:
            self.source, account = self._running, self.accounts[self._running]
            account["solutions" if solution else "bounds"] += 1

    def _switch_to(self, name: str | None) -> str | None:
        """Settle the account of the component that was running, and return its name."""
        before, now, effort = self._running, self._deadline.elapsed, self._deadline.effort
        if before is not None:
            account = self.accounts[before]
            account["seconds"] += now - self._since
            account["effort"] += effort - self._effort_before
        self._running, self._since, self._effort_before = name, now, effort
        return before
