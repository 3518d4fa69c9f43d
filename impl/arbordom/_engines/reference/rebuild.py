"""Rebuild(k), one method for each of the paper's steps."""

from __future__ import annotations

from collections import Counter
from itertools import chain, takewhile
from operator import attrgetter

from arbordom._engines.reference.hierarchy import Hierarchy, LevelIndex
from arbordom._engines.reference.vertex import Vertex
from arbordom._engines.reference.water_filling import WaterFilling

_is_tight = attrgetter("tight")


class Rebuild:
    """Clears the dead weight and the outdated copies up to level k, and settles those levels anew.

    A vertex whose levels may change is withdrawn from the hierarchy, and filed again at the end. A view is
    dropped as soon as its viewer is asked to forget it; Sparsification gives it back if the viewer cannot.
    """

    water_filling_type = WaterFilling

    def __init__(self, hierarchy: Hierarchy, k: int, forget_limit: int) -> None:
        self.hierarchy = hierarchy
        self.k = k
        self.forget_limit = forget_limit
        self.clean: list[Vertex] = []  # 𝒞
        self.dirty: list[Vertex] = []  # 𝒟
        self.unfiltered: list[Vertex] = []  # 𝒟′
        self.was_tight: list[Vertex] = []  # T′
        self.requests: list[tuple[Vertex, list[Vertex]]] = []  # v, and each u with v in F′(u)
        self.request_count: Counter[Vertex] = Counter()  # |F′(u)|
        self.crowded: list[Vertex] = []  # S
        self.reset: dict[Vertex, None] = {}  # S ∪ T′
        self.slack: list[Vertex] = []  # D′
        self.undominated: list[Vertex] = []  # V′

    def run(self) -> None:
        self.hierarchy.work += self.k // 2
        self.classify()
        self.remove_dead_weight()
        self.handle_outdated()
        self.handle_clean()
        self.filter_dirty()
        self.sparsify()
        self.handle_dirty()
        self.choose_for_water_filling()
        self.water_filling_type(self.hierarchy, self.k, self.slack, self.undominated).run()
        self.enlist_again()

    def classify(self) -> None:
        """Step 1."""
        for v in self.up_to_k(self.hierarchy.by_lazy_level):
            (self.clean if self.is_clean(v) else self.dirty).append(v)
        self.was_tight = self.up_to_k(self.hierarchy.tight)

    def is_clean(self, v: Vertex) -> bool:
        """A marked vertex at level k+1 may have a tight neighbour there, so it is dirty (erratum 3)."""
        return v.lev <= self.k

    def remove_dead_weight(self) -> None:
        """Step 2."""
        for v in self.was_tight:
            if v.dead_weight:
                self.hierarchy.set_dead_weight(v, 0)
            self.hierarchy.leave_tight(v)

    def handle_outdated(self) -> None:
        """Step 3: ask the viewers of each outdated copy up to level k to forget it."""
        for v in self.up_to_k(self.hierarchy.outdated):
            self.request(v, v.viewers_below(min(self.k + 1, v.lev)))

    def handle_clean(self) -> None:
        """Step 4: ask the same of each clean vertex's primary copy, and raise it to level k+1."""
        hierarchy = self.hierarchy
        for v in self.clean:
            hierarchy.withdraw(v)
            # Only the primary copy is left, so all its views can go at once.
            value = hierarchy.scale.value[v.lev]
            for u in v.viewers:
                u.viewed_weight -= value
            self.requests.append((v, list(v.viewers)))
            v.viewers, v.copies = {}, {}
            v.lev = v.zlev = self.k + 1

    def filter_dirty(self) -> None:
        """Step 5: look for a tight viewer above level k. Each miss pays for itself with a request."""
        for v in self.dirty:
            if misses := list(takewhile(self.cannot_vouch, v.viewers)):
                self.request(v, misses)
            if v.viewers:
                self.hierarchy.set_lazy_level(v, self.k + 1)
            else:
                self.hierarchy.withdraw(v)
                self.unfiltered.append(v)

    def cannot_vouch(self, u: Vertex) -> bool:
        return not (u.tight and u.dom > self.k)

    def sparsify(self) -> None:
        """Step 6: a slack vertex with few requests forgets them. Every other one recalls all and rises."""
        self.request_count = Counter(chain.from_iterable([viewers for _, viewers in self.requests]))
        self.hierarchy.steps += self.request_count.total()
        self.hierarchy.work += self.request_count.total()
        self.crowded = [u for u, count in self.request_count.items() if self.is_crowded(u, count)]
        reset = self.reset = dict.fromkeys(self.was_tight + self.crowded)
        for v, viewers in self.requests:
            refusers = []
            for u in viewers:
                if u in reset:
                    refusers.append(u)
                else:
                    u.forgotten[v] = None
            if refusers:
                self.hierarchy.add_views(refusers, v)
        for u in reset:
            self.recall_all(u)
            u.dom = max(u.price.base, self.k + 1)

    def is_crowded(self, u: Vertex, requests: int) -> bool:
        return len(u.forgotten) + requests > self.forget_limit

    def recall_all(self, u: Vertex) -> None:
        self.hierarchy.steps += 1 + len(u.forgotten)
        self.hierarchy.work += len(u.forgotten)
        for v in u.forgotten:
            self.hierarchy.add_view(u, v)
        u.forgotten.clear()

    def handle_dirty(self) -> None:
        """Step 7: lower each unfiltered vertex as far as its viewers have room."""
        hierarchy, value = self.hierarchy, self.hierarchy.scale.value
        for v in self.unfiltered:
            floor = max(self.k + 1, v.bottom)
            # It has a viewer: Lazy Level gave it a tight one, which is in T′ and has recalled it.
            level = hierarchy.scale.lowest_fit(floor, min(u.room for u in v.viewers) + value[v.lev])
            hierarchy.move_with_views(v, level, value[v.lev])
            # If it stopped short, a viewer is now tight, and stays above level k.
            v.zlev = level if level == floor else self.k + 1

    def choose_for_water_filling(self) -> None:
        """Step 8. The vertices that are tight by now keep their level, and so do those they view."""
        hierarchy = self.hierarchy
        for u in self.reset:
            hierarchy.join_if_tight(u)
            if not u.tight and u.dom > u.price.base:
                self.slack.append(u)
        for v in self.clean + self.unfiltered:
            hierarchy.steps += 1 + len(v.viewers)
            if v.lev > v.bottom and not any(map(_is_tight, v.viewers)):
                self.undominated.append(v)

    def enlist_again(self) -> None:
        for u in self.slack:
            self.hierarchy.join_if_tight(u)
        for v in self.clean + self.unfiltered:
            self.hierarchy.enlist(v)
            self.hierarchy.refresh_pick(v)

    def request(self, v: Vertex, viewers: list[Vertex]) -> None:
        """Add v to F′(u) for each of these viewers."""
        for u in viewers:
            self.hierarchy.drop_view(u, v)
        self.requests.append((v, viewers))

    def up_to_k(self, index: LevelIndex) -> list[Vertex]:
        found: list[Vertex] = []
        for level in range(self.k + 1):
            if level in index:
                found += index[level]
                # A dict is as slow to scan as it was ever large, so start a new one.
                index[level] = dict.fromkeys(index[level])
        self.hierarchy.steps += self.k + 1 + len(found)
        self.hierarchy.work += len(found)
        return found
