"""The reference engine's state, to and from plain data."""

from __future__ import annotations

from fractions import Fraction

from arbordom._engines.inspection import Audit
from arbordom._engines.reference.hierarchy import Hierarchy, LevelIndex
from arbordom._engines.reference.vertex import Vertex
from arbordom._engines.saved import SavedEngine, VertexRecord


def save(hierarchy: Hierarchy) -> SavedEngine:
    return {
        "vertices": [tuple(_record(hierarchy, v)) for _, v in sorted(hierarchy.vertices.items())],
        "by_lazy_level": _ids(hierarchy.by_lazy_level),
        "tight": _ids(hierarchy.tight),
        "outdated": _ids(hierarchy.outdated),
        "steps": hierarchy.steps,
    }


def _record(hierarchy: Hierarchy, v: Vertex) -> VertexRecord:
    return VertexRecord(
        id=v.id,
        cost=v.price.given,
        dom=v.dom,
        lev=v.lev,
        zlev=v.zlev,
        dead_weight=hierarchy.scale.fraction(v.dead_weight).as_integer_ratio() if v.dead_weight else (0, 1),
        cheapest=v.cheapest.id,
        neighbours=[u.id for u in v.neighbours.order],
        viewers=[(u.id, level) for u, level in v.viewers.items()],
        forgotten=sorted(u.id for u in v.forgotten),
    )


def _ids(index: LevelIndex) -> list[int]:
    return [v.id for level in sorted(index) for v in index[level]]


def load(hierarchy: Hierarchy, saved: SavedEngine) -> None:
    """Fill an empty hierarchy, and derive its totals."""
    vertices = hierarchy.vertices
    records = [VertexRecord(*record) for record in saved["vertices"]]
    for record in records:
        vertices[record.id] = Vertex(record.id, hierarchy.scale.price(record.cost))
    for record in records:
        _restore(hierarchy, vertices[record.id], record)
    for id in saved["by_lazy_level"]:
        hierarchy.enlist(vertices[id])
        hierarchy.refresh_pick(vertices[id])
    for id in saved["tight"]:
        hierarchy.join_if_tight(vertices[id])
    for id in saved["outdated"]:
        hierarchy.reindex_outdated(vertices[id])
    hierarchy.steps = saved["steps"]


def _restore(hierarchy: Hierarchy, v: Vertex, record: VertexRecord) -> None:
    vertices, scale = hierarchy.vertices, hierarchy.scale
    for viewer, level in record.viewers:
        v.lev = level  # a view is always taken at lev(v)
        hierarchy.add_view(vertices[viewer], v)
    v.dom, v.lev, v.zlev = record.dom, record.lev, record.zlev
    for level in v.copies.keys() - {v.lev}:
        hierarchy.charge(level, scale.deviation[level])
    dead_weight = Fraction(*record.dead_weight) * scale.denominator
    hierarchy.set_dead_weight(v, dead_weight.numerator if dead_weight.denominator == 1 else dead_weight)
    v.forgotten = dict.fromkeys(vertices[id] for id in record.forgotten)
    v.cheapest = vertices[record.cheapest]
    for id in record.neighbours:
        v.neighbours.push(vertices[id])


def audit(hierarchy: Hierarchy) -> Audit:
    fraction, zero = hierarchy.scale.fraction, Fraction(0)
    return Audit(
        packing_total=fraction(hierarchy.packing_total),
        viewed_weight={id: fraction(v.viewed_weight) for id, v in hierarchy.vertices.items()},
        tight=set(_ids(hierarchy.tight)),
        excess=[fraction(excess) if excess else zero for excess in hierarchy.excess],
    )
