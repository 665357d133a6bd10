"""The benchmark formats of the neighbouring problems.

BPPLIB: n, the capacity, then n lines `weight` or n lines `weight demand`.
VPSolver: d, d capacities, n, then n lines of d weights and a demand.
OR-Library's assignment: `m n`, m × n costs, m × n weights, then m capacities.
OR-Library's mknap: `n d optimum`, n profits, d × n weights, then d capacities.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.number_stream import Numbers
from bpmkp.formats.numerals import plain_numbers, quoted


class Neighbour(NamedTuple):
    """A format, with the words that tell a user what it is."""

    title: str
    read: Callable[[Numbers], Fields]


def _bin_packing(numbers: Numbers) -> Fields:
    items, stop = numbers.count_of("items", 0), len(numbers)
    widths = numbers.widths(2)
    width = 2 if 2 * (widths == 2).sum() > len(widths) else 1
    if width == 2:
        numbers.check_lines(2, widths != 2, "two numbers, a weight and a demand")
    elif (widths == 1).any():
        numbers.check_lines(2, widths != 1, "one weight, or a weight and a demand on every line")
    numbers.check_length(2, stop, items, width)
    fields = {
        "capacities": numbers.field("capacity", 1, 2),
        "weights": numbers.field("weight", 2, stop, width),
    }
    if width == 2:
        fields["quantities"] = numbers.field("demand", 3, stop, 2)
    return fields | _fewest_bins(numbers, items)


def _vector_packing(numbers: Numbers) -> Fields:
    resources, stop = numbers.count_of("dimensions", 0), len(numbers)
    if not resources:
        raise numbers.error(0, "there must be at least one dimension")
    items = numbers.count_of("items", 1 + resources)
    start, width = 2 + resources, 1 + resources
    expected = f"{width} numbers, a weight for each dimension and a demand"
    numbers.check_lines(start, numbers.widths(start) != width, expected)
    numbers.check_length(start, stop, items, width)
    _check_range(numbers, 1, stop)
    further = {
        f"dimension {index + 1}": {
            "weights": numbers.values[start + index :: width],
            "capacities": numbers.values[1 + index : 2 + index],
        }
        for index in range(1, resources)
    }
    return _fewest_bins(numbers, items) | {
        "capacities": numbers.field("capacity", 1, 2),
        "weights": numbers.field("weight", start, stop, width),
        "quantities": numbers.field("demand", start + resources, stop, width),
        "resources": _whole(numbers, "a further dimension", further or None),
    }


def _assignment(numbers: Numbers) -> Fields:
    problems = _count_of_problems(numbers, lambda agents, jobs: 2 + 2 * agents * jobs + agents)
    first = _start_of_only(numbers, problems, "assignment", "m n")
    agents, jobs = numbers.count_of("agents", first), numbers.count_of("jobs", first + 1)
    if not agents or not jobs:
        raise numbers.error(first, "there must be at least one agent and one job")
    costs, size = first + 2, agents * jobs
    weights, capacities, stop = costs + size, costs + 2 * size, costs + 2 * size + agents
    _check_end(numbers, costs, stop, f"{agents:,} agents and {jobs:,} jobs")
    _check_range(numbers, costs, weights, signed=True)
    _check_range(numbers, weights, stop)
    profits = plain_numbers([_negated(word) for word in numbers.words[costs:weights]])

    def rows(values: Any) -> list[Any]:
        return [values[at : at + jobs] for at in range(0, size, jobs)]

    return {
        "profits": _whole(numbers, "a cost", rows(profits)),
        "weights": _whole(numbers, "a weight", rows(numbers.values[weights:capacities])),
        "capacities": numbers.field("capacity", capacities, stop),
        "required": _whole(numbers, "a job", np.ones(jobs, np.bool_)),
    }


def _multidimensional(numbers: Numbers) -> Fields:
    problems = count_of_knapsack_problems(numbers)
    first = _start_of_only(numbers, problems, "multidimensional knapsack", "n d optimum")
    items, limits = numbers.count_of("items", first), numbers.count_of("limits", first + 1)
    if not items or not limits:
        raise numbers.error(first, "there must be at least one item and one limit")
    weights = first + 3 + items
    capacities = weights + limits * items
    _check_end(numbers, first + 3, capacities + limits, f"{items:,} items and {limits:,} limits")
    _check_range(numbers, weights, len(numbers))
    further = {
        f"dimension {index + 1}": {
            "weights": numbers.values[weights + index * items :][:items],
            "capacities": numbers.values[capacities + index :][:1],
        }
        for index in range(1, limits)
    }
    return {
        "profits": numbers.field("profit", first + 3, weights),
        "weights": numbers.field("weight", weights, weights + items),
        "capacities": numbers.field("capacity", capacities, capacities + 1),
        "resources": _whole(numbers, "a further dimension", further or None),
    }


def count_of_knapsack_problems(numbers: Numbers) -> int:
    """The count with which a collection of mknap problems starts, or 0 if this is none."""
    return _count_of_problems(numbers, lambda items, limits: 3 + items + limits + items * limits)


NEIGHBOURS = {
    "bpp": Neighbour("BPPLIB's bin packing", _bin_packing),
    "vbp": Neighbour("VPSolver's vector packing", _vector_packing),
    "gap": Neighbour("OR-Library's generalized assignment", _assignment),
    "mknap": Neighbour("OR-Library's multidimensional knapsack", _multidimensional),
}


def neighbour_hint(numbers: Numbers) -> str:
    """The end of a refusal, if a format fits. Numbers fit too easily to be read without a word."""
    for name, neighbour in NEIGHBOURS.items():
        with suppress(InputError):
            neighbour.read(numbers)
            return f" (if it is {neighbour.title}, add --format {name})"
    return ""


def _fewest_bins(numbers: Numbers, items: int) -> Fields:
    """Every item is required and earns nothing, and there are any number of bins at a cost of 1."""
    return {
        "profits": _whole(numbers, "an item", np.zeros(items)),
        "required": _whole(numbers, "an item", np.ones(items, np.bool_)),
        "costs": _whole(numbers, "the bin", [1]),
        "counts": _whole(numbers, "the bin", [None]),
    }


def _whole(numbers: Numbers, what: str, values: Any) -> Field:
    """A field whose entries have no single line of their own."""
    return Field(values, lambda _: f"{numbers.source.name}: {what}")


def _start_of_only(numbers: Numbers, problems: int, sort: str, first_line: str) -> int:
    """Where the only problem starts, since a count of one may stand in front. More are refused."""
    if problems > 1:
        raise numbers.source.error(
            f"holds {problems} {sort} problems; save each in a file of its own, "
            f"from its line `{first_line}` on"
        )
    return problems


def _check_end(numbers: Numbers, start: int, stop: int, sizes: str) -> None:
    """Refuse a file whose numbers do not end where its sizes say."""
    needed, found = f"{stop - start:,} numbers of {sizes}", max(0, len(numbers) - start)
    if len(numbers) < stop:
        raise numbers.error(-1, f"the file ends after {found:,} of the {needed}; is it cut short?")
    if len(numbers) > stop:
        raise numbers.error(
            stop, f"there is more after the {needed}; correct the counts at the top"
        )


def _check_range(numbers: Numbers, start: int, stop: int, *, signed: bool = False) -> None:
    """Refuse here what the instance would, since only here the line is known."""
    values = np.asarray(numbers.values[start:stop])
    for wrong, cause in (
        ((values < 0) & (not signed), "must not be negative"),
        ((values > MAX_TOTAL) | (values < -MAX_TOTAL), "is beyond 2^53; use a larger unit"),
    ):
        if wrong.any():
            index = start + int(wrong.argmax())
            raise numbers.error(index, f"{quoted(numbers.words[index])} {cause}")


def _negated(numeral: str) -> str:
    """On the text, since a `Decimal`'s own minus rounds it."""
    return numeral[1:] if numeral[0] == "-" else "-" + numeral.lstrip("+")


def _count_of_problems(numbers: Numbers, length: Callable[[int, int], int]) -> int:
    """OR-Library's collections start with that count, alone on its line. 0 if this is none.

    `length` gives a problem's numbers from the two sizes with which it starts.
    """
    at, problems = 1, 0
    while (one := numbers.count(at)) and (other := numbers.count(at + 1)):
        at, problems = at + length(one, other), problems + 1
    alone = problems and numbers.lines[0] != numbers.lines[1]
    return problems if alone and at == len(numbers) and problems == numbers.count(0) else 0
