"""nauty's graph6 and sparse6: six bits a character. networkx would build each vertex that is declared."""

from __future__ import annotations

import re

import numpy as np

from arbordom._readers.graph.nodes import warn_of_further_graphs
from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.updates import updates_of
from arbordom._readers.text.rows import Integers

_GRAPH = re.compile(r"\s*(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+)[ \t]*\n")
_ZERO = ord("?")


def _vertex_count(text: str) -> int:
    digits = text[{1: 0, 4: 1, 8: 2}[len(text)] :]
    return sum((ord(digit) - _ZERO) << 6 * place for place, digit in enumerate(reversed(digits)))


def _dense_length(vertices: int) -> int:
    return (vertices * (vertices - 1) // 2 + 5) // 6


def is_graph6(stream: Stream) -> bool:
    """Whether the name or a header says so, or the first line has just the length that it declares."""
    text = stream.source.sample.text
    if stream.source.suffix in (".g6", ".s6", ".graph6", ".sparse6") or re.match(">>(graph|sparse)6<<", text):
        return True
    graph = _GRAPH.match(text)
    if graph is None or not all(_GRAPH.match(line + "\n") for line in text.split("\n", 9)[:9] if line):
        return False
    return bool(graph[1]) or len(graph[3]) == _dense_length(_vertex_count(graph[2]))


def read_graph6(stream: Stream) -> None:
    """Fill the stream from the file's first graph, whose vertices are numbered from 0."""
    text = stream.source.text()
    graph = _GRAPH.match(text)
    if not graph:
        raise stream.source.error("expected a line of graph6 or sparse6, made of the characters ? to ~", 1)
    vertices = _vertex_count(graph[2])
    if not graph[1] and len(graph[3]) != _dense_length(vertices):
        problem = f"{vertices:,} vertices take {_dense_length(vertices):,} characters, not {len(graph[3]):,}"
        raise stream.source.error(problem, 1)
    if text[graph.end() :].strip():
        warn_of_further_graphs(stream)
    stream.declare(vertices, 1, first=0)
    sextets = np.frombuffer(graph[3].encode(), dtype=np.uint8) - np.uint8(_ZERO)
    stream.batches = iter([updates_of((_sparse if graph[1] else _dense)(sextets, vertices))])


def _dense(sextets: np.ndarray, vertices: int) -> Integers:
    """The bits are the upper triangle, column by column."""
    used = np.flatnonzero(sextets)
    which, bit = np.nonzero(np.unpackbits(sextets[used, None], axis=1)[:, 2:])
    places = 6 * used[which] + bit
    starts = np.arange(vertices + 1) * np.arange(-1, vertices) // 2
    columns = np.searchsorted(starts, places, side="right") - 1
    return np.column_stack([places - starts[columns], columns])[columns < vertices]


def _sparse(sextets: np.ndarray, vertices: int) -> Integers:
    """An item is a bit that steps the current vertex on, then a later vertex to go to or a neighbour."""
    size = 1 + max(1, (vertices - 1).bit_length())
    bits = np.unpackbits(sextets[:, None], axis=1)[:, 2:].ravel()
    items = bits[: len(bits) // size * size].reshape(-1, size)
    steps, named = np.cumsum(items[:, 0], dtype=np.int64), np.zeros(len(items), dtype=np.int64)
    for column in items.T[1:]:
        named = 2 * named + column
    jumps = np.maximum.accumulate(np.concatenate([[0], named - steps]))
    current = steps + jumps[:-1]
    edges: Integers = np.column_stack([named, current])[(named <= current) & (current < vertices)]
    return edges
