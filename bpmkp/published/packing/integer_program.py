"""The integer program behind the pattern and flow models of a packing.

Each column says how often something is used. All copies of each weight are packed, no more
knapsacks of a capacity are used than there are, and the flow at each vertex is balanced.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model, quicksum

from bpmkp.lp.guarded import guarded_model
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.published.packing.sizes import Filling, Sizes
from bpmkp.search.deadline import Deadline

# What SCIP gets through in about a millisecond, on models of thousands of columns.
COLUMNS_PER_EFFORT = 10
PIVOTS_PER_EFFORT = 5
MOST_COLUMNS = 50_000  # SCIP takes several kilobytes for each
_LARGEST_PARAMETER = 2**31 - 1


class Column(NamedTuple):
    """A pattern or an arc, of which the program decides how often it is used."""

    kinds: Sequence[int] = ()
    """The column packs items whose weights have these indices."""
    capacity: int | None = None
    """The column uses up a knapsack whose capacity has this index."""
    takes: Sequence[int] = ()
    """The column takes a unit of flow from each of these vertices. Vertex 0 has any amount."""
    gives: int | None = None
    """The column brings a unit of flow to this vertex."""


def most_columns(effort: int) -> int:
    return min(MOST_COLUMNS, COLUMNS_PER_EFFORT * effort)


def solve_program(
    sizes: Sizes, columns: list[Column], effort: int, seed: int, deadline: Deadline
) -> Answer:
    """Whether the items can be packed with these columns."""
    if len({kind for column in columns for kind in column.kinds}) < len(sizes.weights):
        return DOES_NOT_FIT
    with guarded_model(deadline) as model:
        uses = _build(model, sizes, columns, deadline)
        _limit(model, effort, seed)
        model.optimize()
        if model.getNSols() == 0:
            return DOES_NOT_FIT if model.getStatus() == "infeasible" else UNDECIDED
        solution = model.getBestSol()
        times = [round(model.getSolVal(solution, use)) for use in uses]
    flow = [column for column, count in zip(columns, times, strict=True) for _ in range(count)]
    return Answer(Verdict.FITS, sizes.assignment(_fillings(flow)))


def _fillings(flow: list[Column]) -> Iterator[Filling]:
    """Follow the paths of a solution back from each column that uses a knapsack."""
    entering = defaultdict(list)
    for arc in flow:
        entering[arc.gives].append(arc)
    for closing in flow:
        if closing.capacity is not None:
            kinds = list(closing.kinds)
            for vertex in closing.takes:
                while vertex:
                    arc = entering[vertex].pop()
                    kinds += arc.kinds
                    (vertex,) = arc.takes
            yield closing.capacity, kinds


def _build(model: Model, sizes: Sizes, columns: list[Column], deadline: Deadline) -> list[Any]:
    packed, used, flows = defaultdict(list), defaultdict(list), defaultdict(list)
    uses, most_paths = [], 2 * sum(sizes.counts)
    for column in columns:
        deadline.check()
        most = min([most_paths, *(sizes.copies[kind] for kind in column.kinds)])
        uses.append(use := model.addVar(vtype="I", ub=most))
        for kind in column.kinds:
            packed[kind].append(use)
        if column.capacity is not None:
            used[column.capacity].append(use)
        for vertex in filter(None, column.takes):
            flows[vertex].append(-use)
        if column.gives:
            flows[column.gives].append(use)
    for kind, terms in packed.items():
        deadline.check()
        model.addCons(quicksum(terms) == sizes.copies[kind])
    for capacity, terms in used.items():
        deadline.check()
        model.addCons(quicksum(terms) <= sizes.counts[capacity])
    for balance in flows.values():
        deadline.check()
        model.addCons(quicksum(balance) == 0)
    return uses


def _limit(model: Model, effort: int, seed: int) -> None:
    pivots = min(PIVOTS_PER_EFFORT * effort, _LARGEST_PARAMETER)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("misc/usesymmetry", 0)
    model.setParam("randomization/randomseedshift", seed % 2**20)
    model.setParam("limits/totalnodes", min(effort, _LARGEST_PARAMETER))
    model.setParam("lp/iterlim", pivots)
    model.includeEventhdlr(_PivotLimit(pivots), "pivots", "limits the pivots of all LPs together")


class _PivotLimit(Eventhdlr):
    """An event handler that stops SCIP after so many pivots in all."""

    def __init__(self, pivots: int) -> None:
        self.pivots = pivots

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, event: Any) -> None:
        if self.model.getNLPIterations() + self.model.getNStrongbranchLPIterations() >= self.pivots:
            self.model.interruptSolve()
