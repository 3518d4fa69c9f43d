"""What a step reads and writes around one vertex, in time that depends on the neighbourhood alone."""

from collections.abc import Set
from fractions import Fraction

from attrs import evolve

from arbordom_spec.logic import highest, replaced, size, those
from arbordom_spec.state import State, Vertex


def weight(state: State, u: int) -> Fraction:
    """ŵ(u)."""
    return state.parameters.value_sum(state.vertices[u].views.values())


def room(state: State, u: int) -> Fraction:
    """How much more Bounded Weight lets u view."""
    vertex = state.vertices[u]
    return vertex.limits.weight_cap[size(vertex.forgotten)] - weight(state, u)


def viewers(state: State, v: int) -> frozenset[int]:
    """N[v] ∖ I(v)."""
    return those(state.vertices[v].neighbourhood, lambda u: v in state.vertices[u].views)


def bottom(state: State, v: int) -> int:
    """bt(v)."""
    return highest(state.vertices[v].neighbourhood, lambda u: state.vertices[u].limits.base_level)


def moved(state: State, movers: Set[int], level: int, watchers: Set[int]) -> State:
    """Set lev(v), and every view of v, to this level, for each mover v. `watchers` holds their viewers."""

    def follow(_: int, viewer: Vertex) -> Vertex:
        seen = those(viewer.views, lambda v: v in movers)
        return evolve(viewer, views=replaced(viewer.views, seen, lambda _: level))

    return state.changed(movers, lambda _, vertex: evolve(vertex, lev=level)).changed(watchers, follow)
