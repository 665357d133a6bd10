"""One solve, here or in another process."""

import warnings
from dataclasses import dataclass
from typing import Any

from bpmkp.cli.progress import Log, StatusLine
from bpmkp.common.errors import CertificateWarning, InputError, RoundingWarning
from bpmkp.instance.instance import Instance
from bpmkp.search.result import Result
from bpmkp.solve import solve


@dataclass(frozen=True)
class Job:
    """An instance, the keywords of `solve`, and where progress is shown."""

    instance: Instance
    arguments: dict[str, Any]
    display: Log | StatusLine | None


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
            result = solve(job.instance, progress=job.display, **job.arguments)
        except InputError as error:
            return error
        finally:
            if job.display:
                job.display.close()
    remarks = [str(each.message) for each in caught if each.category is not CertificateWarning]
    unwritten = [str(each.message) for each in caught if each.category is CertificateWarning]
    return Solved(result, remarks, unwritten)
