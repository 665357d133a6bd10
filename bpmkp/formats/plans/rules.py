"""The report's lines on minimums, classes and conditions: what was paid, and how near each is."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.formats.numerals import numeral
from bpmkp.formats.plans.labels import counted, printable
from bpmkp.formats.plans.plan import Load
from bpmkp.instance.instance import NO_LIMIT, Instance, data_of
from bpmkp.instance.keys.conditions import Condition

MOST_CONDITIONS = 10  # that get a line each; the nearest to their limits come first


def rule_figures(instance: Instance, load: Load) -> list[str]:
    """The figures of one knapsack. Every load has the same number of them."""
    figures = []
    for number, resource in enumerate(data_of(instance, "min_loads") or ()):
        if resource.minimums and resource.minimums.digits.any():
            least = resource.minimums[load.type]
            what = printable(resource.name) if number else "load"
            figures.append(f"min {what} {numeral(least) if least else 'none'}")
    for grouping in data_of(instance, "classes") or ():
        limit = NO_LIMIT if grouping.limits is None else grouping.limits[load.type]
        held = f"{printable(grouping.name)} {len(grouping.held(_items(load)))}"
        figures.append(held if limit == NO_LIMIT else f"{held} of {limit}")
    return figures


def rule_remarks(instance: Instance, loads: Sequence[Load], *, money: bool = True) -> list[str]:
    """What holds for the plan as a whole."""
    if not any(
        data_of(instance, key) is not None for key in ("classes", "conditions", "min_quantities")
    ):
        return []
    taken, used = [0] * instance.num_items, [0] * instance.num_knapsacks
    for load in loads:
        used[load.type] += load.times * bool(load.copies)
        for item, copies in load.copies.items():
            taken[item] += copies * load.times
    return [
        *_setups(instance, loads, money),
        *_minimums(instance, taken),
        *_conditions(instance, taken, used),
    ]


def _items(load: Load) -> Ints:
    return np.array(list(load.copies), dtype=np.int64)


def _setups(instance: Instance, loads: Sequence[Load], money: bool) -> Iterator[str]:
    for grouping in data_of(instance, "classes") or ():
        held = [(grouping.held(_items(load)), load.times) for load in loads]
        totals = [
            f"{verb} {numeral(sum((amounts.total(it) * times for it, times in held), Fraction(0)))}"
            for verb, amounts in (("cost", grouping.setup_costs), ("take", grouping.setup_weights))
            if amounts and (money or verb != "cost")
        ]
        if totals:
            count = sum(len(labels) * times for labels, times in held)
            name = printable(grouping.name)
            yield f"set-ups of {name}: {count:,}, which {' and '.join(totals)} in all"


def _minimums(instance: Instance, taken: list[int]) -> Iterator[str]:
    least = data_of(instance, "min_quantities")
    if least is not None and (least >= 0).any():
        beyond = (np.array(taken) - least)[least >= 0]
        yield f"minimum quantities: all are met, with {beyond.sum():,} more packed beyond them"


def _conditions(instance: Instance, taken: list[int], used: list[int]) -> Iterator[str]:
    data, lines = data_of(instance, "conditions"), []
    for number, each in enumerate(data.conditions if data else ()):
        total = Fraction(each.total(taken, used))
        rooms = [abs(total - Fraction(end)) for end in (each.min, each.max) if end is not None]
        if rooms:
            lines.append((min(rooms), each.name is None, number, each, total))
    lines.sort(key=lambda line: line[:3])
    for _, _, number, each, total in lines[:MOST_CONDITIONS]:
        is_need = each.max == 0 and each.min is None and any(it < 0 for _, it in each.items)
        state = "kept" if is_need else f"{numeral(total)}, {_ends(each)}"
        yield f"{printable(each.name or f'condition {number}')}: {state}"
    if rest := lines[MOST_CONDITIONS:]:
        reached = sum(room == 0 for room, *_ in rest)
        yield f"and {counted(len(rest), 'further condition')}, with {reached:,} at a limit"


def _ends(condition: Condition) -> str:
    ends = (("at least", condition.min), ("at most", condition.max))
    return "of " + " and ".join(
        f"{words} {numeral(Fraction(end))}" for words, end in ends if end is not None
    )
