"""The set that a run is told to begin from."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from arbordom._arguments import Cost
from arbordom._dominating_set import DominatingSet
from arbordom._readers import Stream
from arbordom._readers.formats.solutions import read_solution
from arbordom._readers.text.messages import first_of
from arbordom._readers.text.options import FilePath


def read_start(path: FilePath, stream: Stream, exists: Callable[[int], bool]) -> list[int]:
    """Return the members that the graph has. The set may be of an earlier graph, so others are no error."""
    found = {label: stream.find(label) for label in read_solution(path, stream).labels}
    members = {vertex: None for vertex in found.values() if vertex >= 0 and exists(vertex)}
    if unknown := [label for label, vertex in found.items() if vertex not in members]:
        stream.source.warn(f"{path}: ignored {first_of(unknown)}, not in the graph at the start")
    return list(members)


def costs_of(ds: DominatingSet) -> dict[Any, Cost]:
    """Return each vertex with its cost."""
    return dict(zip(ds.nodes(), ds._dense_graph()[0], strict=True))


def restarted(ds: DominatingSet, members: list[Any], arguments: dict[str, Any]) -> DominatingSet:
    """Return a set of the same graph that begins from these members."""
    return DominatingSet(ds.edges(), weight=costs_of(ds), start=members, **arguments)
