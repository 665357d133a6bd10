"""The solves of one server, each in a process of its own, with limits on time and memory."""

import asyncio
import multiprocessing
import os
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

from bpmkp.common.errors import InputError
from bpmkp.web.limits import Limits
from bpmkp.web.options import parsed
from bpmkp.web.worker import OUT_OF_MEMORY, Task, work

News = dict[str, Any]
"""Either `progress`, or last of all an `error`, a `job` or a `reply`."""

_POLL_SECONDS = 0.02
_KEPT = "Your data and your last plan are as they were."


class Run:
    """One solve, from its wait to its last news."""

    def __init__(self) -> None:
        self.news: asyncio.Queue[News] = asyncio.Queue()
        self.stopped_at: float | None = None
        self.ended = asyncio.Event()

    def stop(self) -> None:
        """Have it end with the best plan so far."""
        self.stopped_at = self.stopped_at or time.monotonic()


class Runs:
    """A tab has one solve at a time. A few run at once, and a few more may wait."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._runs: dict[str, Run] = {}
        self._running: set[Run] = set()
        self._tasks: set[asyncio.Task[None]] = set()
        self._context: Any = multiprocessing.get_context("spawn")
        # Or else a new process would import a folder `bpmkp` that lies in the working folder.
        os.environ["PYTHONSAFEPATH"] = "1"
        if "forkserver" in multiprocessing.get_all_start_methods():
            # Each solve is then a copy of a process that has imported the solver already.
            from multiprocessing import forkserver

            self._context = multiprocessing.get_context("forkserver")
            self._context.set_forkserver_preload(["bpmkp.web.warm"])
            forkserver.ensure_running()

    async def start(self, tab: str, task: Task, keep: Callable[[News], None]) -> Run:
        """`keep` is given the last news, even if the tab has closed by then."""
        await self.end(tab)
        if tab in self._runs or len(self._runs) >= self.limits.running + self.limits.waiting:
            raise InputError(
                f"{len(self._runs)} searches are running or waiting in other tabs, which is the "
                "limit. Stop one of them, or try again when one has ended."
            )
        run = self._runs[tab] = Run()
        self._tasks.add(watching := asyncio.create_task(self._follow(tab, run, task, keep)))
        watching.add_done_callback(self._tasks.discard)
        return run

    def stop(self, tab: str) -> None:
        if tab in self._runs:
            self._runs[tab].stop()

    async def end(self, tab: str) -> None:
        """Stop the tab's solve, if it has one, and wait until its plan is kept."""
        if run := self._runs.get(tab):
            run.stop()
            await run.ended.wait()

    def stop_all(self) -> None:
        for run in self._runs.values():
            run.stop()

    async def end_all(self) -> None:
        self.stop_all()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _follow(self, tab: str, run: Run, task: Task, keep: Callable[[News], None]) -> None:
        news: News = {"error": f"The search could not be started. {_KEPT} Try again."}
        try:
            if not self._is_next(run):
                run.news.put_nowait({"progress": {"state": "waiting", "seconds": 0}})
            while not self._is_next(run) and not run.stopped_at:
                await asyncio.sleep(_POLL_SECONDS)
            if self._is_next(run):
                self._running.add(run)
                news = await self._solved(run, task)
                keep(news)
            else:
                news = {"error": f"The search was stopped before it began. {_KEPT}"}
        finally:
            self._running.discard(run)
            del self._runs[tab]
            run.news.put_nowait(news)
            run.ended.set()

    def _is_next(self, run: Run) -> bool:
        first = next(each for each in self._runs.values() if each not in self._running)
        return first is run and len(self._running) < self.limits.running

    async def _solved(self, run: Run, task: Task) -> News:
        hearing, telling = self._context.Pipe(duplex=False)
        leash, holding = self._context.Pipe(duplex=False)
        process = self._context.Process(target=work, args=(task, telling, leash), daemon=True)
        with hearing, holding:
            with telling, leash:
                await asyncio.to_thread(process.start)
            try:
                return await self._watch(run, task, process.pid, hearing, holding)
            except (EOFError, OSError, psutil.Error):
                return {"error": f"The search crashed. {_KEPT} Try again, or change a rule."}
            finally:
                process.kill()
                await asyncio.to_thread(process.join)

    async def _watch(
        self, run: Run, task: Task, pid: int, hearing: Connection, holding: Connection
    ) -> News:
        """Pass its progress on until its last news. Closing `holding` tells it to stop."""
        due = time.monotonic() + parsed(task.job).time_limit
        while True:
            while hearing.poll():
                if "progress" not in (news := hearing.recv()):
                    return dict(news)
                run.news.put_nowait(news)
            if run.stopped_at:
                holding.close()
            if time.monotonic() > min(due, run.stopped_at or due) + self.limits.grace_seconds:
                return {"error": f"The search did not stop in time, and was ended. {_KEPT}"}
            with suppress(psutil.NoSuchProcess):  # its last news, or their lack, come next
                if psutil.Process(pid).memory_info().rss > self.limits.memory_bytes:
                    limit = f"It may use {self.limits.memory_bytes >> 20:,} MiB"
                    return {
                        "error": f"{OUT_OF_MEMORY} {limit}, and “bpmkp serve --memory” allows more."
                    }
            await asyncio.sleep(_POLL_SECONDS)
