"""Columns that come as pandas Series, whose entries are taken by position and never by label."""

import warnings
from collections.abc import Mapping
from typing import Any


def warn_of_other_indexes(columns: Mapping[str, Any], resources: Any, part: str) -> None:
    """Warn if Series about the same rows differ in their labels, as after sorting one of them.

    `part` says which column of each resource is about these rows: "weights" or "capacities".
    """
    columns = dict(columns)
    for name, resource in resources.items() if isinstance(resources, Mapping) else ():
        columns[f"the {part} of {name!r}"] = resource.get(part)
    indexes = [
        (name, values.index)
        for name, values in columns.items()
        if getattr(values, "ndim", 0) == 1 and hasattr(getattr(values, "index", None), "equals")
    ]
    for name, index in indexes[1:]:
        if not index.equals(indexes[0][1]):
            warnings.warn(
                f"{indexes[0][0]} and {name} are Series with different indexes, but their entries "
                "are matched by position; align them with reindex, or pass to_numpy()",
                stacklevel=3,
            )
            return
