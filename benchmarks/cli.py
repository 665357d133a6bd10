"""The command line of the harness."""

import argparse
import sys
from collections.abc import Sequence

import bpmkp

from .commands import ablate, certify, export, limits, mutate, report, reproduce, run, stress

# Each module has `add_arguments(parser)` and `main(arguments)`, and its docstring is its help.
COMMANDS = {
    "run": run,
    "report": report,
    "ablate": ablate,
    "export": export,
    "stress": stress,
    "limits": limits,
    "certify": certify,
    "mutate": mutate,
    "reproduce": reproduce,
}


def main(argv: Sequence[str] | None = None, name: str = "python -m benchmarks") -> int:
    """0 if all is well, 1 if a check failed, 2 for bad input and 130 after Ctrl-C."""
    parser = argparse.ArgumentParser(name, description="Measure and check bpmkp.")
    commands = parser.add_subparsers(dest="command", required=True)
    for command, module in COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.add_arguments(commands.add_parser(command, help=summary, description=summary))
    arguments = parser.parse_args(argv)
    try:
        return COMMANDS[arguments.command].main(arguments)
    except (bpmkp.InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
