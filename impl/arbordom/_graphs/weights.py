"""The forms that `weight` may take."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from arbordom._arguments import is_instance
from arbordom._errors import InputError


def without_pandas(weight: Any) -> Any:
    """A Series, or a frame of one column, is read by its index."""
    if is_instance(weight, "pandas", "DataFrame"):
        if weight.shape[1] != 1:
            raise InputError("weight is a DataFrame; pass the column of costs, indexed by vertex")
        weight = weight.iloc[:, 0]
    if not is_instance(weight, "pandas", "Series"):
        return weight
    if not weight.index.is_unique:
        repeated = weight.index[weight.index.duplicated()].tolist()[0]
        raise InputError(f"weight gives more than one cost to {repeated!r}")
    return dict(weight.items())


def is_indexed_otherwise(weight: Any, row_count: int) -> bool:
    """A Series with a cost for each row, under names that are not the rows' numbers, goes by position."""
    is_full = is_instance(weight, "pandas", "Series") and len(weight) == row_count
    return is_full and not weight.index.isin(range(row_count)).all()


def in_order(vertices: Collection[Any], weight: Mapping[Any, Any]) -> list[Any]:
    for v in weight:
        if v not in vertices:
            raise InputError(f"weight gives a cost to {v!r}, which is not in the graph")
    return [weight.get(v, 1) for v in vertices]


def by_position(count: int, weight: Any) -> Any:
    """One cost a vertex. A single row or column will do, which is what a matrix sums to."""
    try:
        shape = np.shape(weight)
    except ValueError:  # it is ragged
        shape = ()
    if shape not in ((count,), (count, 1), (1, count)):
        raise InputError(f"weight must hold one cost for each of the {count} vertices")
    if len(shape) == 1:
        return weight
    return np.ravel(
        weight.toarray() if is_instance(weight, "scipy.sparse", "sparray", "spmatrix") else weight
    )
