"""Tries a user's plug-ins against their contract, and against brute force on small parts."""

import random
from collections.abc import Iterable

from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.instance.instance import Instance
from bpmkp.methods.request import Request
from bpmkp.research.attached import attached
from bpmkp.research.cut_trials import try_cuts
from bpmkp.research.pricer_trials import PricerTrials
from bpmkp.search.deadline import Deadline
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.hook_names import check_names
from bpmkp.tree.pricer import Pricer


def check_plugin(
    instance: Instance,
    pricer: Pricer | str | None = None,
    constraints: Iterable[Conshdlr | str] = (),
    *,
    seed: int = 0,
) -> None:
    """Look for a slip in a pricer or in constraints that could make a proof wrong.

    It tries samples, which the seed fixes, so finding nothing is no proof that there is no slip.

    Raises:
        InputError: With a counterexample, in the instance's numbering.
    """
    request = Request(pricer=pricer, constraints=constraints, seed=seed)
    if not request.plugins:
        raise InputError("check_plugin has nothing to check; give a pricer or constraints")
    rng = random.Random(int(seed))
    with attached("check_plugin", instance, request, Deadline()) as scaling:
        if request.pricer is not None:
            check_names("pricer", request.pricer, strict=True)
            try:
                PricerTrials(request.pricer, scaling.typed, rng).run()
            except InvalidSolution as error:
                raise InputError(str(error)) from None
        for constraint in request.constraints:
            check_names("constraint", constraint, strict=True)
        for constraint in request.conditions:
            try_cuts(constraint, scaling.typed, rng)
