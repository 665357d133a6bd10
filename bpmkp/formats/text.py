"""The two text formats of the literature.

Dell'Amico, Delorme, Iori and Martello: m, n, m capacities, then n lines `weight profit`.
Pisinger: `n capacity`, then n lines `profit weight`, and perhaps a line with a solution.
"""

from bpmkp.common.errors import InputError
from bpmkp.formats.fields import Fields
from bpmkp.formats.neighbours import NEIGHBOURS, count_of_knapsack_problems, neighbour_hint
from bpmkp.formats.number_stream import COMMENT, Numbers
from bpmkp.formats.source import Source

_SAMPLE = 2000


def starts_with_numbers(source: Source) -> bool:
    """Whether the start holds only numbers, whatever its comments say."""
    return not COMMENT.sub("", source.text[:_SAMPLE]).strip("0123456789.+-eE \t\n")


def read_text(source: Source, format: str | None) -> Fields:
    """Read the named format, or else whichever of "dellamico" and "pisinger" alone fits."""
    numbers = Numbers(source)
    if format in NEIGHBOURS:
        return NEIGHBOURS[format].read(numbers)
    if format is None and source.extension == "vbp":
        return NEIGHBOURS["vbp"].read(numbers)
    readers = {"dellamico": _dellamico, "pisinger": _pisinger}
    found, errors = [], {}
    for name in [format] if format else readers:
        try:
            found.append(readers[name](numbers))
        except InputError as error:
            errors[name] = error
    if len(found) == 2:
        raise source.error(
            "reads both as Dell'Amico's format (weight, then profit) and as Pisinger's "
            "(profit, then weight); choose with --format dellamico or --format pisinger"
        )
    if found:
        return found[0]
    if format is None and _is_multidimensional(numbers):
        source.note("is read as OR-Library's mknap: one knapsack with several limits")
        return NEIGHBOURS["mknap"].read(numbers)
    in_pairs = numbers.widths(0)[:4].tolist() == [2, 2, 2, 2]
    likeliest = errors[format or ("pisinger" if in_pairs else "dellamico")]
    raise InputError(f"{likeliest}{neighbour_hint(numbers)}")


def _dellamico(numbers: Numbers) -> Fields:
    knapsacks, items = numbers.count_of("knapsacks", 0), numbers.count_of("items", 1)
    start = 2 + knapsacks
    if len(numbers) < start:
        cause = f"the file ends after {len(numbers) - 2:,} of {knapsacks:,} capacities"
        raise numbers.error(-1, f"{cause}; is it cut short?")
    widths = numbers.widths(start)
    if (widths == 2).any():
        numbers.check_lines(start, widths % 2 == 1, "two numbers, a weight and a profit")
    numbers.check_length(start, len(numbers), items, 2)
    return {
        "capacities": numbers.field("capacity", 2, start),
        "weights": numbers.field("weight", start, len(numbers), 2),
        "profits": numbers.field("profit", start + 1, len(numbers), 2),
    }


def _pisinger(numbers: Numbers) -> Fields:
    items, stop = numbers.count_of("items", 0), len(numbers)
    solution = slice(2 + 2 * items, None)
    on_one_line = stop == 2 + 3 * items and len(set(numbers.lines[solution])) == 1
    if on_one_line and set(numbers.words[solution]) <= {"0", "1"}:
        stop -= items
    widths = numbers.widths(0)[:stop]
    numbers.check_lines(0, widths[:2] != 2, "two numbers, the count of items and the capacity")
    numbers.check_lines(2, widths[2:] != 2, "two numbers, a profit and a weight")
    numbers.check_length(2, stop, items, 2)
    return {
        "capacities": numbers.field("capacity", 1, 2),
        "profits": numbers.field("profit", 2, stop, 2),
        "weights": numbers.field("weight", 3, stop, 2),
    }


def _is_multidimensional(numbers: Numbers) -> bool:
    """Whether the numbers are an mknap collection, or one problem with more items than limits.

    OR-Library's `mknap2` has another layout of the same length, which starts with the limits.
    """
    items, limits = numbers.count(0) or 0, numbers.count(1) or 0
    is_one = items > limits > 1 and len(numbers) == 3 + items + limits + items * limits
    return is_one or count_of_knapsack_problems(numbers) > 1
