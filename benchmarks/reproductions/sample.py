"""What the reproductions share: the size of the sample, and how a figure is shown."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import product

import bpmkp

DELTAS = (0.25, 0.5, 0.75)
ITEMS = (2000, 8000, 32000)


def add_seeds(parser: argparse.ArgumentParser, default: int) -> None:
    text = f"use the seeds from 1 to N (default: {default}, as in the paper)"
    parser.add_argument(
        "--seeds", type=int, choices=range(1, 21), default=default, metavar="N", help=text
    )


def add_fixed_charge_sample(parser: argparse.ArgumentParser) -> None:
    add_seeds(parser, 10)
    parser.add_argument("--items", type=int, nargs="+", choices=ITEMS, default=ITEMS)


def fixed_charge_instances(
    correlation: str, items: int, knapsacks: int, seeds: int
) -> Iterator[bpmkp.Instance]:
    """Yamada and Takeoka's instances, for each of their three δ."""
    for delta, seed in product(DELTAS, range(1, seeds + 1)):
        options = {"correlation": correlation, "delta": delta}
        yield bpmkp.generate(
            "yamada-takeoka", items=items, knapsacks=knapsacks, seed=seed, **options
        )


def beside(ours: Sequence[float], published: Sequence[float]) -> list[str]:
    return [f"{own:.1f} ({theirs:.1f})" for own, theirs in zip(ours, published, strict=True)]
