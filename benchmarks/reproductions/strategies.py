"""Yamada and Takeoka, Table 3: the MKPs solved under Strategy 1 and Strategy 2.

Each strategy also runs with its two children in the other order.
"""

import argparse
from statistics import fmean

import bpmkp
from bpmkp.tree.plugin import plugin_class

from ..arguments import seconds
from ..tables import NOTHING, duration, markdown
from .sample import add_fixed_charge_sample, beside, fixed_charge_instances

STRATEGIES = ("strategy-1", "strategy-2")
# By correlation, items and knapsacks, averaged over δ: #MKP under each strategy.
PUBLISHED = {
    ("uncorrelated", 2000, 30): (2.1, 1.3),
    ("uncorrelated", 8000, 30): (1.4, 1.0),
    ("uncorrelated", 32000, 30): (1.0, 1.0),
    ("uncorrelated", 2000, 50): (5.7, 1.5),
    ("uncorrelated", 8000, 50): (2.1, 1.2),
    ("uncorrelated", 32000, 50): (1.1, 1.0),
    ("weak", 2000, 30): (1.6, 1.1),
    ("weak", 8000, 30): (1.2, 1.0),
    ("weak", 32000, 30): (1.0, 1.0),
    ("weak", 2000, 50): (4.4, 1.1),
    ("weak", 8000, 50): (1.6, 1.0),
    ("weak", 32000, 50): (1.0, 1.0),
    ("strong", 2000, 30): (8.1, 1.1),
    ("strong", 8000, 30): (2.7, 1.0),
    ("strong", 32000, 30): (1.7, 1.0),
    ("strong", 2000, 50): (23.2, 1.8),
    ("strong", 8000, 50): (7.8, 1.2),
    ("strong", 32000, 50): (3.1, 1.0),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_fixed_charge_sample(parser)
    parser.add_argument(
        "--time-limit", type=seconds, default=10, metavar="S", help="for each solve"
    )


def table(arguments: argparse.Namespace) -> str:
    branchers: list[bpmkp.Brancher | str] = [*STRATEGIES, *map(_reversed, STRATEGIES)]
    rows = []
    for group, published in PUBLISHED.items():
        if group[1] not in arguments.items:
            continue
        limit = arguments.time_limit
        runs = [
            [
                bpmkp.solve(each, method="yamada-takeoka", brancher=b, time_limit=limit)
                for b in branchers
            ]
            for each in fixed_charge_instances(*group, arguments.seeds)
        ]
        proven = [run for run in runs if all(each.status == "optimal" for each in run)]
        cells = [NOTHING] * len(branchers)
        if proven:
            columns = list(zip(*proven, strict=True))
            leaves = [fmean(each.stats.get("mkp_solves", 0) for each in own) for own in columns]
            counts = beside(leaves[:2], published) + [f"{each:.1f}" for each in leaves[2:]]
            times = [duration(fmean(each.seconds for each in own)) for own in columns]
            cells = [f"{count}, {time}" for count, time in zip(counts, times, strict=True)]
        rows.append([*group, f"{len(proven)}/{len(runs)}", *cells])
    names = ["Strategy 1", "Strategy 2", "1, reversed", "2, reversed"]
    return markdown(["MKPs (published), time", "n", "m", "Proven by all", *names], rows)


def _reversed(name: str) -> bpmkp.Brancher:
    brancher = plugin_class("brancher", name)()
    first_value = brancher.first_value
    brancher.first_value = lambda candidate: 1 - first_value(candidate)
    return brancher
