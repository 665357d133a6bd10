"""From the words of a command line to the command that runs, and to its exit status."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from bpmkp.cli.arguments import Arguments, actions_of
from bpmkp.cli.console import Exit, complain, log, prepare_output, say
from bpmkp.common.errors import InputError
from bpmkp.common.signals import SIGINT, SIGTERM, handling, heed, held

_COMMANDS = (
    "solve",
    "pack",
    "verify",
    "check",
    "bounds",
    "export",
    "generate",
    "bench",
    "methods",
    "serve",
)
_DESCRIPTION = """\
Choose items and pack them into knapsacks for the most profit, and prove that nothing is better.

  bpmkp solve parcels.csv --knapsacks trucks.csv --time-limit 30 --output plan.xlsx
  bpmkp pack pieces.csv --capacities 6000 --kerf 3
"""
_EPILOG = """\
`bpmkp COMMAND --help` says more. Items and knapsacks are numbered from 0, in the order given.

exit status:
  0    an answer, also when a limit stopped the search
  1    infeasible, no answer in time, or `verify` or `check` says no
  2    bad input or usage
  130  Ctrl-C, after printing the best so far
  143  SIGTERM, likewise
"""


def run_command(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    with handling(SIGINT, SIGTERM) as handler, _without_stray_tracebacks():
        try:
            status = _status(arguments)
            handler.is_holding = True
        except BaseException as error:
            # A library that is interrupted may raise another error in its place.
            if not handler.received and not isinstance(error, KeyboardInterrupt):
                raise
            complain("interrupted")
            status = Exit.INTERRUPTED
        return 128 + handler.received if handler.received else status


@contextmanager
def _without_stray_tracebacks() -> Iterator[None]:
    """Python prints an interrupt that hits a finaliser, and goes on. The handler remembers it."""
    hook = sys.unraisablehook
    sys.unraisablehook = lambda stray: stray.exc_type is KeyboardInterrupt or hook(stray)
    try:
        yield
    finally:
        sys.unraisablehook = hook


def _status(arguments: Sequence[str]) -> int:
    prepare_output()
    try:
        return _run(arguments)
    except InputError as error:
        complain(error)
    except MemoryError:
        complain("there is not enough memory for this input")
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    return Exit.BAD_INPUT


def _run(arguments: Sequence[str]) -> int:
    parser = _Parser(prog="bpmkp", description=_DESCRIPTION, epilog=_EPILOG)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    with held():  # a compiled library may print a traceback if its import is broken off
        modules = _modules(arguments)
    heed()
    if list(modules) == ["bench"]:
        return int(modules["bench"].run(arguments[1:]))
    for name, command in modules.items():
        summary = (command.__doc__ or "").partition("\n")[0]
        command.declare(commands.add_parser(name, help=summary, description=summary))
    command_line, own = [parser.prog, *arguments], None
    if arguments and arguments[0] in modules:
        usage = commands.choices[arguments[0]]
        arguments = [arguments[0], *Arguments(usage, arguments[1:]).with_settings(all_options)]
        own = Arguments(usage, arguments[1:])
    options, rest = parser.parse_known_args(arguments)
    for word in rest:  # argparse takes only the first run of files
        if "files" not in options or (word.startswith("-") and word != "-"):
            usage = commands.choices.get(options.command, parser)
            usage.error(f"unknown argument {word!r}")
        options.files.append(word)
    if options.command is None:
        log(parser.format_help().rstrip())
        return Exit.BAD_INPUT
    options.command_line = command_line
    if own and not getattr(options, "quiet", False):
        own.warn_of_repeats()
    if own and getattr(options, "save_settings", None):
        own.save(options.save_settings, options.files if "files" in options else [options.instance])
    return modules[options.command].run(options)


def all_options() -> set[str]:
    """The long options of the commands that read an instance."""
    names: set[str] = set()
    for name in ("solve", "pack", "verify", "bounds"):
        parser = _Parser()
        import_module(f"bpmkp.cli.{name}").declare(parser)
        names.update(actions_of(parser))
    return names


def _modules(arguments: Sequence[str]) -> dict[str, ModuleType]:
    """The module of the command that is named, or those of all if the help may list them."""
    names = [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS
    return {name: import_module(f"bpmkp.cli.{name}") for name in names}


class _Parser(argparse.ArgumentParser):
    """A parser whose errors are raised as one line, and which takes no abbreviations."""

    def __init__(self, **settings: Any) -> None:
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **settings)

    def print_help(self, file: object = None) -> None:
        say(self.format_help().rstrip())

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


class _Version(argparse.Action):
    """The option --version, which looks the version up only when it is given."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        say(f"bpmkp {version('bpmkp')}")
        parser.exit()
