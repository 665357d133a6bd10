"""Pack every item at the least cost, or into the fewest knapsacks, and prove it."""

import argparse

from bpmkp.cli import solve
from bpmkp.cli.solve import run as run

_EXAMPLES = """
Profits are ignored. Without costs, each knapsack costs 1. A capacity in --capacities that has no
count is there as often as needed, and a row of a table that has no count is one knapsack.

examples:
  bpmkp pack pieces.csv --capacities 6000 --kerf 3
  bpmkp pack parcels.csv --capacities 10x1000,2x800 --balance
  bpmkp pack parcels.csv --knapsacks trucks.csv --unlimited --output plan.xlsx
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--unlimited", action="store_true", help="as many of each knapsack as needed"
    )
    solve.declare(parser, _EXAMPLES)
    parser.set_defaults(pack=True)
