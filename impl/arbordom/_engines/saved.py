"""An engine's state as plain data. Both engines save it and load it in this one form."""

from __future__ import annotations

from typing import Any, NamedTuple, TypedDict

from arbordom._arguments import Cost


class VertexRecord(NamedTuple):
    """One vertex. The order of the lists decides the choices that the paper leaves open."""

    id: int
    cost: Cost
    dom: int
    lev: int
    zlev: int
    dead_weight: tuple[int, int]  # numerator and denominator
    cheapest: int
    neighbours: list[int]  # in heap order
    viewers: list[tuple[int, int]]  # with the level at which each views this vertex
    forgotten: list[int]  # sorted


class SavedEngine(TypedDict):
    """Everything that decides an engine's future."""

    vertices: list[tuple[Any, ...]]  # VertexRecords as bare tuples, by id
    # The engine's three indexes by level, each from level 0 upwards.
    by_lazy_level: list[int]
    tight: list[int]
    outdated: list[int]
    steps: int


def edges_of(saved: SavedEngine) -> list[list[int]]:
    records = map(VertexRecord._make, saved["vertices"])
    return [[record.id, u] for record in records for u in sorted(record.neighbours) if record.id < u]
