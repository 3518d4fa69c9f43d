"""An orientation of whole edges with out-degree at most the arboricity (Observation 4.1).

Edges are placed one by one. A vertex that has no room lets go of its edge to its lowest out-neighbour, and
climbs above that one. No vertex can climb as far as n, so every edge finds a place.
"""

from collections.abc import Mapping

from attrs import frozen

from arbordom_spec.logic import least, replaced, some, table, those
from arbordom_spec.state import State


@frozen(eq=False)
class Placing:
    """Some of the edges, each with a direction."""

    heads: Mapping[int, frozenset[int]]  # the out-neighbours of each vertex
    degree: Mapping[int, int]  # how many they are
    height: Mapping[int, int]


def nothing_placed(state: State) -> Placing:
    """The start."""
    vertices = state.vertices
    return Placing(
        table(vertices, lambda _: frozenset()), table(vertices, lambda _: 0), table(vertices, lambda _: 0)
    )


def loose_edges(state: State, placing: Placing) -> dict[int, frozenset[int]]:
    """For each vertex, the neighbours to which its edge has no direction yet."""
    vertices, heads = state.vertices, placing.heads

    def loose(u: int) -> frozenset[int]:
        return those(vertices[u].neighbourhood, lambda v: u != v and v not in heads[u] and u not in heads[v])

    return table(vertices, loose)


def has_loose_edge(state: State, placing: Placing) -> bool:
    """Whether there is anything to place."""
    loose = loose_edges(state, placing)
    return some(loose, lambda u: loose[u])


def lowest_loose_edge(state: State, placing: Placing) -> tuple[int, int]:
    """A loose edge, with its lower end first."""
    loose, height = loose_edges(state, placing), placing.height
    tail = least(those(loose, lambda u: loose[u]), lambda u: height[u])
    return tail, least(loose[tail], lambda v: height[v])


def placed(placing: Placing, u: int, v: int, most: int) -> Placing:
    """Point the edge from u to v. If u had `most` already, one of them or this one comes loose."""
    heads, degree, height = placing.heads, placing.degree, placing.height
    offered = heads[u] | {v}
    dropped = least(offered, lambda w: height[w])
    return Placing(
        replaced(heads, {u}, lambda _: offered if degree[u] < most else offered - {dropped}),
        replaced(degree, {u}, lambda _: min(degree[u] + 1, most)),
        replaced(height, {u}, lambda _: height[u] if degree[u] < most else height[dropped] + 1),
    )


def orient(state: State, arboricity: int) -> Placing:
    """Direct each edge, with at most `arboricity` out of any vertex. On a denser graph this may not end."""
    placing = nothing_placed(state)
    while has_loose_edge(state, placing):
        u, v = lowest_loose_edge(state, placing)
        placing = placed(placing, u, v, arboricity)
    return placing
