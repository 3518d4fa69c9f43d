"""Reads a caller's whole graph into a keeper, without changing it or importing its library."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arbordom._arguments import checked_cost, is_instance
from arbordom._errors import InputError
from arbordom._graphs.edges import insertions
from arbordom._graphs.weights import by_position, in_order, is_indexed_otherwise, without_pandas
from arbordom._native import Keeper
from arbordom._rows import apply_rows


class Numbered(NamedTuple):
    """A graph on the vertices 0 to vertex_count - 1, whose weight is a sequence."""

    vertex_count: int
    edges: NDArray[Any]


def collect(keeper: Keeper, graph: Any, weight: Any) -> None:
    is_matrix = is_instance(graph, "scipy.sparse", "sparray", "spmatrix")
    if not (is_matrix and is_indexed_otherwise(weight, graph.shape[0])):
        weight = without_pandas(weight)
    if is_instance(graph, "networkx", "Graph"):
        _collect_networkx(keeper, graph, weight)
    elif is_matrix:
        _collect_numbered(keeper, _from_matrix(graph), weight)
    elif isinstance(graph, Numbered):
        _collect_numbered(keeper, graph, weight)
    else:
        if weight is not None:
            if not isinstance(weight, Mapping):
                raise InputError(
                    "weight must map vertices to costs; it can name an attribute only for a networkx graph"
                )
            _collect_vertices(keeper, list(weight), list(weight.values()))
        if graph is not None:
            apply_rows(keeper, insertions(graph))


def _collect_vertices(keeper: Keeper, labels: Sequence[Any], costs: Iterable[Any] | None) -> None:
    checked = repeat(1) if costs is None else list(map(checked_cost, costs, labels))
    keeper.collect_vertices(labels, checked)


def _collect_networkx(keeper: Keeper, graph: Any, weight: Any) -> None:
    if graph.is_directed():
        raise InputError("the graph is directed; pass graph.to_undirected()")
    costs: Iterable[Any] | None = None
    if isinstance(weight, Mapping):
        costs = in_order(graph, weight)
    elif weight is not None:
        if callable(weight) or not isinstance(weight, Hashable):
            raise InputError(
                f"weight must name a vertex attribute or map vertices to costs, not {type(weight).__name__}"
            )
        if len(graph) and not any(weight in data for data in graph.nodes.values()):
            raise InputError(
                f"no vertex has the attribute {weight!r}; costs belong to vertices, not to edges"
            )
        costs = (data.get(weight, 1) for data in graph.nodes.values())
    _collect_vertices(keeper, list(graph), costs)
    apply_rows(keeper, ((1, u, v) for u, v in graph.edges()))


def _from_matrix(matrix: Any) -> Numbered:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    pattern = matrix.tocsr(copy=True) != 0
    if (pattern != pattern.T).nnz:
        raise InputError("the matrix is not symmetric, so the graph is directed; pass abs(A) + abs(A.T)")
    edges = np.column_stack(pattern.nonzero())
    return Numbered(matrix.shape[0], edges[edges[:, 0] < edges[:, 1]])


def _collect_numbered(keeper: Keeper, graph: Numbered, weight: Any) -> None:
    vertices = range(graph.vertex_count)
    if isinstance(weight, Mapping):
        weight = in_order(dict.fromkeys(vertices), weight)
    elif weight is not None:
        weight = by_position(len(vertices), weight)
    _collect_vertices(keeper, vertices, weight)
    apply_rows(keeper, insertions(graph.edges))
