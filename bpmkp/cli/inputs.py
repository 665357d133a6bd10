"""The options that say how to read an instance, for every command that reads one."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal

from bpmkp.cli.console import warn
from bpmkp.formats.choices import COLUMNS, FORMATS, TOTALS, Choices
from bpmkp.formats.numerals import PLAIN, quoted
from bpmkp.formats.reading import Document, read_document
from bpmkp.formats.source import Source
from bpmkp.formats.tables.notation import MARKS
from bpmkp.model.errors import InputError

READ_TWICE = "standard input (-) can be read only once; save it to a file"
FILE_HELP = "a CSV, TSV, xlsx, JSON or text file; - reads standard input"
FORMATS_HELP = """\
files:
  CSV, TSV, xlsx  an item a row, under the headers weight and, if you like, name, profit (or
                  value), quantity and required (yes or no). Knapsacks come from --capacities,
                  --knapsacks or a second sheet, under the headers capacity and, if you like,
                  name, cost (paid if it is used) and cardinality (the most items)
  JSON            {"profits": [6, 5], "weights": [4, 3], "capacities": [5, 3]}, and if you like
                  costs, cardinalities, quantities, required, item_names and knapsack_names
  text            Dell'Amico's: m, n, m capacities, then n lines `weight profit`
                  Pisinger's: `n capacity`, then n lines `profit weight`
  benchmarks      with --format: bpp (BPPLIB), vbp (VPSolver), gap (OR-Library's assignment)
"""


def declare(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("knapsacks, in place of any in the file")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--capacities", metavar="A,B,...", type=_capacities, help="one for each")
    either.add_argument("--knapsacks", metavar="FILE", help="a table with a row for each")
    add = parser.add_argument_group("reading, where a file is unusual or ambiguous").add_argument
    add("--format", metavar="NAME", choices=FORMATS, help=", ".join(FORMATS))
    add(
        "--column",
        metavar="COLUMN=HEADER",
        dest="columns",
        action="append",
        type=_column,
        help=f"like weight=Masse, or profit= for none; repeat it for {', '.join(COLUMNS)}",
    )
    add("--sheet", metavar="NAME", dest="sheets", action="append", help="use it; may be repeated")
    add("--decimal", choices=MARKS, help="the decimal mark: with comma, 1,250 is 1.25")
    add("--totals", choices=TOTALS, help="what to do with rows that look like totals")
    add("--encoding", metavar="NAME", help="like cp1250, if a file is not UTF-8 or UTF-16")


def choices_from(
    options: argparse.Namespace, paths: Sequence[str], *, pack: bool = False
) -> Choices:
    """`paths` are the files that the command will read with them, for `pack` or not."""
    if list(paths).count("-") + len(paths) * (options.knapsacks == "-") > 1:
        raise InputError(READ_TWICE)
    given = {field.name: getattr(options, field.name, None) for field in fields(Choices)}
    given["pack"] = pack
    given["columns"] = dict(options.columns or ())
    return Choices(**given)


def open_document(source: Source, choices: Choices, *, quiet: bool = False) -> Document:
    try:
        document = read_document(source, choices)
    except MemoryError:
        raise source.error("there is not enough memory to read it") from None
    for note in () if quiet else document.notes:
        warn(note)
    return document


def _capacities(text: str) -> list[Decimal]:
    words = [word.strip() for word in text.rstrip(", ").split(",")]
    for word in words:
        if not PLAIN.fullmatch(word) or re.match("-|0[0-9]", word):
            raise argparse.ArgumentTypeError(
                f"{quoted(word)} is no capacity; write them like 1000,750.5, "
                "without thousands separators"
            )
    return list(map(Decimal, words))


def _column(text: str) -> tuple[str, str]:
    column, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it like weight=Masse, not {quoted(text)}")
    return column.strip().lower(), header.strip()
