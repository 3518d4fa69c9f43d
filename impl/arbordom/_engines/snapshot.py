"""A saved engine as the JSON data that the spec reads (docs/snapshot.md)."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from arbordom._engines.parameters import Parameters
from arbordom._engines.saved import SavedEngine, VertexRecord, edges_of

SNAPSHOT_FORMAT = 1


def snapshot_of(parameters: Parameters, saved: SavedEngine, members: set[int]) -> dict[str, Any]:
    """The primary state in the form that the spec reads, with every list sorted."""
    records = [VertexRecord(*record) for record in saved["vertices"]]
    views: dict[int, list[list[int]]] = {record.id: [] for record in records}
    for record in records:
        for viewer, level in record.viewers:
            views[viewer].append([record.id, level])
    return {
        "format": SNAPSHOT_FORMAT,
        "alpha": parameters.alpha,
        "epsilon": str(parameters.epsilon),
        "capacity": parameters.capacity,
        "cost_ratio": _text(*parameters.cost_ratio.as_integer_ratio()),
        "cost_unit": _text(*parameters.max_cost.as_integer_ratio()),
        "vertices": [
            {
                "id": record.id,
                "cost": _reduced_text(*parameters.normalised(record.cost)),
                "dom": record.dom,
                "lev": record.lev,
                "passive": record.zlev < record.lev,
                "zlev": record.zlev,
                "dead_weight": _text(*record.dead_weight),
                "views": views[record.id],
                "forgotten": record.forgotten,
                "cheapest": record.cheapest,
            }
            for record in records
        ],
        "edges": edges_of(saved),
        "set": sorted(members),
    }


@lru_cache(maxsize=4096)
def _reduced_text(numerator: int, denominator: int) -> str:
    return _text(*Fraction(numerator, denominator).as_integer_ratio())


def _text(numerator: int, denominator: int) -> str:
    # By way of Decimal, since str() refuses the very long integers of deep levels.
    return str(Decimal(numerator)) if denominator == 1 else f"{Decimal(numerator)}/{Decimal(denominator)}"


def rational_text(value: Fraction) -> str:
    return _text(*value.as_integer_ratio())
