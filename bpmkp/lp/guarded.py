"""A SCIP model that is quiet, obeys the deadline, and does not swallow exceptions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE, Eventhdlr, Model

from bpmkp.lp.interrupts import interruptible
from bpmkp.search.deadline import Deadline

T = TypeVar("T")

_LONGEST_LIMIT = 1e20  # SCIP's infinity
_LP_ERROR = "error in LP solver"


class GuardedModel(Model):
    """A SCIP model whose callbacks may raise.

    Left to itself, PySCIPOpt 6.3 prints an exception in a callback and aborts the solve with an
    error of SCIP's, so that the exception is lost. So every callback goes through `guarded`, and
    `optimize` raises what was caught.
    """

    deadline: Deadline
    error: BaseException | None = None

    def guarded(self, callback: Callable[[], T], fallback: T) -> T:
        """What the callback returns, or `fallback` once any callback has raised."""
        if self.error is None:
            try:
                self.deadline.check()
                return callback()
            except BaseException as error:
                self.error = error
        if self.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):
            self.interruptSolve()
        return fallback

    def optimize(self) -> None:
        """Solve. Raises `Stopped` if the deadline passes, and whatever a callback raised.

        If the LP solver fails for good, it returns with the status "unknown".
        """
        self.deadline.check()
        # SCIP's own limit reaches inside a long LP, where no callback runs.
        before = self.getSolvingTime() if self.getStage() == SCIP_STAGE.SOLVING else 0
        self.setParam("limits/time", min(before + self.deadline.remaining, _LONGEST_LIMIT))
        try:
            self._solve()
        except Exception as failure:  # PySCIPOpt has no class of its own for SCIP's errors
            if self.error is None and not self.deadline.reason and _LP_ERROR not in str(failure):
                raise
        if self.error is not None:
            error, self.error = self.error, None
            raise error
        if self.getStatus() == "timelimit":
            self.deadline.stop("time_limit")
        # What SCIP reports after a broken-off LP is never read.
        self.deadline.check()

    def _solve(self) -> None:
        if self.deadline.catches_interrupts:
            with interruptible(self):
                self.optimizeNogil()
        else:
            super().optimize()


class _Poll(Eventhdlr):
    """An event handler that checks the deadline.

    Python runs its signal handlers only inside a callback.
    """

    def eventinit(self) -> None:
        events = SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.NODEFOCUSED | SCIP_EVENTTYPE.PRESOLVEROUND
        self.model.catchEvent(events | SCIP_EVENTTYPE.ROWADDEDSEPA, self)

    def eventexec(self, event: Any) -> None:
        self.model.guarded(lambda: None, None)


@contextmanager
def guarded_model(deadline: Deadline, *, poll: bool = True) -> Iterator[GuardedModel]:
    """A new model, freed afterwards. One with callbacks of its own at each node need not poll."""
    model = GuardedModel()
    try:
        model.deadline = deadline
        model.hideOutput()
        model.setParam("misc/catchctrlc", False)
        if poll:
            model.includeEventhdlr(_Poll(), "poll", "checks the deadline")
        yield model
    finally:
        model.free()
