"""What a family of random instances is."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.instance.instance import Instance


@dataclass(frozen=True)
class Option:
    """A keyword of `generate`: one of `choices`, or a number within `limits`."""

    name: str
    default: Any
    summary: str
    choices: tuple[str, ...] | None = None
    limits: tuple[float, float] = (0, float("inf"))

    @property
    def type(self) -> type:
        """The type of the option's value, which is str, int or float."""
        return type(self.default)

    def check(self, value: Any) -> None:
        if self.choices is not None:
            if not isinstance(value, str) or value not in self.choices:
                raise unknown_name(self.name, value, self.choices)
            return
        whole = self.type is int
        lowest, highest = self.limits
        number = isinstance(value, numbers.Integral if whole else numbers.Real)
        if not number or isinstance(value, bool) or not lowest <= value <= highest:
            kind = "a whole number" if whole else "a number"
            raise InputError(
                f"{self.name} must be {kind} from {lowest:,} to {highest:,}, not {value!r:.60}"
            )


@dataclass(frozen=True)
class Family:
    """A family of random instances.

    `draw` takes a numpy Generator, the numbers of items and knapsacks, and the options.
    """

    name: str
    summary: str
    draw: Callable[..., Instance]
    options: tuple[Option, ...]


def correlation(*choices: str) -> Option:
    return Option(
        "correlation", "uncorrelated", "how profits follow weights", ("uncorrelated", *choices)
    )


def largest_weight(default: int) -> Option:
    summary = "the top of the weights' range; the profits' ranges grow with it"
    return Option("largest_weight", default, summary, limits=(100, 10**12))
