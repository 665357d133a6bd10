"""One solve, in its own process."""

import _thread
import math
import signal
import threading
import warnings
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from bpmkp.cli.wishes import arguments
from bpmkp.common.errors import InputError, RoundingWarning
from bpmkp.common.signals import SIGINT, handling, held
from bpmkp.questions import why_not
from bpmkp.search.changes import changes_between
from bpmkp.search.result import Progress, Result, Status, has_plan
from bpmkp.solve import solve
from bpmkp.web.job import Answer, Index, Job, Plan
from bpmkp.web.options import options_in_force, parsed
from bpmkp.web.plans import Judged, plan_key, plan_of, question_key
from bpmkp.web.reading import Reading, reading_of
from bpmkp.web.verdict import change_lines, difference
from bpmkp.web.words import figure

OUT_OF_MEMORY = "The search ran out of memory. Your data and your last plan are as they were."

_REPORT_SECONDS = 0.1


class Task(Struct, frozen=True):
    """A job to plan, or a question about its plan."""

    job: Job
    afresh: bool = False
    why_not: Index | None = None
    """The item to ask about, in place of planning."""


def work(task: Task, telling: Connection, leash: Connection) -> None:
    """Send progress and then the last news. Stop as on Ctrl-C once the leash's other end closes."""
    signal.signal(SIGINT, signal.default_int_handler)
    with handling(SIGINT) as handler, held(), suppress(BrokenPipeError):

        def stop_when_released() -> None:
            with suppress(EOFError, OSError):
                leash.recv()
            if not handler.received:
                _thread.interrupt_main()

        threading.Thread(target=stop_when_released, daemon=True).start()
        try:
            news = news_of(task, _Reporter(telling, task.job.command == "pack"))
        except InputError as error:
            news = {"error": reading_of(task.job).wording.sentence(str(error))}
        except MemoryError:
            news = {"error": OUT_OF_MEMORY}
        telling.send(news)


class _Reporter:
    """Passes a solve's progress on, a few times a second."""

    def __init__(self, telling: Connection, as_cost: bool) -> None:
        self.telling, self.as_cost, self.due = telling, as_cost, _REPORT_SECONDS

    def __call__(self, state: Progress) -> None:
        if state.seconds >= self.due:
            self.due = state.seconds + _REPORT_SECONDS
            best, bound = map(self._shown, (state.objective, state.bound))
            shown = {"state": "running", "seconds": state.seconds, "best": best, "bound": bound}
            self.telling.send({"progress": shown})

    def _shown(self, value: float | None) -> str | None:
        if value is None or not math.isfinite(value):
            return None
        return figure(max(0, -value) if self.as_cost else value)


def news_of(task: Task, progress: _Reporter | None) -> dict[str, Any]:
    """The job with its new plan, or the reply to the question."""
    job = task.job
    reading = reading_of(job)
    judged = None if task.afresh else Judged.of(job, reading)
    earlier = judged.plan if judged else None
    keywords = _keywords(job, reading, earlier) | {"progress": progress}
    if task.why_not is None:
        return {"job": _solved(job, reading, earlier, keywords)}
    if judged is None:
        raise InputError("there is no plan to ask about")
    return {"reply": _reply(judged, task.why_not, why_not(judged.result, task.why_not, **keywords))}


def _keywords(job: Job, reading: Reading, earlier: Plan | None) -> dict[str, Any]:
    """Those that the command would give, with the job's plan in place of a plan's file."""
    options = parsed(replace(job, options=options_in_force(job, has_earlier=earlier is not None)))
    keywords = arguments(options, reading.instance, reading.read())
    keywords["time_limit"] = options.time_limit
    if earlier:
        keywords["previous"] = {"knapsacks": earlier.knapsacks, "types": earlier.types}
        keywords |= {"pinned": earlier.pinned, "frozen": earlier.frozen}
    return keywords


def _solved(job: Job, reading: Reading, earlier: Plan | None, keywords: dict[str, Any]) -> Job:
    """The job with its new plan. If none is found, it keeps the one that it had."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RoundingWarning)
        result = solve(reading.instance, **keywords)
    plan = plan_of(job, reading, result, earlier) if has_plan(result) else None
    answer = Answer(
        question=question_key(job),
        plan=plan_key(plan) if plan else "",
        previous=earlier or (result._earlier and plan_of(job, reading, result._earlier)),
        status=result.status,
        move_costs=float(result._move_costs),
        reason=result.reason or "",
        clash=result.clash or [],
        warnings=[str(each.message) for each in caught if each.category is RoundingWarning],
        **{name: getattr(result, name) for name in Answer.OF_THE_RESULT},
    )
    return replace(job, plan=plan or job.plan, answer=answer)


def _reply(judged: Judged, item: int, result: Result) -> dict[str, Any]:
    """The type `Reply` of types.d.ts. In the plan that it offers, the item is pinned."""
    job, reading, before = judged.job, judged.reading, judged.plan
    name = f"“{reading.item_labels[item]}”"
    if not has_plan(result) or item in result.missing:
        if result.status == Status.INFEASIBLE or result.missing_proven:
            reason = result.reason or "other items that must go would be left out in its place"
            lines = [reading.wording.sentence(reason)]
            return {"headline": f"{name} cannot go", "lines": lines, "changes": [], "job": None}
        lines = ["That does not mean that there is none. Allow more time, and ask again."]
        return {
            "headline": f"No plan with {name} was found",
            "lines": lines,
            "changes": [],
            "job": None,
        }
    plan = plan_of(job, reading, result, replace(before, pinned=sorted({*before.pinned, item})))
    gain = Judged(job, reading, plan).value - judged.value
    best = (
        "The best plan with it"
        if result.status == Status.OPTIMAL
        else "The best plan with it that was found in time"
    )
    changes = changes_between(before.knapsacks, plan.knapsacks)
    dropped = [reading.item_labels[each.item] for each in changes if each.target is None]
    way = ", ".join(dict.fromkeys(dropped)) or "Nothing"
    return {
        "headline": f"{name} can go" + ", at a price" * (gain < 0),
        "lines": [f"{best} {difference(reading, gain)} yours.", f"{way} would have to give way."],
        "changes": change_lines(reading, before, plan),
        "job": replace(job, plan=plan),
    }
