"""The options that say how to read an instance, for every command that reads one."""

import argparse
import shlex
from collections.abc import Sequence
from functools import partial
from typing import Any

from bpmkp.cli.console import complain, warn
from bpmkp.common.errors import InputError
from bpmkp.formats.choices import COLUMNS, FORMATS, MARKS, OPTIONS, TOTALS, Choices
from bpmkp.formats.document import Document
from bpmkp.formats.notes import Option
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source

READ_TWICE = "standard input (-) can be read only once; save it to a file"
FILE_HELP = "a CSV, TSV, xlsx, ods, xls, JSON or text file; - reads standard input"
FORMATS_HELP = """\
files:
  CSV, workbooks  an item a row, under headers like name, weight (or length, duration, size),
                  profit (or value), quantity and required. Knapsacks come from --capacities,
                  --knapsacks or the same file, under headers like name, capacity, count, cost
                  (paid if it is used) and max items. A measure that both tables have, like
                  volume, is limited too, and units are converted. Min load, Min qty with
                  Max qty, and a kerf for each knapsack need no flag
  JSON            {"profits": [6, 5], "weights": [4, 3], "capacities": [5, 3]}, and if you like
                  costs, cardinalities, quantities, required, item_names, knapsack_names, counts,
                  resources, spacing, allowed, conflicts, categories, together, min_loads,
                  min_quantities, classes and conditions
  text            Dell'Amico's: m, n, m capacities, then n lines `weight profit`
                  Pisinger's: `n capacity`, then n lines `profit weight`
  benchmarks      with --format: bpp (BPPLIB), vbp (VPSolver), gap (OR-Library's assignment)
"""

_LONGEST_COMMAND = 300
_RULES = (
    ("--by", "each label is a material, also among knapsacks that have the column"),
    ("--together", "rows with the same label share a knapsack, or all stay out"),
    ("--conflicts", "rows with the same label never share a knapsack"),
    ("--spread", "as --conflicts, and the copies of a row stay apart too"),
    ("--categories", "rows with different labels never share a knapsack"),
    ("--allowed", "a cell names the knapsacks for its item; empty is all"),
    ("--needs", "an item with a yes goes only into a knapsack with a yes"),
    ("--requires", "a cell names the items that must be packed if this one is"),
)


def declare(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("knapsacks, in place of any in the file")
    add = group.add_mutually_exclusive_group().add_argument
    add("--capacities", metavar="A,B,...", help="like 1000,800 or 10x6m,2x8ft")
    add("--knapsacks", metavar="FILE", help="a table with a row for each")
    add = parser.add_argument_group("cutting").add_argument
    add("--spacing", "--kerf", metavar="X", help="lost between neighbours, like 3mm")
    add("--trim", metavar="X", help="lost once from each knapsack, for both ends together")
    add("--least-material", action="store_true", help="each knapsack costs its capacity")
    _declare_rules(parser.add_argument_group("rules, from a table's columns; each may be repeated"))
    add = parser.add_argument_group("reading, where a file is unusual or ambiguous").add_argument
    add("--format", metavar="NAME", choices=FORMATS, help=", ".join(FORMATS))
    roles = f"like weight=Paino, or profit= for none; repeat it for {', '.join(COLUMNS)}"
    add("--column", metavar="ROLE=HEADER", action="append", help=roles)
    add("--ignore", metavar="COLUMN", action="append", help="leave it unused, without a warning")
    add(
        "--accept", metavar="COLUMN", action="append", help="it is read rightly; warn of it no more"
    )
    add("--no-header", action="store_true", help="the first row is data; columns are 1, 2, ...")
    add("--sheet", metavar="NAME", action="append", help="use it; may be repeated")
    add("--decimal", choices=MARKS, help="the decimal mark: with comma, 1,250 is 1.25")
    add("--totals", choices=TOTALS, help="what to do with rows that look like totals")
    add("--encoding", metavar="NAME", help="like cp1250, if a file is not UTF-8 or UTF-16")
    add("--strict", action="store_true", help="refuse whatever would get a warning")
    add = parser.add_argument_group(
        "settings, in a TOML file whose keys are the options"
    ).add_argument
    add("--settings", metavar="FILE", help="read them; the command line wins")
    add("--save-settings", metavar="FILE", help="write those of this command")


def choices_from(
    options: argparse.Namespace, paths: Sequence[str], *, pack: bool = False
) -> Choices:
    """`paths` are the files that the command will read with them, for `pack` or not."""
    if list(paths).count("-") + len(paths) * (options.knapsacks == "-") > 1:
        raise InputError(READ_TWICE)
    if options.capacities is not None:
        from bpmkp.formats.options import check_capacities

        check_capacities(options.capacities)
    given: list[Option] = []
    for name in OPTIONS:
        value = getattr(options, name.replace("-", "_"))
        values = value if isinstance(value, list) else [] if value in (None, False) else [value]
        given += [Option(name, None if each is True else each) for each in values]
    command = shlex.join(getattr(options, "command_line", ()))
    command = command if len(command) <= _LONGEST_COMMAND else f"bpmkp {options.command} …"
    return Choices(pack=pack, command=command).with_options(given)


def open_document(source: Source, choices: Choices, *, quiet: bool = False) -> Document:
    try:
        document = read_document(source, choices)
    except MemoryError:
        raise source.error("there is not enough memory to read it") from None
    if not quiet:
        for line in (*document.accounts, *document.unused):
            complain(line)
        for note in document.notes:
            warn(note)
    return document


def _declare_rules(group: Any) -> None:
    add = partial(group.add_argument, action="append")
    limit = "a further limit; volume and its like need no flag"
    add("--resource", metavar="NAME=ITEM_COLUMN,KNAPSACK_COLUMN", help=limit)
    add("--only", metavar="COLUMN[=VALUE]", help="use only the items with a yes, or that value")
    for flag, meaning in _RULES:
        add(flag, metavar="COLUMN", help=meaning)
    add("--incompatible", metavar="COLUMN=A:B", help="no knapsack holds both labels")
    distinct = "at most N labels in a knapsack; N may be a header of the knapsacks"
    add("--max-distinct", metavar="COLUMN=N", help=distinct)
    cost = "paid for each label in a knapsack; X may be a header of the items"
    add("--setup-cost", metavar="COLUMN=X", help=cost)
    add("--setup-weight", metavar="COLUMN=X", help="the same, for capacity that is lost")
    add("--at-most", metavar="COLUMN=N", help="copies that are packed of each label")
    add("--at-least", metavar="COLUMN=N", help="the same, as a minimum")
    group.add_argument("--max-knapsacks", metavar="N", help="knapsacks that are used in all")
