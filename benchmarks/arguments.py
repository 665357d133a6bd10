"""Arguments that several commands share."""

import argparse
import math
from pathlib import Path


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"give a number above 0, not {text}")
    return float(text)


def count(text: str) -> int:
    if int(text) < 0:
        raise argparse.ArgumentTypeError(f"give a whole number from 0, not {text}")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number from 1, not {text}")
    return int(text)


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive, default=1, metavar="N", help="local processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")


def add_memory_limit(parser: argparse.ArgumentParser) -> None:
    text = "for each process (4000)"
    parser.add_argument("--memory-limit", type=count, default=4000, metavar="MB", help=text)


def add_results(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, nargs="+", help="files written by `run`")


def add_tables(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--groups", action="store_true", help="add the table by size and class")
    parser.add_argument("--each", action="store_true", help="add a row for each instance")
