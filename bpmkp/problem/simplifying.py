"""Rules that come to no more than the plainer keys, which more steps can deal with."""

from dataclasses import replace

import numpy as np

from bpmkp.problem.typed import TypedProblem


def simplified(problem: TypedProblem, *, is_spaced: bool) -> TypedProblem:
    """The same problem. `is_spaced` says that its knapsacks differ in their spacing."""
    if "min_quantities" in problem.further_rules:
        problem = _with_required(problem)
    return _with_one_row(problem) if is_spaced else problem


def _with_required(problem: TypedProblem) -> TypedProblem:
    """An item is simply required if its minimum is all the copies that matter."""
    least = problem.further_rules["min_quantities"]
    required = problem.required | ((least > 0) & (least >= problem.quantities))
    least = least * ~required
    rules = {**problem.further_rules, "min_quantities": least if least.any() else None}
    return replace(problem, required=required, further_rules=rules)


def _with_one_row(problem: TypedProblem) -> TypedProblem:
    """Where each material has its own saw, an item uses the same wherever it is allowed."""
    if problem.allowed is None or len(problem.uses) == 1:
        return problem
    own = problem.uses[problem.allowed.argmax(axis=0), np.arange(problem.num_items)]
    is_same = ((problem.uses == own).all(axis=2) | ~problem.allowed).all()
    return replace(problem, uses=own[None]) if is_same else problem
