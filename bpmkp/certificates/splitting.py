"""The choice of a split: on knapsacks in use, then on copies packed, and last on their places.

Pseudo-costs and strong branching gave no smaller trees than these plain rules.
"""

import math

import numpy as np

from bpmkp.certificates.merged import Merged, NoProof, Path, Split
from bpmkp.certificates.relaxation import Load, Relaxation
from bpmkp.common.arrays import Floats

WHOLE = 1e-4


def split_of(merged: Merged, path: Path, relaxation: Relaxation) -> Split:
    """The lower side of a split that cuts the LP's optimum off.

    Raises:
        NoProof: If the LP leaves no count fractional.
    """
    copies, used, loads = relaxation.solution()
    if not path and _doubts(copies.sum()):  # this one matters where profits follow weights
        return Split(tuple(range(len(copies))), None, 1, math.floor(copies.sum()))
    if (scores := _doubts(used) * merged.costs).any():
        i = int(scores.argmax())
        return Split(None, (i,), 1, math.floor(used[i]))
    if (scores := _doubts(copies) * (merged.weights + 1)).any():
        j = int(scores.argmax())
        return Split((j,), None, 1, math.floor(copies[j]))
    return _by_place(merged, loads)


def _by_place(merged: Merged, loads: dict[Load, float]) -> Split:
    """A split on the copies of one item in the knapsacks up to some capacity."""
    placed = np.zeros((len(merged.types), len(merged.items)))
    for (i, items), times in loads.items():
        np.add.at(placed[i], list(items), times)
    placed = placed.cumsum(axis=0)
    if (scores := _doubts(placed) * (merged.weights + 1)).any():
        i, j = map(int, np.unravel_index(scores.argmax(), scores.shape))
        return Split((j,), tuple(range(i + 1)), 1, math.floor(placed[i, j]))
    if _doubts(np.array(list(loads.values()))).any():
        raise NoProof("the proof would have to tell equal knapsacks apart, and no split does")
    raise NoProof("the bound rests on rounded numbers, or on options that no certificate covers")


def _doubts(counts: Floats) -> Floats:
    """How far each count is from a whole number."""
    distances = np.abs(counts - np.rint(counts))
    return distances * (distances > WHOLE)
