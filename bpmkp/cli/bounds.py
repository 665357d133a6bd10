"""Print the values of the relaxations, without presolve."""

import argparse
import json
import math

from bpmkp.cli import inputs
from bpmkp.cli.console import Exit, complain, say
from bpmkp.common.errors import InputError
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import printable
from bpmkp.formats.source import Source
from bpmkp.methods.request import Request
from bpmkp.methods.upper_bounds import upper_bounds

_EPILOG = """\
No solution is worth more than any of these. Each is printed where it applies:
  linear      items may be divided
  surrogate   the knapsacks are pooled into one
  l1, l2      the LP over patterns, without and with the pooled knapsack
  lagrangian  Yamada and Takeoka's, for knapsacks with costs
  ub1, ub2    Aslan's, for knapsacks with cardinalities
  pooled      instead of these, with resources, matrices or rules between items

One that proves the instance infeasible is null in JSON, and the exit status is then 1.
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s FILE... [options]", _EPILOG
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help=inputs.FILE_HELP)
    add("--json", action="store_true", help="print a line of JSON for each file")
    add("--time-limit", metavar="S", type=float, help="leave out those not done in this time")
    inputs.declare(parser)


def run(options: argparse.Namespace) -> Exit:
    Request(options.time_limit)  # a bad limit is refused once, and before any work
    choices = inputs.choices_from(options, options.files)
    status = Exit.ANSWER
    for path in options.files:
        try:
            document = inputs.open_document(Source.load(path, choices.encoding), choices)
            bounds = upper_bounds(document.instance, options.time_limit)
        except InputError as error:
            complain(error)
            status = Exit.BAD_INPUT
            continue
        values = {name: None if value == -math.inf else value for name, value in bounds.items()}
        say(json.dumps({"instance": path, **values}) if options.json else _text(path, values))
        if not values or None in values.values():
            status = max(status, Exit.NO_ANSWER)
    return status


def _text(path: str, values: dict[str, float | None]) -> str:
    lines = [
        f"  {name:10}  {'infeasible' if value is None else numeral(value)}"
        for name, value in values.items()
    ]
    return "\n".join([printable(path), *(lines or ["  none was done in time"])])
