"""List the methods, the installed plug-ins, and the steps and searches."""

import argparse

from bpmkp.cli.console import Exit, say
from bpmkp.formats.plans.labels import printable
from bpmkp.methods import NAMES, method_named
from bpmkp.methods.components import components
from bpmkp.tree.plugin import KINDS, installed, summary


def declare(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each line starts with the option of `bpmkp solve` that takes the name."


def run(options: argparse.Namespace) -> Exit:
    rows = [("method", name, method_named(name).summary) for name in NAMES]
    rows += [
        (kind, name, _summary(kind, name)) for kind in KINDS for name in sorted(installed(kind))
    ]
    rows += [("disable", name, text) for name, text in components().items()]
    widest = max(len(name) for _, name, _ in rows)
    say("\n".join(printable(f"{kind:10}  {name:{widest}}  {text}") for kind, name, text in rows))
    return Exit.ANSWER


def _summary(kind: str, name: str) -> str:
    try:
        return summary(kind, name)
    except (Exception, SystemExit) as error:  # another package's import can fail in any way
        return f"cannot be loaded: {type(error).__name__}: {error}"
