"""Packing as a small integer program: how many items of each kind does each knapsack hold?

It suits a few large knapsacks with cardinalities, where patterns are too long to list.
"""

from dataclasses import dataclass

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, quicksum

from bpmkp.common.arrays import unpacked
from bpmkp.lp.guarded import guarded_model
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage, Verdict
from bpmkp.packing.kinds import Kinds
from bpmkp.problem.listed import Feature, Problem
from bpmkp.search.deadline import Deadline

LARGEST_TRUSTED = 100_000  # a capacity of which SCIP's tolerance of 10^−6 cannot hide a unit


@dataclass(frozen=True)
class Compact(Stage):
    """SCIP on the counts of each item kind in each knapsack."""

    most_variables: int = 5000
    """A larger model takes longer to build than the effort allows."""
    fewest_items_each: int = 3
    """On average in a knapsack. With fewer, the exact cover does better."""
    nodes_per_effort: int = 2
    """A node of SCIP's takes about half a millisecond."""

    features = frozenset({Feature.CARDINALITIES})

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        kinds, knapsacks = Kinds(problem, deadline), range(problem.num_knapsacks)
        if (
            Feature.CARDINALITIES not in problem.features
            or problem.num_items < self.fewest_items_each * problem.num_knapsacks
            or kinds.num_items * problem.num_knapsacks > self.most_variables
            or problem.capacities.max() > LARGEST_TRUSTED
        ):
            return UNDECIDED
        weights, copies = kinds.weights.tolist(), kinds.copies.tolist()
        with guarded_model(deadline) as model:
            model.setPresolve(SCIP_PARAMSETTING.FAST)
            model.setSeparating(SCIP_PARAMSETTING.FAST)
            model.setParam("limits/totalnodes", self.nodes_per_effort * effort)
            model.setParam("randomization/randomseedshift", seed % 2**30)
            held = [[model.addVar(vtype="I", ub=most) for most in copies] for _ in knapsacks]
            for kind, wanted in enumerate(copies):
                model.addCons(quicksum(row[kind] for row in held) == wanted)
            for knapsack, row in enumerate(held):
                load = quicksum(weight * count for weight, count in zip(weights, row, strict=True))
                model.addCons(load <= int(problem.capacities[knapsack]))
                model.addCons(quicksum(row) <= int(problem.cardinalities[knapsack]))
            model.optimize()
            if model.getNSols() == 0:
                return DOES_NOT_FIT if model.getStatus() == "infeasible" else UNDECIDED
            counts = np.rint([[model.getVal(each) for each in row] for row in held]).astype(int)
        assignment = unpacked(problem.num_items)
        for kind, items in enumerate(kinds.items):
            assignment[items] = np.repeat(knapsacks, counts[:, kind])
        return Answer(Verdict.FITS, assignment) if problem.holds(assignment) else UNDECIDED
