"""One solve, here or in another process."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

from bpmkp.cli.progress import Log, StatusLine
from bpmkp.common.errors import CertificateWarning, InputError, RoundingWarning
from bpmkp.instance.instance import Instance
from bpmkp.search.result import Result, has_plan
from bpmkp.solve import solve


@dataclass(frozen=True)
class Job:
    """An instance, the keywords of `solve`, and where progress is shown."""

    instance: Instance
    arguments: dict[str, Any]
    display: Log | StatusLine | None
    question: tuple[str, int] | None = None
    """This function is then asked of the result, about this item or knapsack."""


@dataclass(frozen=True)
class Solved:
    """A job's result, with the text of the warnings that it raised."""

    result: Result
    warnings: list[str]
    unwritten: list[str]
    """These warnings say that a file was not written, and so even --quiet shows them."""


def run_job(job: Job) -> Solved | InputError:
    """A refusal is returned, so that it crosses between processes as itself."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RoundingWarning)
        warnings.simplefilter("always", CertificateWarning)
        try:
            result = _answer(job)
        except InputError as error:
            return error
        finally:
            if job.display:
                job.display.close()
    remarks = [str(each.message) for each in caught if each.category is not CertificateWarning]
    unwritten = [str(each.message) for each in caught if each.category is CertificateWarning]
    return Solved(result, remarks, unwritten)


def _answer(job: Job) -> Result:
    """The result, or the answer to the question about it. The two share the limits."""
    arguments: dict[str, Any] = job.arguments | {"progress": job.display}
    if job.question is None:
        return solve(job.instance, **arguments)
    from bpmkp import questions

    halves: dict[str, Any] = {
        it: arguments[it] / 2 for it in ("time_limit", "effort_limit") if arguments[it]
    }
    first: dict[str, Any] = arguments | halves | {"certificate": None}
    result, (name, subject) = solve(job.instance, **first), job.question
    if result.stopped_by == "interrupt" or (name == "why_not" and not has_plan(result)):
        return result
    if arguments["time_limit"]:
        halves["time_limit"] = max(0, arguments["time_limit"] - result.seconds)
    arguments.pop("start", None)
    if has_plan(result) and arguments["max_moves"] is None and not arguments["move_cost"]:
        arguments.pop("previous", None)  # a limit or a cost would still count from that plan
    answer: Result = getattr(questions, name)(result, subject, **arguments | halves)
    return replace(answer, seconds=result.seconds + answer.seconds)
