"""Give the checker of certificates changed proofs and instances, and judge it by brute force."""

import argparse

from ..arguments import count, positive
from ..mutations import trials
from ..tables import markdown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--trials", type=positive, default=10_000, metavar="N", help="(10000)")
    parser.add_argument("--seed", type=count, default=0, metavar="N", help="(0)")


def main(arguments: argparse.Namespace) -> int:
    tally, faults = trials(arguments.trials, arguments.seed)
    print(markdown(("", "Count"), [*sorted(tally.items()), ("wrongly accepted", len(faults))]))
    for fault in faults:
        print(fault)
    return 1 if faults else 0
