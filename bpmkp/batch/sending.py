"""A request on its way to a worker, with the user's plug-ins in it."""

import copy
import inspect
import io
import pickle
from typing import Any

import cloudpickle

from bpmkp.batch.failure import Failure
from bpmkp.common.errors import InputError
from bpmkp.methods.request import Request
from bpmkp.tree.plugin import Plugin


def sendable(request: Request) -> bytes:
    """The pickled request. Classes that a script or a notebook defines travel with their code.

    Raises:
        InputError: If a plug-in cannot be pickled.
    """
    request = copy.copy(request)
    request.progress = None
    try:
        return _pickled(request)
    except Exception:
        for plugin in own_parts(request):
            _refuse_unless_sendable(plugin)
        raise


def own_parts(request: Request) -> list[Any]:
    """The plug-ins and packing stages, as the user gave them."""
    return [*request.plugins, *(each.stage for each in request.stages)]


def _refuse_unless_sendable(plugin: Any) -> None:
    try:
        _pickled(plugin)
    except Exception as error:
        raise InputError(
            f"the plug-in {type(plugin).__name__} cannot be sent to a worker "
            f"({Failure.of(error).detail}); let it hold only what can be pickled, "
            "or solve without jobs and a scheduler"
        ) from None


def _pickled(value: Any) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):
    """A pickler that leaves out SCIP's part of a plug-in, and an earlier solve's state."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, Plugin) or _defines(value, "__reduce__", "__reduce_ex__"):
            return super().reducer_override(value)
        state: Any = value.__getstate__()
        parts = state if isinstance(state, tuple) else (state,)  # a pair under __slots__
        if not _defines(value, "__setstate__"):
            kept = {name: each for part in parts for name, each in (part or {}).items()}
            return _blank, (type(value),), _detached(value, kept), None, None, _set_attributes
        return _blank, (type(value),), _detached(value, state) if isinstance(state, dict) else state


def _defines(plugin: Plugin, *names: str) -> bool:
    """Whether one of these methods is written in Python, and so is not SCIP's or the default."""
    return any(inspect.isfunction(getattr(type(plugin), name, None)) for name in names)


def _detached(plugin: Plugin, attributes: dict[str, Any]) -> dict[str, Any]:
    """A plug-in without a solve's state, which is what `Plugin` declares and what our subclasses
    declare private."""
    ours = (kind for kind in type(plugin).__mro__ if kind.__module__.startswith("bpmkp."))
    private = {name for kind in ours for name in inspect.get_annotations(kind) if name[0] == "_"}
    attached = private.union(inspect.get_annotations(Plugin))
    return {name: each for name, each in attributes.items() if name not in attached}


def _blank(kind: Any) -> Any:
    return kind.__new__(kind)


def _set_attributes(plugin: Plugin, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        object.__setattr__(plugin, name, value)
