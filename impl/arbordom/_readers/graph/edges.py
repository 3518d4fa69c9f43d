"""Whole graphs as arrays of edges."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from arbordom._readers.graph.stream import DELETE, INSERT, Stream
from arbordom._readers.text.rows import Integers


def _keys(rows: Integers) -> Integers:
    """Return one number for each row's edge, the same for both directions."""
    keys: Integers = np.minimum(rows[:, 1], rows[:, 2]) << 32 | np.maximum(rows[:, 1], rows[:, 2])
    return keys


def _ends(keys: Integers) -> NDArray[np.uint32]:
    return np.column_stack([(keys >> 32).astype(np.uint32), keys.astype(np.uint32)])


def simple_edges(batches: Iterable[Integers]) -> tuple[NDArray[np.uint32], int, int]:
    """Return the distinct edges among insertions, and how many rows were repeats and how many loops.

    The edges are sorted, which spares the engine half of its cache misses.
    """
    parts, loops = [np.empty(0, dtype=np.int64)], 0
    for rows in batches:
        parts.append(_keys(rows)[rows[:, 1] != rows[:, 2]])
        loops += len(rows) - len(parts[-1])
    keys = np.concatenate(parts)
    del parts
    keys.sort()
    is_new = np.ones(len(keys), dtype=np.bool_)
    is_new[1:] = keys[1:] != keys[:-1]
    edges = _ends(keys[is_new])
    return edges, len(keys) - len(edges), loops


def final_edges(rows: Integers) -> NDArray[np.uint32]:
    """Return the edges whose last update is an insertion, each once and without loops."""
    keys, from_end = np.unique(_keys(rows)[::-1], return_index=True)
    last = rows[::-1][from_end]
    return _ends(keys[(last[:, 0] == INSERT) & (last[:, 1] != last[:, 2])])


def skipped_rows(rows: Integers) -> tuple[int, int, int]:
    """Return how many rows repeat an edge, how many insert a loop, and how many delete an absent edge."""
    is_loop = rows[:, 1] == rows[:, 2]
    loops = int((is_loop & (rows[:, 0] == INSERT)).sum())
    keys = _keys(rows[~is_loop])
    order = np.argsort(keys, kind="stable")
    keys, ops = keys[order], rows[~is_loop, 0][order]
    was_present = np.zeros(len(keys), dtype=np.bool_)
    was_present[1:] = (keys[1:] == keys[:-1]) & (ops[:-1] == INSERT)
    absent = int((~was_present & (ops == DELETE)).sum() + is_loop.sum()) - loops
    return int((was_present & (ops == INSERT)).sum()), loops, absent


def final_vertices(stream: Stream, edges: NDArray[np.uint32]) -> Integers:
    """Return the vertices that are left with these edges at the end of the stream."""
    kept = np.unique(edges) if stream.options.get("drop_isolated") else np.arange(stream.vertex_count)
    return kept.astype(np.int64)


def arboricity_bound(edges: NDArray[np.uint32]) -> int:
    """Return an upper bound on the arboricity of `simple_edges`.

    Edges that point to the end of higher degree form no cycle, so the i-th edges out of all the vertices
    are a forest, and the greatest out-degree counts the forests.
    """
    degrees = np.bincount(edges.ravel())
    u, v = edges.T
    return int(np.bincount(np.where(degrees[u] <= degrees[v], u, v)).max(initial=1))


def isolated(vertex_count: int, edges: NDArray[np.uint32]) -> list[int]:
    """Return the vertices with no edge."""
    vertices: list[int] = np.flatnonzero(np.bincount(edges.ravel(), minlength=vertex_count) == 0).tolist()
    return vertices


def undominated(vertex_count: int, edges: NDArray[np.uint32], members: list[int]) -> list[int]:
    """Return the vertices that are neither members nor next to one."""
    in_set = np.zeros(vertex_count, dtype=np.bool_)
    in_set[members] = True
    dominated = in_set.copy()
    for near, far in (edges.T, edges.T[::-1]):
        dominated[far[in_set[near]]] = True
    return [int(vertex) for vertex in np.flatnonzero(~dominated)]
