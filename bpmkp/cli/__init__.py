"""The command line. Each command's module declares its arguments and runs it."""

import sys


def main(arguments: list[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        from bpmkp.cli.commands import run_command

        return run_command(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:  # it came before anything was loaded that could answer it
        return 130
