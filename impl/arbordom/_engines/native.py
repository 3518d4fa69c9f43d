"""The C++ engine, with the same surface as the reference engine."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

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
    def load(
        cls, parameters: Parameters, saved: SavedEngine, edges: NDArray[np.uint32] | None = None
    ) -> Self:
        """An engine that goes on from `saved`. A keeper passes its `edges`, whose ids it will use."""
        if edges is None:
            edges = np.array(edges_of(saved), dtype=np.uint32).reshape(-1, 2)
        engine = cls(parameters)
        split = engine._arithmetic.split_dead_weight
        records = [
            (id, cost, dom, lev, zlev, split(cost, dom, dead_weight), *rest)
            for id, cost, dom, lev, zlev, dead_weight, *rest in saved["vertices"]
        ]
        engine._load(
            edges, records, saved["by_lazy_level"], saved["tight"], saved["outdated"], saved["steps"]
        )
        return engine
