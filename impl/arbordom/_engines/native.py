"""The C++ engine, with the same surface as the reference engine."""

from __future__ import annotations

from itertools import chain
from typing import Any, Self

from arbordom._engines.columns import column, columns_of
from arbordom._engines.fixed_point import Enclosure, FixedPoint
from arbordom._engines.inspection import Audit
from arbordom._engines.parameters import Parameters
from arbordom._engines.saved import SavedEngine, edges_of
from arbordom._engines.snapshot import snapshot_of
from arbordom._native import Engine


class NativeEngine(Engine):
    """Keeps T ∪ H′ on integer vertex ids, state for state as the reference engine does."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self._arithmetic = FixedPoint(parameters)
        super().__init__(self._arithmetic)

    def snapshot(self) -> dict[str, Any]:
        return snapshot_of(self.parameters, self.save(), self.members())

    def audit(self) -> Audit:
        error, packing_total, weights, excess = self._cached()
        return Audit(
            packing_total=Enclosure(packing_total, error),
            viewed_weight={v: Enclosure(weight, error) for v, weight in weights},
            tight=set(self._filings()[1]),
            excess=[Enclosure(level_excess, error) for level_excess in excess],
        )

    def save(self) -> SavedEngine:
        by_lazy_level, tight, outdated = self._filings()
        return {
            "vertices": [
                (id, cost, dom, lev, zlev, self._arithmetic.dead_weight(cost, *parts), *rest)
                for id, cost, dom, lev, zlev, parts, *rest in self._records()
            ],
            "by_lazy_level": by_lazy_level,
            "tight": tight,
            "outdated": outdated,
            "steps": self.steps,
        }

    @classmethod
    def load(cls, parameters: Parameters, saved: SavedEngine) -> Self:
        """An engine that goes on from `saved`, without a keeper."""
        edges, records = edges_of(saved), saved["vertices"]
        graph = {"vertices": column(id for id, *_ in records), "edges": column(chain.from_iterable(edges))}
        engine = cls(parameters)
        engine.load_columns(graph, [cost for _, cost, *_ in records], columns_of(parameters, saved, edges))
        engine._own_edges(graph)
        return engine
