"""The options that a job may have. The command line declares them, and its parser reads them."""

import argparse
import re
from functools import cache
from importlib import import_module
from typing import Any, NoReturn

from msgspec import Struct

from bpmkp.cli.arguments import actions_of
from bpmkp.common.errors import InputError
from bpmkp.formats.choices import OPTIONS
from bpmkp.web.job import Job
from bpmkp.web.limits import DEFAULT_SECONDS, MAX_SECONDS
from bpmkp.web.words import words

COMMANDS = ("solve", "pack")

_BLANK = re.compile(r"\{[\w-]+\}")


class Wish(Struct, frozen=True, kw_only=True):
    """An option as the page offers it. words.toml describes the fields."""

    option: str
    sentence: str
    value: str | None = None
    along: tuple[str, str] | None = None
    example: str = ""
    is_common: bool = False
    group: str
    is_repeated: bool
    commands: list[str]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


@cache
def parser_of(command: str) -> argparse.ArgumentParser:
    parser = _Parser(allow_abbrev=False)
    import_module(f"bpmkp.cli.{command}").declare(parser)
    return parser


@cache
def wishes() -> list[Wish]:
    """Those of words.toml that a command declares, and then any option of the reader without words.

    The browser can set no other option, and so none that names a file or a plug-in.
    """
    declared = {command: actions_of(parser_of(command)) for command in COMMANDS}
    entries: list[dict[str, Any]] = [
        {"group": group, **entry} for group, listed in words()["wishes"].items() for entry in listed
    ]
    worded = {"knapsacks", *(entry["option"] for entry in entries)}
    for name in (name for name in OPTIONS if name not in worded):
        action = declared["solve"][name]
        sentence = f"{action.help}{': {text}' * (action.nargs != 0)}".capitalize()
        entries.append({"group": "rule", "option": name, "sentence": sentence})
    found = []
    for entry in entries:
        if commands := [each for each in COMMANDS if entry["option"] in declared[each]]:
            action = declared[commands[0]][entry["option"]]
            blank = _BLANK.search(entry["sentence"])
            is_repeated = isinstance(action, argparse._AppendAction)
            fields = {"value": blank and blank[0], "is_repeated": is_repeated, **entry}
            found.append(Wish(commands=commands, **fields))
    return found


def given_options(job: Job) -> list[tuple[str, str | None]]:
    """The job's options, with the time limit that the page sets by default."""
    offered = {wish.option for wish in wishes()}
    for name in (name for name, _ in job.options if name not in offered):
        raise InputError(f"The page has no option {name[:40]!r}.")
    has_limit = any(name == "time-limit" for name, _ in job.options)
    return [*job.options, *([] if has_limit else [("time-limit", str(DEFAULT_SECONDS))])]


def options_in_force(job: Job, *, has_earlier: bool) -> list[tuple[str, str | None]]:
    """The page's own plan takes the place of --current, and without either, nothing can move."""
    options = given_options(job)
    if has_earlier:
        return [("ignore" if name == "current" else name, value) for name, value in options]
    has_current = any(name == "current" for name, _ in options)
    idle = {wish.option for wish in wishes() if wish.group == "again" and not has_current}
    return [each for each in options if each[0] not in idle]


def parsed(job: Job) -> argparse.Namespace:
    """The options as the command sees them. Its file is a stand-in, which is never opened."""
    flags = [f"--{name}" + ("" if v is None else f"={v}") for name, v in given_options(job)]
    options = parser_of(job.command).parse_args(["items", *flags])
    options.command = job.command
    if not 0 <= options.time_limit <= MAX_SECONDS:
        raise InputError(f"the page searches for at most {MAX_SECONDS:,} seconds")
    return options
