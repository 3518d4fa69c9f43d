"""The neighbours of one vertex, cheapest first."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arbordom._engines.reference.vertex import Vertex


class CostHeap:
    """A binary heap with removal, which `heapq` lacks. Each change returns the steps it took: O(log n).

    The newest entry waits at the end until another comes, so an edge that flaps takes O(1).
    """

    __slots__ = ("order", "position")

    def __init__(self) -> None:
        self.order: list[Vertex] = []
        self.position: dict[Vertex, int] = {}

    def push(self, vertex: Vertex) -> int:
        size, steps = len(self.order), 1
        if size > 1 and self.order[-1].price.cost < self.order[(size - 2) // 2].price.cost:
            steps = self._sift(self.order[-1], size - 1)
        self.order.append(vertex)
        self.position[vertex] = size
        return steps

    def remove(self, vertex: Vertex) -> int:
        hole = self.position.pop(vertex)
        last = self.order.pop()
        return 1 if last is vertex else self._sift(last, hole)

    def cheapest(self) -> Vertex:
        first, last = self.order[0], self.order[-1]
        return last if last.price.cost < first.price.cost else first

    def _sift(self, vertex: Vertex, hole: int) -> int:
        """Move the hole up or down to where `vertex` belongs. Equal costs never move."""
        order, cost, steps = self.order, vertex.price.cost, 1
        while True:
            source = (hole - 1) // 2
            if hole == 0 or order[source].price.cost <= cost:
                source = 2 * hole + 1
                if source + 1 < len(order) and order[source + 1].price.cost < order[source].price.cost:
                    source += 1
                if source >= len(order) or order[source].price.cost >= cost:
                    break
            order[hole] = order[source]
            self.position[order[hole]] = hole
            hole = source
            steps += 1
        order[hole] = vertex
        self.position[vertex] = hole
        return steps
