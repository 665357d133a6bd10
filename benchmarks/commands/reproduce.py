"""Recompute a table of one of the papers, and print it beside the published figures."""

import argparse

from ..reproductions import bounds, deviation, pegging, strategies

# Each module has `add_arguments(parser)` and `table(arguments)`, and its docstring is its help.
TABLES = {"bounds": bounds, "pegging": pegging, "strategies": strategies, "deviation": deviation}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    tables = parser.add_subparsers(dest="table", required=True)
    for name, module in TABLES.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.add_arguments(tables.add_parser(name, help=summary, description=summary))


def main(arguments: argparse.Namespace) -> int:
    print(TABLES[arguments.table].table(arguments))
    return 0
