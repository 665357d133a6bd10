"""From an `Instance` and a file to the checker, which knows neither."""

import os
from typing import Any

import numpy as np

from bpmkp.certificates import checker
from bpmkp.certificates.checker import Problem, Proven
from bpmkp.common.errors import InputError
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import Instance, keywords_of
from bpmkp.instance.packed import as_packed

Path = str | os.PathLike[str]


def check_certificate(
    instance: Instance,
    path: Path,
    *,
    pack: bool = False,
    unlimited: bool = False,
    least_material: bool = False,
) -> Proven:
    """Check the certificate in a file, and return its `bound` and its plan's `value`.

    With `pack`, the instance is seen as that function sees it under the other two keywords.

    Raises:
        InvalidProof: If it does not hold for the instance.
        InputError: If the file cannot be read.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"check_certificate takes an Instance, not {type(instance).__name__}")
    if pack:
        instance = as_packed(instance, unlimited=unlimited, least_material=least_material)
    elif unlimited or least_material:
        raise InputError("unlimited and least_material are for a proof from pack; add pack=True")
    return checker.check(problem_of(instance), read_proof(path))


def problem_of(instance: Instance) -> Problem:
    """The instance as the checker sees it, which refuses any key that it does not know."""
    return Problem({name: _plain(value) for name, value in keywords_of(instance).items()})


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, Amounts | np.ndarray) else value


def read_proof(path: Path) -> dict[str, Any]:
    """The proof in a file, or on standard input for "-"."""
    name = name_of(path)
    try:
        with open(0 if name == "-" else name, "rb", closefd=name != "-") as file:
            content = file.read(checker.MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name}: cannot be read: {cause.lower()}") from None
    return checker.parsed(content)


def name_of(path: Path) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a certificate's path must be text or a Path, not {type(path).__name__}")
    return os.fspath(path)
