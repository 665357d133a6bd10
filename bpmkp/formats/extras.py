"""The packages that only some formats need."""

from importlib.util import find_spec

from bpmkp.common.errors import InputError


def require(package: str, extra: str, purpose: str) -> None:
    """`extra` is the one of this project that brings the package."""
    if find_spec(package) is None:
        raise InputError(
            f"{purpose} needs {package}, of the extra {extra!r}; run: pip install {package}"
        )
