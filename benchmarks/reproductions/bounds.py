"""Lalonde, Côté and Gendron, Tables 3 and 4: the mean bounds on SMALL and FK_1."""

import argparse
from pathlib import Path

import numpy as np

from bpmkp import upper_bounds

from .. import dellamico
from ..tables import markdown
from .sample import add_seeds, beside

NAMES = ("linear", "surrogate", "l1", "l2")
PUBLISHED = {
    "SMALL": (16734.1, 16625.1, 15828.3, 15787.1),
    "FK_1": (19149.9, 19126.1, 18420.6, 18404.9),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "the Dell'Amico sets"
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help=text)
    add_seeds(parser, 20)


def table(arguments: argparse.Namespace) -> str:
    cases = [case for case in dellamico.cases(arguments.data) if case.seed <= arguments.seeds]
    rows = []
    for name, published in PUBLISHED.items():
        found = [upper_bounds(case.load()) for case in cases if case.set == name]
        if found:
            values = np.array([[bounds[key] for key in NAMES] for bounds in found])
            files = f"{len(found)} ({dellamico.FILES[name]})"
            rows.append([name, files, *beside(values.mean(axis=0), published)])
    return markdown(["Ours (published)", "Files", *NAMES], rows)
