"""Sound states built at random, far from the empty graph: full hubs, outdated views, levels up to the top."""

from __future__ import annotations

import math
from fractions import Fraction
from random import Random

import attrs

from arbordom._for_checkers import StartVertex
from arbordom_checkers.inputs._fuse import Fuse, draft_levels, fused, padded
from arbordom_checkers.inputs._start import fault_in_start
from arbordom_checkers.inputs.costs import NEAR_TIE_GAP, STYLES, draw_costs
from arbordom_checkers.inputs.moves import Board
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_spec.exact import floor_log

# The ballast widens the range of costs, which must stay within the native engine's.
START_STYLES = [style for style in STYLES if style != "spread to 10^9"]

_FUSE_ODDS = {Fuse.REBUILD: 6, Fuse.TWO_REBUILDS: 1, Fuse.TIE: 1, Fuse.JUST_UNDER: 3, Fuse.JUST_OVER: 2}


@attrs.frozen
class _Mix:
    """What share of the vertices has each feature. A rare case needs much of one and little of another."""

    leaves: float = 1  # of the hubs
    cheapened: float = 0  # by a few levels, which lifts the bottom level of their neighbours
    raised: float = 0  # above their base level
    lifted: float = 0  # above Dom, and so passive
    forgetful: float = 0
    outdated: float = 0
    propped: float = 0
    marked: float = 0  # though they need not be
    lazy: float = 1  # at lazy level 0, if marked
    k_above_hub: int | None = None  # else k is any level in use
    on_a_tie: bool = False  # one cost puts the next insertion on a threshold, or a hair from it

    @classmethod
    def drawn(cls, random: Random) -> _Mix:
        choose, kind = random.choice, random.random()
        if kind < 0.35:  # Dirty leaves compete for a hub's room in step 7.
            return cls(cheapened=0.25, lifted=choose((0.8, 1)), forgetful=choose((0, 0, 0.5)), k_above_hub=0)
        if kind < 0.5:  # Clean leaves sink until a hub fills.
            return cls(cheapened=choose((0, 0.2)), lifted=choose((0, 0.2)), k_above_hub=random.randint(2, 12))
        if kind < 0.65:  # The exact arithmetic behind a near tie must know of every feature.
            return cls(leaves=choose((0.4, 0.7)), lifted=0.2, forgetful=0.7, outdated=0.3, on_a_tie=True)
        return cls(
            leaves=choose((0.4, 0.9, 1)),
            raised=choose((0, 0.2, 0.6)),
            lifted=choose((0.1, 0.5, 0.9)),
            forgetful=choose((0, 0.2, 0.7)),
            outdated=choose((0, 0.1, 0.5)),
            propped=choose((0, 0.1, 0.4)),
            marked=choose((0, 0.3, 1)),
            lazy=choose((0.3, 1)),
            k_above_hub=choose((0, None, None)),
        )


def built_start(
    vertices: int, alpha: int, arboricity: int, epsilon: Fraction, style: str, random: Random
) -> Trace:
    """Return a sound start on four more vertices than these, with at most one update to open with."""
    mix = _Mix.drawn(random)
    costs = tuple(
        cost / (1 + epsilon) ** (random.randint(2, 4) if random.random() < mix.cheapened else 0)
        for cost in draw_costs(style, vertices, alpha, epsilon, random)
    )
    draft = _Draft(Trace(alpha, epsilon, costs), mix, random)
    trace = draft.build(arboricity)
    if draft.on_a_tie is not None:  # the ballast is the first of the four
        return attrs.evolve(
            fused(trace, draft.level_to_rebuild()), updates=(Update("+", draft.on_a_tie, vertices),)
        )
    if mix.k_above_hub is None and random.random() < 0.3 and not fault_in_start(plain := padded(trace)):
        return plain
    # A near tie of Bounded δ,φ is wanted where the state has errors of every kind to add up.
    odds = _FUSE_ODDS | ({} if mix.k_above_hub is None else {Fuse.REBUILD: 60})
    (fuse,) = random.choices(list(odds), list(odds.values()))
    return fused(trace, draft.level_to_rebuild(), fuse)


@attrs.define
class _Vertex:
    cost: Fraction
    base: int
    dom: int
    lev: int = 0
    zlev: int = 0
    weight: Fraction = Fraction(0)
    views: dict[int, int] = attrs.Factory(dict)
    forgotten: list[int] = attrs.Factory(list)
    propped: bool = False
    lost: tuple[tuple[int, int], ...] = ()


class _Draft:
    """Satisfies the six local invariants one after another, so that no step undoes an earlier one."""

    def __init__(self, setting: Trace, mix: _Mix, random: Random) -> None:
        self.setting, self.mix, self.random = setting, mix, random
        self.p = draft_levels(setting.alpha, setting.epsilon, setting.costs)
        bases = [floor_log(self.p.growth, 1 / cost) for cost in setting.costs]
        self.vertices = [_Vertex(cost, base, base) for cost, base in zip(setting.costs, bases, strict=True)]
        self.around: list[list[int]] = []
        last = self.p.last_level
        near = [min(last, random.choice(bases) + random.choice((0, 1, 1, 2, 3))) for _ in range(3)]
        # A few levels, so that vertices meet on them.
        self.palette = [
            *near,
            *random.choices([last, last - 1, random.randint(0, last)], k=random.randint(0, 2)),
        ]

    def build(self, arboricity: int) -> Trace:
        self.connect(arboricity)
        self.choose_levels()
        self.forget()
        self.take_views()
        self.on_a_tie = self.put_on_a_tie() if self.mix.on_a_tie else None
        self.add_dead_weight()
        self.mark()
        start = tuple(
            StartVertex(
                v.dom, v.lev, v.zlev, tuple(sorted(v.views.items())), tuple(v.forgotten), v.propped, v.lost
            )
            for v in self.vertices
        )
        return attrs.evolve(self.setting, costs=tuple(v.cost for v in self.vertices), start=start)

    def connect(self, arboricity: int) -> None:
        random, board = self.random, Board(len(self.vertices), arboricity)
        # The dearest vertex is the likeliest hub, as its neighbours' values can then fill it.
        dearest = max(reversed(board.vertices), key=lambda v: self.vertices[v].cost)
        self.hubs = [random.choice((dearest, dearest, dearest, random.choice(board.vertices)))]
        self.hubs += random.choices(board.vertices, k=random.randrange(arboricity))
        # A cheap leaf lifts the hub's own value. Left out, it hangs from another leaf and lifts that one's.
        reach = self.vertices[self.hubs[0]].base + random.choice((1, 1, 1, math.inf))
        share = self.mix.leaves
        leaves = [v for v in board.vertices if self.vertices[v].base <= reach and random.random() < share]
        pairs = [(hub, v) for hub in self.hubs for v in leaves]
        pairs += [(v, random.choice(board.vertices)) for v in board.vertices for _ in range(arboricity)]
        early = [
            (random.choice(board.vertices), v) for v in random.choices(board.vertices, k=random.randint(0, 3))
        ]
        for u, v in early + pairs:
            list(board.insert(u, v))
        self.around = [[v, *board.neighbours[v]] for v in board.vertices]

    def choose_levels(self) -> None:
        """Level: no vertex lies below a neighbour's dominating level."""
        random, raised, lifted = self.random, self.mix.raised, self.mix.lifted
        for vertex in self.vertices:
            if random.random() < raised:
                vertex.dom = max(vertex.base, random.choice(self.palette))
        for v, vertex in enumerate(self.vertices):
            vertex.lev = self.dominated_level(v)
            if random.random() < lifted:
                higher = (vertex.lev + 1, vertex.lev + random.randint(2, 12), *self.palette, self.p.top_level)
                vertex.lev = min(self.p.top_level, max(vertex.lev, random.choice(higher)))

    def dominated_level(self, v: int) -> int:
        return max(self.vertices[u].dom for u in self.around[v])

    def forget(self) -> None:
        """Forgotten Neighbors: a few, and only at the base level."""
        forgetful, limit = self.mix.forgetful, int(self.p.forget_limit)
        for v, vertex in enumerate(self.vertices):
            if vertex.dom == vertex.base and self.random.random() < forgetful:
                count = min(len(self.around[v]), self.random.choice((1, limit)))
                vertex.forgotten = sorted(self.random.sample(self.around[v], count))

    def take_views(self) -> None:
        """View and Bounded Weight: as in Insert, a vertex rises until its viewer has room."""
        random, values, outdated = self.random, self.p.values, self.mix.outdated
        for u, viewer in enumerate(self.vertices):
            cap = self.p.weight_cap(viewer.cost, len(viewer.forgotten))
            for v in random.sample(self.around[u], len(self.around[u])):
                if v not in viewer.forgotten:
                    level = self.vertices[v].lev
                    if random.random() < outdated:
                        # Often a copy that other viewers share.
                        level = max(viewer.dom, level - random.choice((1, 1, 1, 2, level)))
                    while viewer.weight + values[level] > cap:
                        level += 1
                    self.view(u, v, level)
        for v, vertex in enumerate(self.vertices):
            # The room that was kept for a forgotten neighbour always holds its view.
            if vertex.lev > self.dominated_level(v) and not self.viewers(v):
                vertex.forgotten.remove(v)
                self.view(v, v, vertex.lev)

    def view(self, u: int, v: int, level: int) -> None:
        self.vertices[u].views[v] = level
        self.vertices[u].weight += self.p.values[level]
        self.vertices[v].lev = max(self.vertices[v].lev, level)

    def viewers(self, v: int) -> list[int]:
        return [u for u in self.around[v] if v in self.vertices[u].views]

    def put_on_a_tie(self) -> int | None:
        """Move one cost within its base level, so that one more view would just fill it or make it tight."""
        p, costs, ties = self.p, self.setting.costs, []
        hair = NEAR_TIE_GAP * self.random.choice((-1, 0, 1, 1))
        for u, vertex in enumerate(self.vertices):
            full = p.weight_cap(Fraction(1), len(vertex.forgotten))
            for share, rise in (p.tight_threshold(Fraction(1)), 0), *((full, rise) for rise in range(4)):
                cost = (vertex.weight + p.values[vertex.dom + rise]) / share + hair
                if 1 / p.growth < cost * p.growth**vertex.base <= 1 and vertex.weight <= full * cost:
                    ties.append((u, cost))
        for u, cost in self.random.sample(ties, len(ties)):
            moved = (*costs[:u], cost, *costs[u + 1 :])
            if draft_levels(self.setting.alpha, p.epsilon, moved).last_level == p.last_level:
                self.vertices[u].cost = cost
                return u
        return None

    def is_tight(self, vertex: _Vertex) -> bool:
        return vertex.propped or bool(vertex.lost) or vertex.weight > self.p.tight_threshold(vertex.cost)

    def add_dead_weight(self) -> None:
        """Tightness: a raised vertex has lost as many views as it takes."""
        random, propped = self.random, self.mix.propped
        for vertex in self.vertices:
            if vertex.dom == vertex.base:
                vertex.propped = random.random() < propped
            elif not self.is_tight(vertex) or random.random() < propped:
                level = min(vertex.dom, vertex.base + 40)  # which keeps the count small
                missing = max(Fraction(0), self.p.tight_threshold(vertex.cost) - vertex.weight)
                vertex.lost = ((level, missing // self.p.values[level] + 1),)

    def mark(self) -> None:
        """Lazy Level: a passive vertex gets a tight viewer, a hub if it can."""
        random, marked, lazy = self.random, self.mix.marked, self.mix.lazy
        for v, vertex in enumerate(self.vertices):
            vertex.zlev, viewers = vertex.lev, [self.vertices[u] for u in self.viewers(v)]
            passive = vertex.lev > self.dominated_level(v)
            if passive and not any(map(self.is_tight, viewers)):
                max(viewers, key=lambda viewer: len(viewer.views)).propped = True
            anchors = [viewer.dom for viewer in viewers if self.is_tight(viewer)]
            if anchors and vertex.lev and (passive or random.random() < marked):
                vertex.zlev = 0 if random.random() < lazy else min(random.choice(anchors), vertex.lev - 1)

    def level_to_rebuild(self) -> int:
        if self.mix.k_above_hub is None:
            return self.random.choice((*self.palette, self.p.last_level))
        return min(self.vertices[self.hubs[0]].dom + self.mix.k_above_hub, self.p.last_level)
