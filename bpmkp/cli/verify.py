"""Check a solution, from this solver, another, or edited by hand."""

import argparse
from fractions import Fraction

from bpmkp.cli import inputs, outputs
from bpmkp.cli.console import Exit, say, warn
from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.formats.document import Document
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import counted, printable
from bpmkp.formats.plans.solution_in import Solution, read_solution
from bpmkp.formats.source import Source
from bpmkp.instance.instance import Instance, exact
from bpmkp.instance.origin import origin_of
from bpmkp.instance.packed import as_packed
from bpmkp.instance.verify import checked_objective, contents_of, faults_of
from bpmkp.search.outcome import result_of

_FLOAT_ERROR = Fraction(1, 10**12)  # relative; another solver adds decimals up in floats
_EPILOG = """\
solutions:
  JSON            {"knapsacks": [[0, 2], [3]]}: the items in each knapsack, numbered from 0.
                  With counts, "types" has the type of each. An "objective" and a "cost" are
                  checked too
  CSV, TSV, xlsx  as --output writes them: the columns knapsack and item (numbers or names), or
                  the input's own headers for their names; with counts a column type; and if you
                  like copies. A row without a knapsack is left out

It lists every rule that is broken, and does not check that the solution is the best. The exit
status is 0 if all rules hold, and 1 if not.

examples:
  bpmkp verify parcels.csv plan.xlsx --knapsacks trucks.csv --output plan.html
  bpmkp verify pieces.csv plan.csv --capacities 6000 --pack
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s INSTANCE SOLUTION [options]", _EPILOG
    parser.add_argument("instance", metavar="INSTANCE", help=inputs.FILE_HELP)
    parser.add_argument("solution", metavar="SOLUTION", help="see below")
    declare_reading(parser)


def declare_reading(parser: argparse.ArgumentParser) -> None:
    """The options of a command that judges another file against an instance."""
    add = parser.add_argument_group("a plan that packs everything").add_argument
    add("--pack", action="store_true", help="see the instance as `pack` does, and print the cost")
    add("--unlimited", action="store_true", help="with --pack: any number of each knapsack")
    group = parser.add_argument_group("printing a valid plan")
    outputs.declare(group, group)
    # Settings that a solve shares name the very files that it wrote.
    parser.set_defaults(not_from_settings=("output", "plot", "labels"))
    inputs.declare(parser)


def read_instance(options: argparse.Namespace, other: str) -> tuple[Document, Instance]:
    """The instance as those options see it. `other` is the path of the file to judge."""
    if options.unlimited and not options.pack:
        raise InputError("--unlimited is for a plan from `pack`; add --pack")
    choices = inputs.choices_from(options, [options.instance], pack=options.pack)
    if other == "-" and "-" in (options.instance, options.knapsacks):
        raise InputError(inputs.READ_TWICE)
    document = inputs.open_document(Source.load(options.instance, choices.encoding), choices)
    instance = document.instance
    if options.pack:
        instance = as_packed(instance, unlimited=options.unlimited)
    return document, instance


def run(options: argparse.Namespace) -> Exit:
    files = outputs.Outputs(options, [options.instance, options.solution, options.knapsacks])
    document, instance = read_instance(options, options.solution)
    files.check(document)
    source, solution = Source.load(options.solution, options.encoding), None
    try:
        solution = read_solution(source, instance, origin_of(instance).headers)
        faults = faults_of(instance, solution.knapsacks, solution.types)
        figures = "" if faults else _checked_figures(instance, solution, pack=options.pack)
    except InvalidSolution as error:
        faults = [str(error)]
    if solution is None or faults:
        if solution is not None and _looks_packed(instance, solution) and not options.pack:
            faults[-1] += "; for a plan from `pack`, add --pack"
        say("\n".join(f"invalid: {printable(fault)}" for fault in faults))
        for _, target in files.targets:
            warn(f"{target.name} was not written, since the plan is invalid")
        return Exit.NO_ANSWER
    say(f"valid: {figures}")
    if files.targets:
        files.write(
            options.instance, result_of(instance, solution.knapsacks, solution.types), document
        )
    return Exit.ANSWER


def _checked_figures(instance: Instance, solution: Solution, *, pack: bool) -> str:
    """The value or the cost of a solution that keeps the rules and makes no false claim."""
    contents = contents_of(instance, solution.knapsacks, solution.types)
    objective, costs = checked_objective(instance, contents), exact(instance, "costs")
    cost = sum((costs[each.type] * each.times for each in contents), Fraction(0))
    penalty, moves = solution.penalty or Fraction(0), solution.move_costs or Fraction(0)
    _check_claim("cost", solution.cost, cost, f"the knapsacks cost {numeral(cost)}")
    worth = f"the packing is worth {numeral(objective - penalty - moves)}"
    _check_claim("objective", solution.objective, objective - penalty - moves, worth)
    used = counted(sum(each.times for each in contents), "knapsack")
    figures = f"cost {numeral(cost)} with {used}" if pack else f"value {numeral(objective)}"
    unchecked = f", apart from a pricer's penalty of {numeral(penalty)}, which was not checked"
    figures += f", before {numeral(moves)} for the moves" if moves else ""
    return figures + (unchecked if penalty else "")


def _check_claim(what: str, claimed: Fraction | None, actual: Fraction, truth: str) -> None:
    if claimed is None or claimed == actual:
        return
    both_whole = claimed.denominator == actual.denominator == 1
    if both_whole or abs(claimed - actual) > _FLOAT_ERROR * abs(actual):
        raise InvalidSolution(f"the {what} is given as {numeral(claimed)}, but {truth}")


def _looks_packed(instance: Instance, solution: Solution) -> bool:
    """Whether it earns nothing but its cost, or has types where the instance has none."""
    if solution.cost and solution.objective == -solution.cost:
        return True
    listed = list(range(instance.num_knapsacks))
    return instance.counts is None and solution.types not in (None, listed)
