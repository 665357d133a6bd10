"""Aslan, Table 4.13: how far his heuristic falls below the optimum, in percent."""

import argparse
from statistics import fmean

import bpmkp

from ..arguments import seconds
from ..tables import markdown
from .sample import add_seeds, beside

# By profit set, items and knapsacks: the mean and the largest deviation.
PUBLISHED = {
    (1, 100, 5): (1.0, 3.0),
    (1, 100, 8): (2.6, 5.0),
    (1, 150, 5): (1.4, 4.0),
    (1, 150, 8): (1.5, 2.4),
    (1, 200, 10): (1.0, 2.2),
    (2, 100, 5): (1.1, 3.6),
    (2, 100, 8): (2.4, 5.1),
    (2, 150, 5): (2.7, 4.2),
    (2, 150, 8): (1.8, 2.8),
    (2, 200, 10): (2.1, 4.2),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_seeds(parser, 10)
    text = "for each optimum; without a proof, the bound stands in for it"
    parser.add_argument("--time-limit", type=seconds, default=10, metavar="S", help=text)


def table(arguments: argparse.Namespace) -> str:
    rows = []
    for (profit_set, n, m), published in PUBLISHED.items():
        deviations, proven = [], 0
        for seed in range(1, arguments.seeds + 1):
            instance = bpmkp.generate(
                "aslan", items=n, knapsacks=m, seed=seed, profit_set=profit_set
            )
            found = bpmkp.solve(instance, method="lp-rounding")
            best = bpmkp.solve(instance, method="compact", time_limit=arguments.time_limit)
            assert found.objective is not None and best.bound is not None
            deviations.append(100 * (1 - found.objective / best.bound))
            proven += best.status == "optimal"
        figures = beside([fmean(deviations), max(deviations)], published)
        rows.append([profit_set, n, m, f"{proven}/{arguments.seeds}", *figures])
    return markdown(["Profit set", "n", "m", "Proven", "Mean % (published)", "Largest %"], rows)
