"""WaterFilling(k, D′, V′) on the sparsified graph."""

from __future__ import annotations

from arbordom._engines.reference.hierarchy import Hierarchy
from arbordom._engines.reference.vertex import Vertex


class WaterFilling:
    """Lowers D′ and V′ together from level k, which raises the weights.

    A vertex of D′ stops when it is full, and stops the vertices of V′ that it views. A vertex of V′ also
    stops at its bottom level. No vertex is touched on each level: each waits in the bucket of the level
    where it would stop if nothing else did.
    """

    def __init__(self, hierarchy: Hierarchy, k: int, slack: list[Vertex], undominated: list[Vertex]) -> None:
        self.hierarchy = hierarchy
        self.k = k
        self.slack = slack
        self.sinking = dict.fromkeys(undominated)
        # A sinking vertex is left out of its viewers' weights until it stops.
        self.viewed: dict[Vertex, list[Vertex]] = {u: [] for u in slack}
        self.sinking_count: dict[Vertex, int] = {}
        self.may_fill: list[list[Vertex]] = [[] for _ in range(k + 1)]
        self.reach_bottom: list[list[Vertex]] = [[] for _ in range(k + 1)]

    def run(self) -> None:
        self.release()
        for level in range(self.k, -1, -1):
            for u in self.may_fill[level]:
                if self.is_full(u, level):
                    self.stop_full(u, level)
                else:
                    self.schedule(u)
            for v in self.reach_bottom[level]:
                self.stop(v, level)

    def release(self) -> None:
        value = self.hierarchy.scale.value[self.k + 1]
        for v in self.sinking:
            self.reach_bottom[v.bottom].append(v)
            for u in v.viewers:
                u.viewed_weight -= value
                self.viewed[u].append(v)
        for u in self.slack:
            self.sinking_count[u] = len(self.viewed[u])
            u.dom = u.price.base  # where it ends unless it fills on the way
            self.schedule(u)

    def is_full(self, u: Vertex, level: int) -> bool:
        sinking_weight = self.sinking_count[u] * self.hierarchy.scale.value[level]
        return u.viewed_weight + sinking_weight > u.price.full_above

    def schedule(self, u: Vertex) -> None:
        """File u under the level where it would fill. Only a stop of one it views makes it come back."""
        self.hierarchy.steps += 1
        if self.is_full(u, u.price.base + 1):
            share = (u.price.full_above - u.viewed_weight) // self.sinking_count[u]
            self.may_fill[self.hierarchy.scale.lowest_fit(u.price.base + 1, share) - 1].append(u)

    def stop_full(self, u: Vertex, level: int) -> None:
        u.dom = level
        for v in self.viewed[u]:
            self.stop(v, level)

    def stop(self, v: Vertex, level: int) -> None:
        if v in self.sinking:
            del self.sinking[v]
            self.hierarchy.move_with_views(v, level, 0)
            v.zlev = level
            for u in v.viewers:
                self.sinking_count[u] -= 1
