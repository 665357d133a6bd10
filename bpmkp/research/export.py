"""The compact model as a file, for any solver of integer programs."""

import os
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from pyscipopt import quicksum

from bpmkp.assignment.compact import CompactModel
from bpmkp.assignment.counts import useful_counts
from bpmkp.common.errors import InputError, RoundingWarning
from bpmkp.formats.target import Target
from bpmkp.instance.instance import Instance
from bpmkp.lp.guarded import guarded_model
from bpmkp.methods.request import Request
from bpmkp.problem.scaling import Scaling
from bpmkp.recipe import Options
from bpmkp.research.attached import attached, refuse_beyond
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import SearchOf, TypedSearch
from bpmkp.search.subsolver import SUBSOLVERS

FORMATS = ("mps", "lp")
MOST_PAIRS = 1_000_000  # of an item and a knapsack; each takes about 1.5 kB while it is written


def export(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write the compact model, as a maximisation with the instance's optimum.

    The path ends in `.mps` or `.lp`. The variable `x_J_K_N` counts the copies of item J in the Nth
    knapsack of type K, and `y_K_N` is 1 if that knapsack is open.

    Raises:
        InputError: If an argument is invalid, or the model would be too large.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"export takes the path of a file, not {path!r:.60}")
    write_model(instance, Target(os.fspath(path), FORMATS))


def write_model(instance: Instance, target: Target) -> None:
    """The same, to a file that has been checked."""
    deadline = Deadline()
    with attached("export", instance, Request(), deadline) as scaling:
        problem = scaling.typed
    refuse_beyond("export", problem, SUBSOLVERS["compact-model"].features)
    search = _search(scaling, deadline)
    if (pairs := problem.num_items * int(useful_counts(search).sum())) > MOST_PAIRS:
        raise InputError(
            f"the compact model would have {pairs:,} pairs of an item and a knapsack, and export "
            f"writes at most {MOST_PAIRS:,}; give fewer items or lower counts"
        )
    if scaling.rounds_profits or scaling.rounds_weights:
        message = "some numbers have too many digits and were rounded; the model is a relaxation"
        warnings.warn(message, RoundingWarning, stacklevel=3)
    with guarded_model(deadline) as model, target.writing(), TemporaryDirectory() as folder:
        model.setProbName("bpmkp")
        CompactModel(search, model)
        if not model.getNVars():  # HiGHS would call the model empty, and not look at its rows
            model.addVar("nothing", "I", ub=0)
        unit, variables = problem.step * scaling.profit_unit, model.getVars()
        terms = (float(round(each.getObj()) * unit) * each for each in variables)
        model.setObjective(quicksum(terms), "maximize")
        draft = Path(folder, f"model.{target.format}")
        model.writeProblem(str(draft), verbose=False)
        target.write(draft.read_bytes())


def _search(scaling: Scaling, deadline: Deadline) -> TypedSearch:
    """Under counts it asks for the greedy's value, so that no more knapsacks are listed than such a
    plan could pay for."""
    search: TypedSearch = SearchOf(scaling.typed, deadline)
    if scaling.instance.counts is not None and search.problem.costs.any():
        trial: TypedSearch = SearchOf(scaling.typed, deadline)
        Options(scaling).run_heuristic("greedy", trial)
        search.demand(trial.value)
    return search
