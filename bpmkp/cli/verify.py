"""Check a solution, from this solver, another, or edited by hand."""

import argparse
from fractions import Fraction

from bpmkp.cli import inputs
from bpmkp.cli.console import Exit, say
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.plan import printable
from bpmkp.formats.plans.solution_in import read_solution
from bpmkp.formats.source import Source
from bpmkp.model.errors import InputError, InvalidSolution
from bpmkp.model.verify import exact_objective

_FLOAT_ERROR = Fraction(1, 10**12)  # relative; another solver adds decimals up in floats
_EPILOG = """\
solutions:
  JSON            {"knapsacks": [[0, 2], [3]]}: the items in each knapsack, numbered from 0.
                  An "objective" is checked too
  CSV, TSV, xlsx  as `solve --output` writes them: the columns knapsack and item (numbers or
                  names), and if you like copies. A row without a knapsack is left out

It checks that the rules hold, not that the solution is the best. The exit status is 0 if they
do, and 1 if not.

example:
  bpmkp verify parcels.csv plan.xlsx --knapsacks trucks.csv
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s INSTANCE SOLUTION [options]", _EPILOG
    parser.add_argument("instance", metavar="INSTANCE", help=inputs.FILE_HELP)
    parser.add_argument("solution", metavar="SOLUTION", help="see below")
    inputs.declare(parser)


def run(options: argparse.Namespace) -> Exit:
    choices = inputs.choices_from(options, [options.instance])
    if options.solution == "-" and "-" in (options.instance, options.knapsacks):
        raise InputError(inputs.READ_TWICE)
    document = inputs.open_document(Source.load(options.instance, choices.encoding), choices)
    source = Source.load(options.solution, choices.encoding)
    try:
        solution = read_solution(source, document.instance)
        objective = exact_objective(document.instance, solution.knapsacks)
        _check_claim(solution.objective, objective)
    except InvalidSolution as error:
        say(f"invalid: {printable(str(error))}")
        return Exit.NO_ANSWER
    say(f"valid: value {numeral(objective)}")
    return Exit.ANSWER


def _check_claim(claimed: Fraction | None, objective: Fraction) -> None:
    if claimed is None or claimed == objective:
        return
    both_whole = claimed.denominator == objective.denominator == 1
    if both_whole or abs(claimed - objective) > _FLOAT_ERROR * abs(objective):
        raise InvalidSolution(
            f"the objective is given as {numeral(claimed)}, "
            f"but the packing is worth {numeral(objective)}"
        )
