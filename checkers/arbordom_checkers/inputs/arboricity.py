"""An exact, incremental test of "arboricity at most α": the (α, α) pebble game.

By Nash-Williams, the arboricity is at most α exactly when every set of s ≥ 1 vertices spans at most
α(s − 1) edges. The game keeps the edges oriented with out-degrees at most α; a vertex's unused out-degree
is its pebbles. A new edge keeps the bound exactly when α + 1 pebbles can be gathered on its two ends.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

Edge = tuple[int, int]


class SparseGraph:
    """A simple graph that accepts an edge if and only if its arboricity then stays at most `alpha`."""

    def __init__(self, alpha: int) -> None:
        self.alpha = alpha
        self._out: defaultdict[int, set[int]] = defaultdict(set)

    def has_edge(self, u: int, v: int) -> bool:
        """Return whether the edge is present."""
        return v in self._out[u] or u in self._out[v]

    def admits(self, u: int, v: int) -> bool:
        """Return whether the edge is absent, is no loop, and would keep the bound."""
        if u == v or self.has_edge(u, v):
            return False
        while self._pebbles(u) + self._pebbles(v) <= self.alpha:
            if not self._fetch_pebble(u, v):
                return False
        return True

    def add(self, u: int, v: int) -> bool:
        """Insert the edge if the graph admits it, and return whether it did."""
        if not self.admits(u, v):
            return False
        # Neither end holds more than α of the α + 1 pebbles, so each holds one.
        self._out[u].add(v)
        return True

    def remove(self, u: int, v: int) -> None:
        """Delete the edge, if present."""
        self._out[u].discard(v)
        self._out[v].discard(u)

    def _pebbles(self, v: int) -> int:
        return self.alpha - len(self._out[v])

    def _fetch_pebble(self, u: int, v: int) -> bool:
        """Reverse a path from u or v to any other vertex with a pebble."""
        came_from = {u: u, v: v}
        queue = [u, v]
        for tail in queue:
            for head in self._out[tail]:
                if head in came_from:
                    continue
                came_from[head] = tail
                if self._pebbles(head):
                    self._reverse_path(head, came_from)
                    return True
                queue.append(head)
        return False

    def _reverse_path(self, head: int, came_from: dict[int, int]) -> None:
        while (tail := came_from[head]) != head:
            self._out[tail].remove(head)
            self._out[head].add(tail)
            head = tail


def arboricity_at_most(alpha: int, edges: Iterable[Edge]) -> bool:
    """Return whether the distinct edges split into `alpha` forests."""
    graph = SparseGraph(alpha)
    return all(graph.add(u, v) for u, v in edges)


def degeneracy(edges: Iterable[Edge]) -> int:
    """Return the degeneracy, in linear time. It lies between the arboricity and twice the arboricity."""
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for u, v in edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    core = 0
    while neighbours:
        core += 1
        peel = [v for v, others in neighbours.items() if len(others) <= core]
        for v in peel:
            for u in neighbours.pop(v):
                neighbours[u].remove(v)
                if len(neighbours[u]) == core:
                    peel.append(u)
    return core
