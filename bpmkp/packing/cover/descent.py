"""Minimising a smooth convex function by L-BFGS (Nocedal, 1980), with a preconditioner."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from bpmkp.common.arrays import Floats

MEMORY = 8  # steps whose curvature is remembered
ENOUGH_DESCENT = 1e-4  # of what the slope promises
SHORTENING = 0.3
SHORTEST_STEP = 1e-5


class Point(NamedTuple):
    """A function at one point."""

    x: Floats
    value: float
    gradient: Floats
    precondition: Callable[[Floats], Floats]
    """This function multiplies a vector by a rough inverse of the Hessian."""


def descend(
    function: Callable[[Floats], Point], x: Floats, steps: int, tolerance: float, floor: float
) -> Point:
    """Minimise until a step promises less than the tolerance, or the value is below the floor."""
    point, history = function(x), deque[tuple[Floats, Floats, float]](maxlen=MEMORY)
    for _ in range(steps if math.isfinite(point.value) else 0):
        direction = _direction(point, history)
        promise, length = float(point.gradient @ direction), 1.0
        if not promise > tolerance or point.value < floor:
            break
        while not (
            (after := function(point.x - length * direction)).value
            <= point.value - ENOUGH_DESCENT * length * promise
        ):
            length *= SHORTENING
            if length < SHORTEST_STEP:
                return point
        move, change = after.x - point.x, after.gradient - point.gradient
        if (curvature := float(move @ change)) > 1e-12:
            history.append((move, change, curvature))
        point = after
    return point


def _direction(point: Point, history: deque[tuple[Floats, Floats, float]]) -> Floats:
    """The gradient times the inverse Hessian that the history suggests."""
    direction, factors = point.gradient, []
    for move, change, curvature in reversed(history):
        factors.append(move @ direction / curvature)
        direction = direction - factors[-1] * change
    direction = point.precondition(direction)
    for move, change, curvature in history:
        direction = direction + (factors.pop() - change @ direction / curvature) * move
    return direction
