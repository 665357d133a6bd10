"""What a node is split on: a variable while any is fractional, and then where an item goes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.tree.brancher import Brancher, sort_of
from bpmkp.tree.master import NONE, Domain, Placement, fractional
from bpmkp.tree.node import Branch, Candidate, Node


class Split(NamedTuple):
    """The children of a node."""

    children: list[tuple[Branch, Domain]]
    first: int
    """This child is explored first."""


def placements(node: Node, free: Mask) -> Sequence[Placement]:
    """The placements to choose from, unless a variable comes first."""
    master, domain = node.master, node.domain
    if (free & fractional(node.values)).any() or len(split_tallies(node)):
        return []
    if node.column_values is not None and (
        found := master.placements(domain, node.values, node.column_values)
    ):
        return found
    last = None if free.any() else master.last_placement(domain)
    return [] if last is None else [last]


def split_tallies(node: Node) -> Ints:
    """The tallies that are fractional at a node."""
    tallies = node.master.tallies
    return tallies[fractional(node.values[tallies])]


def on_placement(node: Node, brancher: Brancher, options: Sequence[Placement]) -> Split:
    candidates = [Candidate(it.item, it.knapsack, it.value, NONE, it.other) for it in options]
    choice, first = _chosen(node, brancher, candidates, candidates[0], 1)
    placement = next(one for one, its in zip(options, candidates, strict=True) if its is choice)
    return Split([(node.branch.child(None, it.decisions), it) for it in placement.sides()], first)


def on_variable(node: Node, brancher: Brancher, free: Mask, before: Domain) -> Split:
    """Split a node on a variable. `before` is the domain in which its LP was solved."""
    variable, value, first = _variable(node, brancher, free)
    children = []
    for side, child in enumerate(node.branch.split(variable, value)):
        if node.dual and fractional(node.values[variable : variable + 1])[0]:
            child.origin = variable, math.floor(value) + side - value, node.dual.value(before)
        domain = node.domain.copy()
        assert child.changes is not None
        child.changes.apply(domain)
        children.append((child, domain))
    return Split(children, first)


def _variable(node: Node, brancher: Brancher, free: Mask) -> tuple[int, float, int]:
    """A variable, the value to split it at, and the side to explore first.

    The count of all items goes first. Counts of the items above a weight do not pay, since strong
    branching on them costs more than it saves.
    """
    split, counters = fractional(node.values), node.master.counters
    for counter in counters[split[counters]].tolist():
        return counter, node.values[counter], int(node.values[counter] % 1 >= 0.5)
    tallies, master = split_tallies(node), node.master
    if len(tallies) and not (free & split & (master.knapsacks != NONE)).any():
        shares = node.values[tallies] % 1
        tally = int(tallies[((1 - master.profits[tallies]) * shares * (1 - shares)).argmax()])
        return tally, node.values[tally], int(node.values[tally] % 1 >= 0.5)
    variables = node.urgent[free[node.urgent]]
    if len(variables) == 0:
        variables = np.flatnonzero(free & split if (free & split).any() else free)
    candidates = [node.candidate(variable) for variable in variables.tolist()]
    nearest = min(candidates, key=lambda each: abs(each.value - 0.5))
    choice, first = _chosen(node, brancher, candidates, nearest, int(nearest.value >= 0.5))
    return choice.variable, node.below(choice.variable) + 0.5, first


def _chosen(
    node: Node, brancher: Brancher, candidates: list[Candidate], choice: Candidate, first: int
) -> tuple[Candidate, int]:
    """The brancher's candidate and its first value, or these if it takes none of the sorts."""
    stats = node.master.search.stats
    if offered := [each for each in candidates if sort_of(each) in brancher.branches_on]:
        choice = brancher.choose(list(offered))
        if not any(choice is each for each in offered):
            name = type(brancher).__name__
            raise ValueError(f"{name}.choose must return one of its candidates, not {choice!r}")
        stats["branchings"] += 1
        first = brancher.first_value(choice)
    stats[f"branched_on_{sort_of(choice)}"] += 1
    return choice, first
