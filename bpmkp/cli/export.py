"""Write the compact model for another solver, as MPS or LP."""

import argparse
import warnings

from bpmkp.cli import inputs
from bpmkp.cli.console import Exit, warn
from bpmkp.common.errors import InputError
from bpmkp.formats.source import Source
from bpmkp.formats.target import Target
from bpmkp.instance.packed import as_packed
from bpmkp.research.export import FORMATS, write_model

_EPILOG = """\
The model is a maximisation with the same optimum. x_J_K_N counts the copies of item J in the Nth
knapsack of type K, and y_K_N is 1 if that knapsack is open.

examples:
  bpmkp export parcels.csv --knapsacks trucks.csv --output model.mps
  bpmkp export pieces.csv --capacities 6000 --pack --output model.lp
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s FILE --output MODEL [options]", _EPILOG
    add = parser.add_argument
    add("instance", metavar="FILE", help=inputs.FILE_HELP)
    add("--output", dest="model", metavar="MODEL", help="a .mps or .lp file")
    add("--pack", action="store_true", help="as `pack` sees it; the optimum is the cost negated")
    add("--unlimited", action="store_true", help="with --pack: any number of each knapsack")
    inputs.declare(parser)


def run(options: argparse.Namespace) -> Exit:
    if options.model is None:
        raise InputError("say where the model goes, as in --output model.mps")
    if options.unlimited and not options.pack:
        raise InputError("--unlimited is for the model of `pack`; add --pack")
    target = Target(options.model, FORMATS, filter(None, [options.instance, options.knapsacks]))
    choices = inputs.choices_from(options, [options.instance], pack=options.pack)
    source = Source.load(options.instance, choices.encoding)
    instance = inputs.open_document(source, choices).instance
    if options.pack:
        instance = as_packed(instance, unlimited=options.unlimited)
    with warnings.catch_warnings(record=True) as caught:
        write_model(instance, target)
    for each in caught:
        warn(str(each.message))
    return Exit.ANSWER
