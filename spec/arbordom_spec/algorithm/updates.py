"""The start, Insert and Delete."""

from collections.abc import Mapping, Set
from fractions import Fraction

from attrs import evolve

from arbordom_spec.algorithm.nearby import room
from arbordom_spec.logic import least, lowest, table, those
from arbordom_spec.parameters import Parameters
from arbordom_spec.state import State, Vertex


def start(parameters: Parameters, costs: Mapping[int, Fraction]) -> State:
    """No edges, and each vertex active at its base level."""

    def alone(v: int) -> Vertex:
        limits = parameters.limits(costs[v])
        base = limits.base_level
        return Vertex(
            cost=costs[v],
            limits=limits,
            neighbourhood={v},
            dom=base,
            lev=base,
            marked=False,
            zlev=base,
            dead_weight=Fraction(0),
            views={v: base},
            forgotten=frozenset(),
            cheapest=v,
            label=None,
        )

    return State(parameters, table(costs, alone), those(costs, lambda _: True), None, Fraction(1))


def insert(state: State, u: int, v: int) -> State:
    """Insert({u, v}), for an edge that is absent."""
    return insert_end(insert_end(state, u, v), v, u)


def insertion_level(state: State, u: int, v: int) -> int:
    """h_v, the lowest level at which u has room for v. The top level has no value, and fits (erratum 1)."""
    p, dom, lev, free = state.parameters, state.vertices[u].dom, state.vertices[v].lev, room(state, u)
    return lowest(p.levels, lambda h: h >= max(dom, lev) and p.values[h] <= free)


def insert_end(state: State, u: int, v: int) -> State:
    """u comes to view v. If v must rise above dom(u) for that, it is passive."""
    h = insertion_level(state, u, v)

    def rise(_: int, vertex: Vertex) -> Vertex:
        passive = v in state.passive or h > max(state.vertices[u].dom, vertex.lev)
        return evolve(vertex, lev=h, zlev=0, marked=passive)

    def view(_: int, viewer: Vertex) -> Vertex:
        return evolve(viewer, neighbourhood=viewer.neighbourhood | {v}, views=viewer.views | {v: h})

    return state.changed({v}, rise).changed({u}, view)


def delete(state: State, u: int, v: int) -> State:
    """Delete({u, v}), for an edge that is present."""
    return delete_end(delete_end(state, u, v), v, u)


def delete_end(state: State, u: int, v: int) -> State:
    """v loses u. It is marked passive, and gets dead weight enough to be tight and dominate itself."""
    p = state.parameters

    def lose(_: int, vertex: Vertex) -> Vertex:
        if vertex.dom > vertex.limits.base_level:
            dead_weight = vertex.dead_weight + p.values[vertex.views[u]]
        else:
            dead_weight = p.gamma * vertex.cost
        return evolve(
            vertex,
            dead_weight=dead_weight,
            neighbourhood=vertex.neighbourhood - {u},
            views=table(vertex.views.keys() - {u}, lambda w: vertex.views[w]),
            forgotten=vertex.forgotten - {u},
            marked=True,
            zlev=0,
        )

    return recall_self(state.changed({v}, lose), v)


def recall_self(state: State, v: int) -> State:
    """Lazy Level counts v as its own dominator only if v views itself (erratum 2)."""

    def recall(_: int, vertex: Vertex) -> Vertex:
        if v not in vertex.forgotten:
            return vertex
        return evolve(vertex, forgotten=vertex.forgotten - {v}, views=vertex.views | {v: vertex.lev})

    return state.changed({v}, recall)


def unmark(state: State, noticed: Set[int]) -> State:
    """The mark stands in for Dom(v) < lev(v). Between steps, it may be taken off wherever that is false."""
    active = those(noticed, lambda v: v not in state.passive_by_definition)
    return state.changed(active, lambda _, vertex: evolve(vertex, marked=False))


def pick(state: State) -> State:
    """Choose H′, which no step reads. Any other choice among equally cheap neighbours is as good."""
    vertices = state.vertices

    def choose(_: int, vertex: Vertex) -> Vertex:
        return evolve(vertex, cheapest=least(vertex.neighbourhood, lambda u: vertices[u].limits.order))

    picked = state.changed(vertices, choose)
    return evolve(picked, claimed=picked.solution)
