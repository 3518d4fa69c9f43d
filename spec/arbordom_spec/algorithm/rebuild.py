"""Rebuild(k), one function for each of the paper's Steps 1 to 8. `main_loop` puts them in order."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from attrs import evolve, frozen

from arbordom_spec.algorithm.nearby import bottom, moved, room, viewers
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.logic import every, lowest, size, some, table, those
from arbordom_spec.state import State, Vertex

ScanOrder = Callable[[int, int], bool]
"""``early(v, u)``: whether v's scan in Step 5 meets u before it meets a tight vertex above level k."""


@frozen(eq=False)
class Rebuild:
    """A rebuild under way."""

    state: State
    k: int
    clean: frozenset[int]  # 𝒞
    dirty: frozenset[int]  # 𝒟
    was_tight: frozenset[int]  # T′
    requests: Mapping[int, frozenset[int]]  # F′
    unfiltered: frozenset[int] = frozenset()  # 𝒟′
    pending: frozenset[int] = frozenset()  # those of 𝒟′ that Step 7 has yet to handle
    reset: frozenset[int] = frozenset()  # S ∪ T′

    def requesting(self, asked: Callable[[int, int], bool]) -> "Rebuild":
        """Add v to F′(u) wherever u views v and ``asked(u, v)``."""
        vertices = self.state.vertices

        def requests(u: int) -> frozenset[int]:
            return self.requests[u] | those(vertices[u].views, lambda v: asked(u, v))

        return evolve(self, requests=table(vertices, requests))


def classify(state: State, k: int) -> Rebuild:
    """Step 1. A marked vertex at level k+1 may have a tight neighbour there, so it is dirty (erratum 3)."""
    vertices = state.vertices
    low = those(vertices, lambda v: (vertices[v].zlev if v in state.passive else vertices[v].lev) <= k)
    clean = those(low, lambda v: vertices[v].lev <= k)
    was_tight = those(state.tight, lambda v: vertices[v].dom <= k)
    return Rebuild(state, k, clean, low - clean, was_tight, requests=table(vertices, lambda _: frozenset()))


def remove_dead_weight(r: Rebuild) -> Rebuild:
    """Step 2."""
    state = r.state.changed(r.was_tight, lambda _, vertex: evolve(vertex, dead_weight=Fraction(0)))
    return evolve(r, state=state)


def handle_outdated(r: Rebuild) -> Rebuild:
    """Step 3: ask the viewers of each outdated copy up to level k to forget it."""
    vertices = r.state.vertices
    return r.requesting(lambda u, v: vertices[u].views[v] <= r.k and vertices[u].views[v] < vertices[v].lev)


def handle_clean(r: Rebuild) -> Rebuild:
    """Step 4: ask the same of each clean vertex's primary copy, raise it to k+1, and make it active."""
    vertices = r.state.vertices
    asked = r.requesting(lambda u, v: v in r.clean and vertices[u].views[v] == vertices[v].lev)
    state = r.state.changed(r.clean, lambda _, vertex: evolve(vertex, lev=r.k + 1, marked=False))
    return evolve(asked, state=state)


def filter_dirty(r: Rebuild, early: ScanOrder) -> Rebuild:
    """Step 5: a dirty vertex scans for a tight viewer above level k, and asks each miss to forget it."""
    state = r.state
    vouchers = those(state.tight, lambda u: state.vertices[u].dom >= r.k + 1)
    filtered = those(r.dirty, lambda v: some(viewers(state, v), lambda u: u in vouchers))
    unfiltered = r.dirty - filtered
    asked = r.requesting(
        lambda u, v: v in unfiltered or (v in filtered and u not in vouchers and early(v, u))
    )
    state = state.changed(filtered, lambda _, vertex: evolve(vertex, zlev=r.k + 1))
    return evolve(asked, state=state, unfiltered=unfiltered, pending=unfiltered)


def sparsify(r: Rebuild) -> Rebuild:
    """Step 6: a slack vertex with few requests forgets them. Every other one recalls all, and rises."""
    vertices, limit = r.state.vertices, r.state.parameters.forget_limit
    asked = those(vertices, lambda v: r.requests[v])
    crowded = those(asked, lambda v: size(vertices[v].forgotten | r.requests[v]) > limit)  # S
    reset = crowded | r.was_tight

    def recall(v: int, vertex: Vertex) -> Vertex:
        fresh = table(vertex.forgotten | r.requests[v], lambda u: vertices[u].lev)
        dom = max(vertex.limits.base_level, r.k + 1)
        return evolve(vertex, views=vertex.views | fresh, forgotten=frozenset(), dom=dom)

    def forget(v: int, vertex: Vertex) -> Vertex:
        kept = table(vertex.views.keys() - r.requests[v], lambda u: vertex.views[u])
        return evolve(vertex, views=kept, forgotten=vertex.forgotten | r.requests[v])

    return evolve(r, state=r.state.changed(reset, recall).changed(asked - reset, forget), reset=reset)


def dirty_level(r: Rebuild, v: int) -> int:
    """h, the lowest level from max(k+1, bt(v)) at which all of v's viewers have room for it."""
    state, p, base = r.state, r.state.parameters, bottom(r.state, v)
    free = table(viewers(state, v), lambda u: room(state, u) + p.values[state.vertices[u].views[v]])
    return lowest(
        p.levels, lambda h: h >= max(r.k + 1, base) and every(free, lambda u: p.values[h] <= free[u])
    )


def handle_dirty(r: Rebuild, v: int) -> Rebuild:
    """Step 7, for any one pending vertex. If it stops short, one of its viewers is now tight."""
    h = dirty_level(r, v)

    def mark(_: int, vertex: Vertex) -> Vertex:
        active = h in (r.k + 1, bottom(r.state, v))
        return evolve(vertex, marked=not active, zlev=r.k + 1)

    state = moved(r.state, {v}, h, viewers(r.state, v)).changed({v}, mark)
    return evolve(r, state=state, pending=r.pending - {v})


def choose_for_water_filling(r: Rebuild) -> Water:
    """Step 8: choose D′ and V′, and lower them to level k."""
    state, vertices = r.state, r.state.vertices
    slack = those(r.reset - state.tight, lambda u: vertices[u].dom > vertices[u].limits.base_level)
    above = those(r.clean | r.unfiltered, lambda v: vertices[v].lev > bottom(state, v))
    undominated = those(above, lambda v: not some(viewers(state, v), lambda u: u in state.tight))
    return Water(state, r.k + 1, slack, undominated).lowered()
