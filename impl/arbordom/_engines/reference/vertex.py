"""What the engine stores for each vertex. A dict serves as a linked list: it keeps the order of arrival."""

from __future__ import annotations

from itertools import takewhile

from arbordom._engines.reference.cost_heap import CostHeap
from arbordom._engines.reference.scale import Exact, Price


class Vertex:
    __slots__ = (
        "cheapest",
        "copies",
        "dead_weight",
        "dom",
        "forgotten",
        "id",
        "lev",
        "lowest_outdated",
        "neighbours",
        "pick",
        "price",
        "tight",
        "times_picked",
        "viewed_weight",
        "viewers",
        "zlev",
    )

    def __init__(self, id: int, price: Price) -> None:
        self.id = id
        self.price = price
        self.dom = price.base
        self.lev = price.base
        self.zlev = price.base  # below lev exactly when the vertex is marked passive (erratum 4)
        self.viewed_weight = 0
        self.dead_weight: Exact = 0
        self.tight = False

        self.neighbours = CostHeap()
        # N[v] \ I(v), each with its level for v. A new view is taken at lev(v), so they stay sorted.
        self.viewers: dict[Vertex, int] = {}
        self.copies: dict[int, int] = {}  # |N̂_i[v]| for each level i that has viewers, lowest first
        self.lowest_outdated: int | None = None
        self.forgotten: dict[Vertex, None] = {}  # F(v)

        self.cheapest = self  # in N[v]
        self.pick: Vertex | None = None  # its member of H′, while it is heavy
        self.times_picked = 0

    @property
    def bottom(self) -> int:
        return self.cheapest.price.base

    @property
    def room(self) -> Exact:
        """The weight that Bounded Weight still lets it take."""
        return self.price.cost - len(self.forgotten) * self.price.forget_reserve - self.viewed_weight

    @property
    def is_member(self) -> bool:
        return self.tight or self.times_picked > 0

    def viewers_below(self, level: int) -> list[Vertex]:
        return list(takewhile(lambda u: self.viewers[u] < level, self.viewers))

    def is_preferred_to(self, other: Vertex) -> bool:
        """Among equal costs a high degree wins, so that heavy vertices share picks."""
        if self.price.cost != other.price.cost:
            return self.price.cost < other.price.cost
        surplus = len(self.neighbours.order) - len(other.neighbours.order)
        return surplus > 0 if surplus else self.id < other.id
