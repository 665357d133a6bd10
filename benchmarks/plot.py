"""The plots of instances proven, and of the loss, against time."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import bpmkp

from .losses import best_known, losses_at
from .records import Record
from .tables import by_solver, grouped

SHORTEST = 1e-4  # the left end of the time axis
FIRST_LOSS = 0.01  # seconds; the left end for losses
LINEAR_LOSS = 0.01  # percent; below it the axis is linear, so that 0 has a place

Panel = Callable[[Any, list[Record]], None]
"""Draws the records of one suite on matplotlib's axes, with a curve for each solver."""


def proven_against_time(axes: Any, records: list[Record]) -> None:
    for solver, results in by_solver(records).items():
        times = sorted(max(SHORTEST, each.charged_seconds) for each in results if each.proven)
        counts = [*range(len(times) + 1), len(times)]
        axes.step([SHORTEST, *times, results[0].time_limit], counts, where="post", label=solver)
    total = len({record.instance for record in records})
    axes.axhline(total, color="grey", linestyle=":")
    axes.set_ylabel(f"Instances proven, of {total:,}")


def loss_against_time(axes: Any, records: list[Record]) -> None:
    best = best_known(records)
    for solver, results in by_solver(records).items():
        limit = results[0].time_limit
        times = np.geomspace(min(FIRST_LOSS, limit / 10), limit, 61)
        losses = [list(losses_at(results, best, seconds).values()) for seconds in times]
        if losses[0]:
            label = f"{solver}, on {len(losses[0]):,}"
            axes.step(times, 100 * np.mean(losses, axis=1), where="post", label=label)
    axes.set_yscale("symlog", linthresh=LINEAR_LOSS)
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.set(ylim=(-LINEAR_LOSS / 10, 120), ylabel="Mean loss to the best known")


def plot(records: list[Record], path: Path, panel: Panel) -> None:
    """Save a picture with that panel for each suite."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise bpmkp.InputError("the plot needs matplotlib: pip install matplotlib") from None
    suites = grouped(records, lambda record: record.suite)
    figure = Figure(figsize=(7.5, 4 * len(suites)), layout="constrained")
    for row, (suite, own) in enumerate(suites.items(), 1):
        axes = figure.add_subplot(len(suites), 1, row)
        panel(axes, own)
        axes.set(xscale="log", xlabel="Seconds")
        axes.set_title(suite, parse_math=False)
        axes.grid(alpha=0.3)
        for label in axes.legend(loc="upper left", bbox_to_anchor=(1, 1)).get_texts():
            label.set_parse_math(False)
    picture = io.BytesIO()
    try:
        figure.savefig(picture, format=path.suffix[1:], dpi=130)
    except ValueError:
        raise bpmkp.InputError(f"{path}: end the plot's name in .png, .svg or .pdf") from None
    path.write_bytes(picture.getvalue())
