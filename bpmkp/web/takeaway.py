"""What is taken away from the page: the plan's files and sheets, the job, and its command."""

import io
import shlex
import zipfile
from collections.abc import Sequence
from typing import Any

import msgspec

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.notes import Option
from bpmkp.formats.plans.page import labels_html, sheets_html
from bpmkp.formats.plans.register import name_key
from bpmkp.formats.plans.solution_out import solution_bytes
from bpmkp.search.result import Result
from bpmkp.web.job import EXTENSION, File, Job, Plan, file_name, job_bytes
from bpmkp.web.options import options_in_force, parsed
from bpmkp.web.plans import Judged
from bpmkp.web.reading import Reading, reading_of

_EARLIER = "earlier-plan.json"
_TABLES = ("xlsx", "csv")


def download(job: Job, kind: str) -> tuple[str, bytes]:
    """The name and the content of a file."""
    stem, reading = file_name(job.title), reading_of(job)
    if kind == "job":
        return f"{stem}.{EXTENSION}", job_bytes(job)
    if kind == "zip":
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in _files(job, _earlier(Judged.of(job, reading))):
                archive.writestr(file.name, file.data)
        return f"{stem}-files.zip", content.getvalue()
    if kind not in _TABLES:
        raise unknown_name("download", kind, ("job", "zip", *_TABLES))
    result, items, money = _result(job, reading), reading.read().items, not parsed(job).no_money
    return f"{stem}-plan.{kind}", solution_bytes(kind, job.title, result, items, money=money)


def printed(job: Job, kind: str) -> str:
    """The sheets or the labels, as the command writes them."""
    reading, options = reading_of(job), parsed(job)
    result, items, show = _result(job, reading), reading.read().items, options.show or ()
    title = job.title.replace("/", "∕")  # which would be taken for a path
    if kind == "labels":
        return labels_html(result, title, items=items, show=show)
    money, each = not options.no_money, options.page_each
    return sheets_html(result, title, items=items, show=show, money=money, page_each=each)


def _result(job: Job, reading: Reading) -> Result:
    reading.read()
    if (judged := Judged.of(job, reading)) is None:
        raise InputError("There is no plan yet. Make one first.")
    if judged.faults and not judged.result.missing:
        fault = reading.wording(judged.faults[0], reading.place_titles(judged.plan.types))
        raise InputError(f"This plan breaks a rule: {fault}. Mend that, or plan again.")
    return judged.result


def command_view(job: Job, judged: Judged | None) -> dict[str, Any]:
    """The fields `command` and `needs_files` of the type `View` of types.d.ts."""
    earlier = _earlier(judged)
    options = [Option(*each) for each in options_in_force(job, has_earlier=earlier is not None)]
    options[:0] = [Option("knapsacks", job.knapsacks.name)] if job.knapsacks else []
    if judged and earlier:
        instance = judged.reading.instance
        places = instance.knapsack_names if instance.counts is None else None
        options.append(Option("from", _EARLIER))
        options += [Option("pin", each) for each in _handles(instance.item_names, earlier.pinned)]
        options += [Option("freeze", each) for each in _handles(places, earlier.frozen)]
    options += [Option("output", "plan.xlsx"), Option("output", "plan.html")]
    files = [shlex.quote(job.items.name)] if job.items else []
    return {
        "command": " ".join(["bpmkp", job.command, *files, *map(str, options)]),
        "needs_files": any(each.is_typed or each.is_edited for each in _files(job, earlier)),
    }


def _earlier(judged: Judged | None) -> Plan | None:
    """The plan from which the last solve set out; or the present one, if that has changed since."""
    if judged is None:
        return None
    plan, before = judged.plan, judged.previous
    held = (before.pinned, before.frozen) if before else ([], [])
    return before if judged.is_as_solved and held == (plan.pinned, plan.frozen) else plan


def _files(job: Job, earlier: Plan | None) -> list[File]:
    files = [file for file in (job.items, job.knapsacks) if file]
    if earlier:
        content = msgspec.json.encode({"knapsacks": earlier.knapsacks, "types": earlier.types})
        files.append(File(_EARLIER, content, is_typed=True))
    return files


def _handles(names: Sequence[str] | None, positions: list[int]) -> list[str]:
    """Their names where those are plain, and otherwise their positions."""
    keys = list(map(name_key, names or ())) if positions else []
    return [
        names[at] if names and keys[at] and keys.count(keys[at]) == 1 else f"#{at}"
        for at in positions
    ]
