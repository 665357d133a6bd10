"""The check of a solution against an instance, and against a user's plug-ins too."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import holder_label
from bpmkp.instance.instance import Instance
from bpmkp.instance.verify import checked_objective, contents_of, exact_objective

if TYPE_CHECKING:
    from bpmkp.tree.conshdlr import Conshdlr
    from bpmkp.tree.pricer import Pricer


def verify(
    instance: Instance,
    knapsacks: Iterable[Iterable[int]] | None,
    types: Iterable[int] | None = None,
    *,
    pricer: "Pricer | str | None" = None,
    constraints: "Iterable[Conshdlr | str]" = (),
) -> Number:
    """The objective of a solution: a list of items for each knapsack, an item once for each copy.

    Under `counts`, `types` gives the type of each knapsack that is listed. With a pricer or
    constraints, the solution must keep their rules too, and its penalties are taken off.

    Raises:
        InvalidSolution: If the solution breaks a rule, which the message names.
    """
    if pricer is None and not constraints:
        return plain(exact_objective(instance, knapsacks, types))
    contents = contents_of(instance, knapsacks, types)
    checked_objective(instance, contents)  # a plug-in is asked only about loads that fit
    return plain(_value_under(instance, contents, pricer, constraints))


def _value_under(instance: Instance, contents: Contents, pricer: Any, constraints: Any) -> Fraction:
    from bpmkp.methods.request import Request
    from bpmkp.problem.variant import exact_penalty
    from bpmkp.research.attached import attached
    from bpmkp.search.deadline import Deadline
    from bpmkp.search.outcome import exact_value

    request = Request(pricer=pricer, constraints=constraints)
    with attached("verify", instance, request, Deadline()) as scaling:
        rule = request.pricer
        for each in contents if request.rule else ():
            refusal = f"refuses the load of {holder_label(instance, each)}"
            if not rule.checked_allows(each.type, each.items.copy()):
                raise InvalidSolution(f"{type(rule).__name__}.allows {refusal}")
            if exact_penalty(rule, each.type, np.sort(each.items)) is None:
                raise InvalidSolution(f"{type(rule).__name__}.penalty {refusal}")
        taken = contents.plan().taken(instance.num_items)
        for constraint in scaling.constraints:
            for cut in constraint.cuts(taken.copy()) or ():
                name = type(constraint).__name__
                raise InvalidSolution(f"{name}.cuts refuses the items taken, with {cut!r:.200}")
        return exact_value(scaling, contents)
