"""The part of the process that called `solve`, when workers join it on one instance.

It searches as it would alone, and it holds the result. At each tick of its deadline it hears what
the workers have found, checks it, and passes it on to all. It never waits for a worker, and never
gives up a part of the search to one. So it can lose any of them at any time.
"""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Self

from bpmkp.batch.assistant import Order, Run, assist
from bpmkp.batch.crew import Crew, LocalCrew
from bpmkp.batch.hub import Hub
from bpmkp.batch.news import CLOSED
from bpmkp.batch.run import require_dask
from bpmkp.batch.sending import own_parts, sendable
from bpmkp.common.signals import held
from bpmkp.instance.instance import Instance
from bpmkp.methods.request import Request
from bpmkp.search.deadline import Stopped
from bpmkp.search.search import AnySearch


class Caller:
    """The means to start workers, each of which calls `run`. Leaving a `with` block ends them.

    Raises:
        InputError: If a plug-in cannot be sent or the scheduler cannot be reached. This is found
            out at once, so that it does not depend on how hard the instance is.
    """

    def __init__(self, request: Request, run: Run) -> None:
        names = " or ".join(type(each).__name__ for each in own_parts(request))
        self._order = Order(0, "", run, b"", sendable(request), names)
        self._crew = _crew(request)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._crew.close()

    @contextmanager
    def helped(self, search: AnySearch, instance: Instance) -> Iterator[None]:
        """Meanwhile workers join the search, if it stays open for long enough."""
        deadline, report = search.deadline, search.deadline.on_tick
        hub = Hub(search, self._crew, lambda: self._start(instance))

        def tick() -> None:
            hub.exchange()
            if report:
                report()

        deadline.on_tick = tick
        try:
            yield
        except Stopped:
            if deadline.reason != CLOSED:
                hub.hear_last_words()
                raise
            deadline.reason = None
        finally:
            deadline.on_tick, search.team = report, None
            self._crew.close()
            hub.add_stats()

    def _start(self, instance: Instance) -> None:
        order = self._order._replace(version=version("bpmkp"), instance=pickle.dumps(instance))
        self._crew.start(lambda number: pickle.dumps((assist, order._replace(number=number))))


def _crew(request: Request) -> Crew:
    if request.scheduler is None:
        return LocalCrew(request.jobs)
    require_dask()
    from bpmkp.batch.cluster_crew import ClusterCrew

    with held(False):  # connecting can take long, and there is no plan to lose yet
        return ClusterCrew(request.scheduler, request.jobs)
