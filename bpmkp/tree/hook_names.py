"""Finds the methods of a plug-in that were probably meant to override one, and are never called."""

import difflib
import inspect
import warnings
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any

from bpmkp.common.errors import InputError

HOOKS = {
    "pricer": ("allows", "penalty", "best_pattern", "price", "supports"),
    "brancher": ("choose", "first_value", "check_applies", "observe"),
    "heuristic": ("find", "assign"),
    "constraint": ("cuts", "enforce"),
}
LIKENESS = 0.75  # of two names, by difflib: "penalties" is just so like "penalty"


def check_names(kind: str, plugin: Any, *, strict: bool = False) -> None:
    """Refuse a plug-in that a wrong name leaves idle, and warn of one that may do too little.

    If `strict`, both are refused.
    """
    cls: type = type(plugin)
    if not (unused := _unused_methods(cls)):
        return
    owner = cls.__name__
    idle = [hook for hook in HOOKS[kind] if not _has_own(plugin, hook)]
    does_nothing = set(HOOKS[kind]) - {"supports"} <= set(idle)
    for name in unused:
        if cause := _cause(name, kind, idle):
            message = f"{owner}.{name} is never called: {cause}"
            if does_nothing or strict:
                raise InputError(message)
            warnings.warn(f"{message} A helper's name may start with _", stacklevel=2)
    if does_nothing and kind == "pricer":
        message = f"{owner}.{unused[0]} is never called: a pricer overrides {' or '.join(idle[:4])}"
        if strict:
            raise InputError(message)
        warnings.warn(message, stacklevel=2)


def _cause(name: str, kind: str, idle: list[str]) -> str | None:
    for hook in difflib.get_close_matches(name.lower(), idle, 1, LIKENESS):
        return f"did you mean {hook!r}?"
    for other, hook in [("constraint", "cuts"), ("pricer", "allows"), ("pricer", "penalty")]:
        if name == hook and kind != other:
            return f"it belongs in a {other}, and this is a {kind}."
    return None


def _is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] in ("bpmkp", "pyscipopt", "builtins")


def _has_own(plugin: Any, hook: str) -> bool:
    """Whether the hook is anything but the default of a base class in this folder."""
    method = getattr(plugin, hook, None)
    home = str(getattr(method, "__module__", ""))
    return method is not None and not home.startswith("bpmkp.tree.")


@lru_cache(256)
def _unused_methods(cls: type) -> tuple[str, ...]:
    """The user's public methods that override nothing, and that no other method mentions."""
    bases = [base for base in cls.__mro__ if _is_ours(base)]
    methods = [
        (name, inspect.unwrap(member))
        for own in cls.__mro__
        if own not in bases
        for name, member in vars(own).items()
        if callable(member) and not isinstance(member, type)
    ]
    codes = [method.__code__ for _, method in methods if hasattr(method, "__code__")]
    mentioned = {name for code in codes for name in _names_in(code)}
    return tuple(
        name
        for name, _ in methods
        if not (name.startswith("_") or name in mentioned)
        and not any(hasattr(base, name) for base in bases)
    )


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
