"""Branching on where items go: two together or apart, and one into or out of a type.

It follows Ryan and Foster (1981). A pair that shares a column is always undecided, so each such
branching makes progress. Without an LP to go by, any undecided pair or type will do, and at last
every item is alone in the one type that is left to it.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.instance.plan import Plan
from bpmkp.masters.patterns.decisions import Apart, Decision, Into, OutOf, Together
from bpmkp.masters.patterns.formulation import Formulation
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.tree.master import INTEGRAL, Domain, Placement, fractional


def in_solution(
    master: Formulation, domain: Domain, values: Floats, column_values: Floats
) -> list[Placement]:
    """The pairs or placements that an LP solution leaves most in doubt, the best first."""
    columns = np.flatnonzero((column_values > INTEGRAL) & fractional(column_values))
    if len(columns) == 0:
        return []
    subproblem = master.subproblem(domain)
    problem, shares, types = subproblem.problem, column_values[columns], master.store.types[columns]
    held = {item for column in columns.tolist() for item in master.store.patterns[column][1]}
    rows = sorted({item for item in held if item < problem.num_items}.union(*subproblem.merges))
    copies = master.store.copies(columns, rows)
    place = {item: number for number, item in enumerate(rows)}
    for item, other in subproblem.merges:
        copies[place[other]] -= copies[place[item]]
    items = np.array(rows)
    uses = problem.uses.max(axis=0)[items] / np.maximum(problem.capacities.max(axis=0), 1)
    sizes = uses.sum(axis=1) + INTEGRAL
    matter = np.flatnonzero(copies.any(axis=1) & (_packed(master, domain, values)[items] > 0.5))
    largest = matter[np.argsort(-sizes[matter], kind="stable")[: PARAMETERS.paired_items]]
    items, sizes, copies = items[largest], sizes[largest], copies[largest]

    def pairs() -> list[Placement]:
        present = (copies > 0) * 1.0
        flows = np.triu(np.einsum("ic,jc->ij", present * shares, present), 1)
        flows[np.diag_indices(len(items))] = (copies > 1) @ shares
        return [
            _pair(master, domain, int(items[one]), int(items[other]), flows[one, other])
            for one, other in _best(flows, sizes[:, None] + sizes)
        ]

    def placements() -> list[Placement]:
        kinds = np.unique(types)
        flows = np.column_stack(
            [copies[:, types == kind] @ shares[types == kind] for kind in kinds]
        )
        flows[np.count_nonzero(flows, axis=1) < 2] = 0
        return [
            _placement(master, domain, int(items[one]), int(kinds[kind]), flows[one, kind])
            for one, kind in _best(flows, sizes[:, None])
        ]

    few = problem.counts[types].max() <= PARAMETERS.few_knapsacks or len(problem.profits) > 1
    return (placements() or pairs()) if few else (pairs() or placements())


def any_placement(master: Formulation, domain: Domain) -> Placement | None:
    """Any placement that is undecided, in a domain whose variables are all fixed."""
    problem, packed = master.subproblem(domain).problem, _packed(master, domain, domain.lower)
    items = np.flatnonzero(packed > 0.5)
    homes = _homes(master, domain)[:, items]
    if not homes.any(axis=0).all():
        return None
    for place, item in enumerate(items.tolist()):
        master.search.deadline.check()
        for other in items[place + int(packed[item] < 1.5) :].tolist():
            loads = (
                Plan.of([(int(kind), [item, other], 1)]) for kind in np.flatnonzero(homes[:, place])
            )
            if any(problem.fits(load, as_part=True) for load in loads):
                return _pair(master, domain, item, other, 0.5)
    for place in np.flatnonzero(homes.sum(axis=0) > 1)[:1]:
        return _placement(master, domain, int(items[place]), int(homes[:, place].argmax()), 0.5)
    return None


def only_plan(master: Formulation, domain: Domain) -> Plan | None:
    """The one plan of a domain in which nothing is left to decide, if it has one."""
    subproblem, homes = master.subproblem(domain), _homes(master, domain)
    packed = np.rint(_packed(master, domain, domain.lower)).astype(np.int64)
    if not homes[:, packed > 0].any(axis=0).all():
        return None
    own = master.problem.num_items
    return Plan.of(
        (
            int(homes[:, item].argmax()),
            [part for part in subproblem.expanded([item]) if part < own],
            int(packed[item]),
        )
        for item in np.flatnonzero(packed > 0).tolist()
    )


def _packed(master: Formulation, domain: Domain, values: Floats) -> Floats:
    """The copies of each of the node's items that these values of the variables take."""
    left = master.subproblem(domain).problem.quantities.astype(np.float64)
    left[: master.problem.num_items] -= master.problem.quantities - master.taken(values)
    return left


def _homes(master: Formulation, domain: Domain) -> Mask:
    """For each type and each of the node's items, whether the item may go there."""
    problem = master.subproblem(domain).problem
    homes = np.zeros((problem.num_types, problem.num_items), dtype=np.bool_)
    for kind in range(problem.num_types):
        homes[kind] = problem.most_copies(kind) > 0
    return homes


def _best(flows: Floats, sizes: Floats) -> Iterator[tuple[int, int]]:
    """The places of the flows to branch on. Only one below 1 is cut off on both sides."""
    doubt = np.abs(flows - np.rint(flows))
    scores = np.where(
        flows > INTEGRAL, (doubt + INTEGRAL) * sizes / np.ceil(flows + INTEGRAL) ** 2, 0
    ).ravel()
    places = np.flatnonzero(scores)
    for place in places[
        np.argsort(-scores[places], kind="stable")[: PARAMETERS.candidates]
    ].tolist():
        yield divmod(place, flows.shape[1])


def _pair(master: Formulation, domain: Domain, item: int, other: int, flow: float) -> Placement:
    problem = master.problem
    # The one that absorbs must have a row that holds it to one copy, if the other has several.
    tagged = [each for each in (item, other) if each >= problem.num_items]
    several = [
        each for each in (item, other) if each not in tagged and problem.quantities[each] > 1
    ]
    first = (tagged or several or [item])[0]
    anchor, singling = _singled_out(master, domain, first)
    together = (*singling, Together(anchor, item + other - first))
    ids = master.subproblem(domain).problem.item_ids
    sides = partial(_sides, master, domain, (Apart(item, other),), together)
    return Placement(int(ids[item]), int(ids[other]), None, min(float(flow), 1), sides)


def _placement(master: Formulation, domain: Domain, item: int, kind: int, flow: float) -> Placement:
    anchor, singling = _singled_out(master, domain, item)
    problem = master.subproblem(domain).problem
    sides = partial(_sides, master, domain, (OutOf(item, kind),), (*singling, Into(anchor, kind)))
    return Placement(
        int(problem.item_ids[item]),
        None,
        int(problem.knapsack_ids[kind]),
        min(float(flow), 1),
        sides,
    )


def _singled_out(
    master: Formulation, domain: Domain, item: int
) -> tuple[int, tuple[Decision, ...]]:
    """An item of one copy that stands for a copy of this one, and the decisions that make it."""
    if item >= master.problem.num_items or master.problem.quantities[item] == 1:
        return item, ()
    tag = master.subproblem(domain).problem.num_items
    return tag, (Together(tag, item),)


def _sides(
    master: Formulation, domain: Domain, no: tuple[Decision, ...], yes: tuple[Decision, ...]
) -> tuple[Domain, Domain]:
    """The domains of both children. What the second one places is packed."""
    without, within = domain.copy(), domain.copy()
    without.decisions, within.decisions = domain.decisions + no, domain.decisions + yes
    problem = master.problem
    placed = np.zeros(problem.num_items + len(master.tags))
    placed[: problem.num_items] = problem.quantities - _own_quantities(master, domain)
    for decision in yes:
        assert isinstance(decision, Together | Into)
        placed[decision.item] = 1
        if isinstance(decision, Together):
            placed[decision.other] += 1
    of_items, of_tags = np.split(placed, [problem.num_items])
    within.lower[master.t] = np.maximum(within.lower[master.t], of_items[master.optional])
    within.lower[master.tags] = np.maximum(within.lower[master.tags], of_tags)
    master.search.stats["branched_on_copies"] += len(yes) > 1
    return without, within


def _own_quantities(master: Formulation, domain: Domain) -> Ints:
    return master.subproblem(domain).problem.quantities[: master.problem.num_items]
