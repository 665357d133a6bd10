"""A job: the user's files, the options of the command line, and the plan so far.

The browser holds it, and sends it with each request. As JSON it is also the file that is saved.
"""

import hashlib
import re
from typing import Annotated, ClassVar, Literal

import msgspec
from msgspec import Meta, Struct

from bpmkp.common.errors import InputError
from bpmkp.formats.plans.labels import printable
from bpmkp.formats.source import Source
from bpmkp.search.result import Goal, Status
from bpmkp.web.limits import MAX_COPIES, MAX_UPLOAD_BYTES

EXTENSION = "bpmkp"
FORMAT_VERSION = 1
"""Raise it only for a change that an older release would misread."""

_UNFIT = re.compile(r'^[-. ]+|[<>:"|?*]')
_LONGEST_NAME = 100

Index = Annotated[int, Meta(ge=0, lt=2**31)]


class File(Struct):
    """A file's content. Its name is only ever shown, and is never opened on the server."""

    name: str
    data: bytes
    is_typed: bool = False
    """Whether it was typed or pasted, so that the user has no such file."""
    is_edited: bool = False

    def __post_init__(self) -> None:
        self.name = file_name(self.name)


class Plan(Struct, frozen=True):
    """A plan, in the numbering of the data for which it was made. It need not be valid."""

    knapsacks: Annotated[list[list[Index]], Meta(max_length=MAX_COPIES)]
    types: list[Index]
    data: str
    """The digest of those data. For any others, the plan is matched by the names."""
    item_names: list[str]
    knapsack_names: list[str]
    pinned: list[Index] = []
    frozen: list[Index] = []
    """Positions in `knapsacks`."""

    def __post_init__(self) -> None:
        items = [item for load in self.knapsacks for item in load]
        if (
            len(self.types) != len(self.knapsacks)
            or max([*items, *self.pinned], default=-1) >= len(self.item_names)
            or max(self.types, default=-1) >= len(self.knapsack_names)
            or max(self.frozen, default=-1) >= len(self.knapsacks)
        ):
            raise ValueError("the plan has an item or a knapsack that it does not list")


class Answer(Struct, frozen=True, kw_only=True):
    """What the last solve found and proved. `Result` describes most of the fields."""

    OF_THE_RESULT: ClassVar = (
        *("objective", "bound", "seconds", "stopped_by", "goals", "share", "share_proven"),
        *("moves", "moves_proven", "missing", "missing_proven"),
    )

    question: str
    """The digest of the data and the options. The answer holds for no others."""
    plan: str
    """The digest of the plan that it found, or empty if it found none."""
    previous: Plan | None
    """The plan from which it planned again."""
    status: Status
    objective: int | float | None
    bound: int | float | None
    seconds: float
    stopped_by: str | None
    goals: dict[str, Goal] = {}
    share: float | None = None
    share_proven: bool = False
    moves: int | None = None
    moves_proven: bool = False
    move_costs: float = 0.0
    missing: list[Index] = []
    missing_proven: bool = False
    reason: str = ""
    clash: list[Index] = []
    warnings: list[str] = []


class Job(Struct, frozen=True, kw_only=True):
    """All that is needed to show a page again."""

    format_version: int = FORMAT_VERSION
    title: str = "Plan"
    command: Literal["solve", "pack"] = "solve"
    options: list[tuple[str, str | None]] = []
    """Long options of the command, without their dashes. A switch has no value."""
    noun: str = ""
    """The user's word for a knapsack. If it is empty, the headers suggest one."""
    colour: str = ""
    """The column by which the items are coloured."""
    items: File | None = None
    knapsacks: File | None = None
    plan: Plan | None = None
    answer: Answer | None = None


class _Head(Struct):
    format_version: int


def job_bytes(job: Job) -> bytes:
    return msgspec.json.encode(job) + b"\n"


def is_job(file: File) -> bool:
    """Whether a file is meant to be a job, even if it was renamed or is damaged."""
    has_keys = file.data.startswith(b'{"format_version":') and b',"title":' in file.data[:50]
    return has_keys or file.name.lower().endswith(f".{EXTENSION}")


def read_job(content: bytes, name: str) -> Job:
    text = Source(name, content).text  # an editor may have saved it in another encoding
    try:
        version = msgspec.json.decode(text, type=_Head).format_version
        if version not in range(1, FORMAT_VERSION + 1):
            raise InputError(f"{name} has the format version {version}; upgrade bpmkp to open it.")
        return msgspec.json.decode(text, type=Job)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or is no saved job: {error}.") from None


def check_size(file: File) -> None:
    if len(file.data) > MAX_UPLOAD_BYTES:
        raise InputError(
            f"{file.name} is larger than the page's limit of {MAX_UPLOAD_BYTES >> 20} MiB. "
            "The command line takes larger files."
        )


def file_name(text: str) -> str:
    """A name without a folder, which is safe in an archive and is no option in a command."""
    name = re.split(r"[/\\]", printable(text))[-1][-_LONGEST_NAME:]
    return _UNFIT.sub("", name).lstrip("-. ").rstrip() or "table"


def digest(*parts: object) -> str:
    return hashlib.sha256(msgspec.json.encode(parts)).hexdigest()[:24]
