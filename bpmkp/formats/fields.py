"""What every reader returns: the arguments of an `Instance`, and where each entry stands."""

from collections.abc import Callable
from typing import Any, NamedTuple

from bpmkp.common.errors import EntryError, InputError
from bpmkp.instance.instance import Instance

KNAPSACK_FIELDS = ("capacities", "costs", "cardinalities", "counts", "knapsack_names", "min_loads")


class Field(NamedTuple):
    """The values of one key of an instance, and where in the input each stands."""

    values: Any
    place: Callable[[int], object]
    """This function names an entry, file included, as the subject of a sentence."""


Fields = dict[str, Field]


def instance_from(name: str, fields: Fields) -> Instance:
    """The instance, or an error that points into the file of that name."""
    try:
        return Instance(**{key: field.values for key, field in fields.items()})
    except EntryError as error:
        if error.field not in fields:
            raise InputError(f"{name}: {error}") from None
        raise InputError(f"{fields[error.field].place(error.index)} {error.cause}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
