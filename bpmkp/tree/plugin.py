"""What all plug-ins share, and how they are found."""

import copy
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Self

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.instance.instance import Instance
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.tree.hook_names import check_names
from bpmkp.tree.node import Node

KINDS = ("pricer", "brancher", "heuristic", "constraint")

_claims: dict[int, object] = {}
"""Each plug-in that a solve is using has its claim here, under its id."""


class Plugin:
    """The base of all plug-ins. A subclass need not call `super().__init__`."""

    instance: Instance
    """This is the instance that is being solved."""
    node: Node | None = None
    """This is the current node, or None outside the tree."""
    deadline: Deadline = Deadline()
    """A loop that can run long should call `self.deadline.check()`."""
    _scaling: Scaling
    _tree: Any
    _installed_as: str | None = None
    model: Any
    """This is SCIP's model, while the plug-in is part of a tree."""

    def _attach(self, scaling: Scaling, deadline: Deadline) -> None:
        self.instance, self.deadline, self._scaling = scaling.instance, deadline, scaling

    def _overrides(self, name: str, base: type) -> bool:
        return getattr(getattr(self, name), "__func__", None) is not getattr(base, name)

    def __copy__(self) -> Self:
        """A shallow copy without SCIP's pointers, at which the default copy would fail."""
        twin = type(self).__new__(type(self))
        state: Any = object.__getstate__(self) or {}
        for attributes in state if isinstance(state, tuple) else [state]:  # a pair under __slots__
            for name, value in (attributes or {}).items():
                setattr(twin, name, value)
        return twin


@contextmanager
def exclusive(plugin: Plugin) -> Iterator[Plugin]:
    """The plug-in, or a shallow copy if another solve is using it: it holds one solve's state."""
    claim = object()
    while _claims.setdefault(id(plugin), claim) is not claim:
        plugin = copy.copy(plugin)
        plugin.node = None
    try:
        yield plugin
    finally:
        del _claims[id(plugin)]


@cache
def installed(kind: str) -> dict[str, EntryPoint]:
    """The entry points of one kind of plug-in, ours and other packages' alike, by name."""
    return {point.name: point for point in entry_points(group=f"bpmkp.{kind}s")}


@cache
def plugin_class(kind: str, name: str) -> Any:
    if name not in installed(kind):
        raise unknown_name(kind, name, installed(kind))
    return installed(kind)[name].load()


def summary(kind: str, name: str) -> str:
    """The first line of a plug-in's docstring."""
    return first_line(plugin_class(kind, name))


def first_line(documented: object) -> str:
    return (inspect.getdoc(documented) or "").partition("\n")[0]


def resolve(kind: str, base: type, plugin: Any) -> Any:
    """The plug-in object for a name or an object."""
    if isinstance(plugin, str):
        name, plugin = plugin, plugin_class(kind, plugin)()
        plugin._installed_as = name
    if not isinstance(plugin, base):
        raise InputError(f"a {kind} must be a name or a bpmkp.{base.__name__} object: {plugin!r}")
    check_names(kind, plugin)
    return plugin
