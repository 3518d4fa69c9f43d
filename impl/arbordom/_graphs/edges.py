"""Turns an array, a frame or an iterable of edges into the rows that insert them."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbordom._arguments import has_mask, is_instance
from arbordom._errors import InputError

_NAMES_OF_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"))


def insertions(edges: Any) -> Iterable[Sequence[Any]] | NDArray[Any]:
    if is_instance(edges, "pandas", "DataFrame"):
        return _from_frame(edges)
    if isinstance(edges, np.ndarray) and edges.dtype.kind != "O":
        return _from_array(edges)
    if type(edges).__name__.endswith("EdgeView"):  # networkx's is a mapping, and a multigraph's has keys too
        return _from_pairs(edges() if callable(edges) else iter(edges))
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes | Mapping):
        raise InputError(
            "graph must be a networkx graph, a SciPy sparse matrix, a DataFrame or an iterable of edges, "
            f"not {type(edges).__name__}; networkx converts a dict, and DominatingSet.from_file reads a file"
        )
    return _from_pairs(edges)


def _from_array(edges: NDArray[Any]) -> Iterable[Sequence[Any]] | NDArray[Any]:
    if edges.size and (edges.ndim != 2 or edges.shape[1] != 2):
        raise InputError(
            f"an array of edges must have the shape (edges, 2), not {edges.shape}; "
            "for an adjacency matrix, pass scipy.sparse.csr_array(matrix)"
        )
    if edges.dtype.kind in "iuf" and not has_mask(edges):
        return np.insert(np.asarray(edges).reshape(-1, 2), 0, 1, axis=1)
    return _from_pairs(edges.tolist())


def _from_frame(frame: Any) -> Iterable[Sequence[Any]] | NDArray[Any]:
    names = list(frame.columns)
    if frame.empty and not names:
        return []
    if names == list(frame.index[: len(names) + 1]) and names != [0, 1]:
        raise InputError(
            "the frame has the same names for its rows and its columns; "
            "for an adjacency matrix, pass networkx.from_pandas_adjacency(frame)"
        )
    places = _places_of_ends(names) or ((0, 1) if len(names) == 2 else None)
    if places is None:
        raise InputError(
            f"the frame has the columns {reprlib.repr(names)}; pass only those of the ends, as frame[[u, v]]"
        )
    first, second = (frame.iloc[:, place] for place in places)
    if first.dtype == second.dtype and isinstance(first.dtype, np.dtype) and first.dtype.kind in "iu":
        return _from_array(np.column_stack([first, second]))
    # Column by column, so that one of floats does not make floats of the other.
    return zip(repeat(1), first.tolist(), second.tolist())


def _places_of_ends(names: Sequence[Any]) -> tuple[int, int] | None:
    folded = [name.lower() if isinstance(name, str) else None for name in names]
    found = [(u, v) for u, v in _NAMES_OF_ENDS if folded.count(u) == folded.count(v) == 1]
    return (folded.index(found[0][0]), folded.index(found[0][1])) if len(found) == 1 else None


def _from_pairs(edges: Iterable[Any]) -> Iterator[Sequence[Any]]:
    from_columns = isinstance(edges, zip)
    for index, edge in enumerate(edges):
        ends = edge if type(edge) is tuple else _ends(edge, index)
        if len(ends) != 2:
            hint = "; costs belong to vertices, and go in weight" if len(ends) == 3 else ""
            raise InputError(f"edge {index} must be a pair (u, v), not {reprlib.repr(edge)}{hint}")
        # Only a tuple can make None a vertex, as `apply_rows` explains.
        yield (1, *ends) if ends is edge and not from_columns else [1, *ends]


def _ends(edge: Any, index: int) -> list[Any]:
    if isinstance(edge, Mapping):
        if (places := _places_of_ends(list(edge))) is None:
            raise InputError(
                f"edge {index} must have the keys 'source' and 'target', not {reprlib.repr(list(edge))}"
            )
        values = list(edge.values())
        return [values[place] for place in places]
    return list(edge) if isinstance(edge, Iterable) and not isinstance(edge, str | bytes) else []
