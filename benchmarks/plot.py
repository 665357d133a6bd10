"""The plot of instances proven against time."""

import io
from pathlib import Path

import bpmkp
from benchmarks.records import Record
from benchmarks.tables import by_solver, grouped

SHORTEST = 1e-4  # the left end of the time axis


def plot(records: list[Record], path: Path) -> None:
    """A panel for each suite, and a curve for each solver."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise bpmkp.InputError("the plot needs matplotlib: pip install 'bpmkp[bench]'") from None
    suites = grouped(records, lambda record: record.suite)
    figure = Figure(figsize=(7.5, 4 * len(suites)), layout="constrained")
    for row, (suite, own) in enumerate(suites.items(), 1):
        axes = figure.add_subplot(len(suites), 1, row)
        for solver, results in by_solver(own).items():
            times = sorted(max(SHORTEST, each.charged_seconds) for each in results if each.proven)
            counts = [*range(len(times) + 1), len(times)]
            axes.step([SHORTEST, *times, results[0].time_limit], counts, where="post", label=solver)
        total = len({record.instance for record in own})
        axes.axhline(total, color="grey", linestyle=":")
        axes.set(xscale="log", xlabel="Seconds", ylabel=f"Instances proven, of {total:,}")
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
