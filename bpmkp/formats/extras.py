"""The packages that only some formats need."""

from importlib.util import find_spec

from bpmkp.model.errors import InputError


def require(package: str, extra: str, purpose: str) -> None:
    if find_spec(package) is None:
        raise InputError(f"{purpose} needs {package}; run: pip install 'bpmkp[{extra}]'")
