"""Yamada and Takeoka, Table 2: the gap of their heuristic, and what pegging fixes."""

import argparse

import numpy as np

import bpmkp
from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.presolve.pegging import pegs
from bpmkp.problem.scaling import Scaling

from ..tables import markdown
from .sample import add_fixed_charge_sample, beside, fixed_charge_instances

# By correlation, items and knapsacks, averaged over δ: the gap, PegI and PegK.
PUBLISHED = {
    ("uncorrelated", 2000, 30): (215.8, 35.8, 90.0),
    ("uncorrelated", 8000, 30): (196.2, 40.1, 95.3),
    ("uncorrelated", 32000, 30): (196.7, 42.1, 97.5),
    ("uncorrelated", 2000, 50): (384.1, 24.6, 80.9),
    ("uncorrelated", 8000, 50): (205.5, 37.7, 94.5),
    ("uncorrelated", 32000, 50): (235.9, 40.1, 98.3),
    ("weak", 2000, 30): (153.2, 4.9, 95.0),
    ("weak", 8000, 30): (61.6, 25.5, 98.1),
    ("weak", 32000, 30): (31.0, 38.0, 99.3),
    ("weak", 2000, 50): (256.6, 0.1, 86.1),
    ("weak", 8000, 50): (100.1, 14.7, 97.4),
    ("weak", 32000, 50): (42.0, 34.6, 99.6),
    ("strong", 2000, 30): (1907.6, 0.0, 58.4),
    ("strong", 8000, 30): (1799.6, 0.0, 89.1),
    ("strong", 32000, 30): (1916.0, 0.0, 95.3),
    ("strong", 2000, 50): (3266.2, 0.0, 26.3),
    ("strong", 8000, 50): (2918.7, 0.0, 70.7),
    ("strong", 32000, 50): (3007.3, 0.0, 89.1),
}

add_arguments = add_fixed_charge_sample


def table(arguments: argparse.Namespace) -> str:
    rows = []
    for group, published in PUBLISHED.items():
        if group[1] in arguments.items:
            figures = [_figures(each) for each in fixed_charge_instances(*group, arguments.seeds)]
            rows.append([*group, *beside(np.mean(figures, axis=0), published)])
    columns = ["Gap", "Items pegged to 0, %", "Knapsacks pegged, %"]
    return markdown(["Ours (published)", "n", "m", *columns], rows)


def _figures(instance: bpmkp.Instance) -> tuple[float, float, float]:
    """The paper's test keeps the heuristic's own solution, so its target is that value."""
    problem = Scaling.of(instance).problem
    relaxation = lagrangian(problem)
    value = int(bpmkp.solve(instance, method="extended-pisinger").objective or 0)
    pegged = pegs(problem, relaxation, value)
    knapsacks = pegged.knapsacks_closed | pegged.knapsacks_open
    return relaxation.value - value, 100 * pegged.items_out.mean(), 100 * knapsacks.mean()
