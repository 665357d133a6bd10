"""A user's plug-ins, made ready as for a solve."""

from collections.abc import Iterator
from contextlib import contextmanager

from bpmkp.common.errors import InputError
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import Instance
from bpmkp.methods.request import Request
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline


@contextmanager
def attached(
    caller: str, instance: Instance, request: Request, deadline: Deadline
) -> Iterator[Scaling]:
    """The instance's scaling under the request's plug-ins, which are this caller's meanwhile."""
    if not isinstance(instance, Instance):
        raise InputError(f"{caller} takes an Instance, not {type(instance).__name__}")
    with request.holding_plugins():
        scaling = Scaling.of(instance, request.rule, request.conditions)
        for plugin in request.plugins:
            plugin._attach(scaling, deadline)
        yield scaling


def refuse_beyond(caller: str, problem: TypedProblem, features: frozenset[Feature]) -> None:
    """Refuse a problem that has more than these features, and name them."""
    if further := problem.features - features:
        raise InputError(f"{caller} cannot handle {', '.join(sorted(further))}")
