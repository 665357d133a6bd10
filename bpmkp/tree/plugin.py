"""What all plug-ins share, and how they are found."""

import inspect
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from bpmkp.model.deadline import Deadline
from bpmkp.model.errors import InputError, unknown_name
from bpmkp.model.instance import Instance
from bpmkp.model.scaling import Scaling
from bpmkp.tree.node import Node

KINDS = ("pricer", "brancher", "heuristic")


class Plugin:
    """A subclass need not call `super().__init__`. One object serves one solve at a time."""

    instance: Instance
    """The instance that is being solved."""
    node: Node | None = None
    """The current node, or None outside the tree."""
    deadline: Deadline = Deadline()
    """A loop that can run long should call `self.deadline.check()`."""
    _scaling: Scaling
    _tree: Any

    def _attach(self, scaling: Scaling, deadline: Deadline) -> None:
        self.instance, self.deadline, self._scaling = scaling.instance, deadline, scaling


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
    return (inspect.getdoc(plugin_class(kind, name)) or "").partition("\n")[0]


def resolve(kind: str, base: type, plugin: Any) -> Any:
    """The plug-in object for a name or an object."""
    if isinstance(plugin, str):
        plugin = plugin_class(kind, plugin)()
    if not isinstance(plugin, base):
        raise InputError(f"a {kind} must be a name or a bpmkp.{base.__name__} object: {plugin!r}")
    return plugin
