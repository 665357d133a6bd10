"""The options that say how to read an instance, for every command that reads one."""

import argparse
import re
import shlex
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from bpmkp.cli.console import complain, warn
from bpmkp.common.errors import InputError
from bpmkp.formats.choices import COLUMNS, FORMATS, TOTALS, Choices
from bpmkp.formats.numerals import quoted
from bpmkp.formats.reading import Document, read_document
from bpmkp.formats.source import Source
from bpmkp.formats.tables.terms import MARKS

READ_TWICE = "standard input (-) can be read only once; save it to a file"
FILE_HELP = "a CSV, TSV, xlsx, ods, xls, JSON or text file; - reads standard input"
FORMATS_HELP = """\
files:
  CSV, workbooks  an item a row, under headers like name, weight (or length, duration, size),
                  profit (or value), quantity and required. Knapsacks come from --capacities,
                  --knapsacks or the same file, under headers like name, capacity, count, cost
                  (paid if it is used) and max items. A measure that both tables have, like
                  volume, is limited too, and units are converted
  JSON            {"profits": [6, 5], "weights": [4, 3], "capacities": [5, 3]}, and if you like
                  costs, cardinalities, quantities, required, item_names, knapsack_names, counts,
                  resources, spacing, allowed, conflicts, categories and together
  text            Dell'Amico's: m, n, m capacities, then n lines `weight profit`
                  Pisinger's: `n capacity`, then n lines `profit weight`
  benchmarks      with --format: bpp (BPPLIB), vbp (VPSolver), gap (OR-Library's assignment)
"""

_OUTER_COMMA = re.compile(r",(?![^(\[]*[)\]])")
_LONGEST_COMMAND = 300


def declare(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("knapsacks, in place of any in the file")
    add = group.add_mutually_exclusive_group().add_argument
    add("--capacities", metavar="A,B,...", action=_Last, help="like 1000,800 or 10x6m,2x8ft")
    add("--knapsacks", metavar="FILE", action=_Last, help="a table with a row for each")
    _declare_rules(parser.add_argument_group("limits and rules, from a table's columns"))
    add = parser.add_argument_group("reading, where a file is unusual or ambiguous").add_argument
    add("--format", metavar="NAME", choices=FORMATS, help=", ".join(FORMATS))
    add(
        "--column",
        metavar="ROLE=HEADER",
        dest="columns",
        action="append",
        type=_column,
        help=f"like weight=Paino, or profit= for none; repeat it for {', '.join(COLUMNS)}",
    )
    add("--ignore", metavar="COLUMN", action="append", help="leave it unused, without a warning")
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
    given: dict[str, Any] = {
        field.name: getattr(options, field.name, None) for field in fields(Choices)
    }
    given["columns"], given["resources"] = (
        dict(options.columns or ()),
        dict(options.resources or ()),
    )
    if len(given["resources"]) < len(options.resources or ()):
        raise InputError("--resource: two resources have the same name; give each its own")
    for name in ("together", "conflicts", "ignore"):
        given[name] = given[name] or ()
    for name in () if getattr(options, "quiet", False) else getattr(options, "repeated", ()):
        cure = "; list all knapsacks in one, like 1000,800" if name == "capacities" else ""
        warn(f"--{name} is given more than once, and only the last counts{cure}")
    if options.capacities is not None:
        from bpmkp.formats.options import check_capacities

        check_capacities(options.capacities)
    command = shlex.join(getattr(options, "command_line", ()))
    given["command"] = command if len(command) <= _LONGEST_COMMAND else f"bpmkp {options.command} …"
    given["pack"] = pack
    return Choices(**given)


def open_document(source: Source, choices: Choices, *, quiet: bool = False) -> Document:
    try:
        document = read_document(source, choices)
    except MemoryError:
        raise source.error("there is not enough memory to read it") from None
    if not quiet:
        for line in document.account:
            complain(line)
        for note in document.notes:
            warn(note)
    return document


class _Last(argparse.Action):
    """Keeps the last value, and notes an option that is given again."""

    def __call__(self, *arguments: Any, **_: Any) -> None:
        options, value = arguments[1:3]
        if getattr(options, self.dest) is not None:
            options.repeated = {*getattr(options, "repeated", ()), self.dest}
        setattr(options, self.dest, value)


def _declare_rules(group: Any) -> None:
    add = group.add_argument
    add(
        "--resource",
        metavar="NAME=ITEM_COLUMN,KNAPSACK_COLUMN",
        dest="resources",
        action="append",
        type=_resource,
        help="a further limit; volume and its like need no flag. May be repeated",
    )
    add("--spacing", "--kerf", metavar="X", action=_Last, help="lost between neighbours, like 3mm")
    for flag, action, meaning in (
        ("--together", "append", "rows with the same label share a knapsack, or all stay out"),
        ("--conflicts", "append", "rows with the same label never share a knapsack"),
        ("--categories", _Last, "rows with different labels never share a knapsack"),
        ("--allowed", _Last, "a cell names the knapsacks for its item; empty is all"),
    ):
        add(flag, metavar="COLUMN", action=action, help=meaning)


def _column(text: str) -> tuple[str, str]:
    column, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it like weight=Paino, not {quoted(text)}")
    return column.strip().lower(), header.strip()


def _resource(text: str) -> tuple[str, list[str]]:
    name, _, pair = text.partition("=")
    headers = [header.strip() for header in _OUTER_COMMA.split(pair)]
    if len(headers) != 2 or not all([name.strip(), *headers]):
        raise argparse.ArgumentTypeError(f"write it like seats=Guests,Chairs, not {quoted(text)}")
    return name.strip(), headers
