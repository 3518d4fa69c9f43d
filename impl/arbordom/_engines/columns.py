"""Turns an engine's records into the flat arrays that the native engine loads and that a saved set holds."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arbordom._engines.fixed_point import FixedPoint
from arbordom._engines.parameters import Parameters
from arbordom._engines.saved import SavedEngine, VertexRecord

Columns: TypeAlias = dict[str, Any]  # flat arrays and a few plain values, by name

NO_ID = 2**32 - 1
NO_LEVEL = 2**16 - 1
_ARRAY_CODES = {"uint8": "B", "uint16": "H", "uint32": "I", "int64": "q", "float64": "d"}


def column(numbers: Iterable[Any], dtype: str = "uint32") -> NDArray[Any]:
    """Unlike `np.array`, it refuses a number that it would have to round or wrap."""
    return np.frombuffer(array(_ARRAY_CODES[dtype], numbers), dtype=dtype)


def columns_of(parameters: Parameters, saved: SavedEngine, edges: Iterable[Sequence[int]]) -> Columns:
    """`edges` has the ends of each edge id."""
    edge_ids = {(min(ends), max(ends)): edge for edge, ends in enumerate(edges)}

    def edge_to(u: int, v: VertexRecord) -> int:
        edge = NO_ID if u == v.id else edge_ids.get((min(u, v.id), max(u, v.id)))
        if edge is None:
            raise ValueError("no such edge")
        return edge

    records = [VertexRecord(*record) for record in saved["vertices"]]
    split = FixedPoint(parameters).split_dead_weight
    dead_weights = [split(v.cost, v.dom, v.dead_weight) for v in records]
    lost = [[(level, count) for level, count in views if count] for _, views in dead_weights]
    return {
        "dom": column((v.dom for v in records), "uint16"),
        "lev": column((v.lev for v in records), "uint16"),
        "zlev": column((v.zlev for v in records), "uint16"),
        "neighbours": column(edge_to(u, v) for v in records for u in v.neighbours),
        "cheapest": column(edge_to(v.cheapest, v) for v in records),
        "viewer_counts": column(len(v.viewers) for v in records),
        "viewers": column(edge_to(u, v) for v in records for u, _ in v.viewers),
        "viewer_levels": column((level for v in records for _, level in v.viewers), "uint16"),
        "forgotten_counts": column(len(v.forgotten) for v in records),
        "forgotten": column(edge for v in records for edge in sorted(edge_to(u, v) for u in v.forgotten)),
        "tightened": column((is_tightened for is_tightened, _ in dead_weights), "uint8"),
        "lost_counts": column(map(len, lost)),
        "lost_levels": column((level for views in lost for level, _ in views), "uint16"),
        "lost_views": column((count for views in lost for _, count in views), "int64"),
        "by_lazy_level": column(saved["by_lazy_level"]),
        "tight": column(saved["tight"]),
        "outdated": column(saved["outdated"]),
        "steps": saved["steps"],
    }
