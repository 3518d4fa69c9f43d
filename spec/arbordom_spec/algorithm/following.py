"""An engine that follows a graph, and the lower bound that it gives. This goes beyond the paper.

The set that users get needs the engine only for a feasible packing, so the engine may put its work off. It is
in exactly one mode, and each mode but the last has a packing in force, whose total is the lower bound.

current    It has the present graph, and all the rules hold. Its x is in force. An update is `insert` or
           `delete` of `updates`, or `add_vertex` or `remove_vertex` below, and then `restore_bound`.
deferring  The same, but no rebuild follows an update, so Bounded δ,φ may fail.
behind     Nothing is known of the engine. The packings of `Behind` follow the graph without it.
lost       An exception has stopped it. A new engine is built before any call, or any reading of the bound.

In every mode, a vertex loses its edges before it leaves, and a change of cost is a removal and an addition.
"""

from collections.abc import Mapping, Set
from fractions import Fraction
from typing import TypeVar

from attrs import evolve, frozen

from arbordom_spec.algorithm.updates import start
from arbordom_spec.logic import every, sum_over, table
from arbordom_spec.state import Mode, State

# One call may make several.
TRANSITIONS = (
    (Mode.CURRENT, Mode.DEFERRING),  # nothing changes
    (Mode.DEFERRING, Mode.CURRENT),  # `restore_bound`
    (Mode.CURRENT, Mode.BEHIND),  # `fall_behind`
    (Mode.DEFERRING, Mode.BEHIND),  # `fall_behind`
    (Mode.BEHIND, Mode.CURRENT),  # the engine has had the whole graph. It may be a new one, with another α
    (Mode.CURRENT, Mode.LOST),
    (Mode.DEFERRING, Mode.LOST),
    (Mode.BEHIND, Mode.LOST),
    (Mode.LOST, Mode.CURRENT),  # `start`, and then each edge
)

Packing = Mapping[int, Fraction]
_Entry = TypeVar("_Entry")


@frozen
class Graph:
    costs: Mapping[int, Fraction]
    around: Mapping[int, Set[int]]  # N[v], which holds v


@frozen
class Behind:
    graph: Graph
    held: Packing  # what is left of the engine's x
    recent: Packing  # what has been packed since


def room(graph: Graph, packing: Packing, u: int) -> Fraction:
    """c_u, less the load on u."""
    return graph.costs[u] - sum_over(graph.around[u], lambda v: packing[v])


def is_feasible(graph: Graph, packing: Packing) -> bool:
    return every(graph.costs, lambda u: packing[u] >= 0 and room(graph, packing, u) >= 0)


def total(packing: Packing) -> Fraction:
    return sum_over(packing, lambda v: packing[v])


# Current or deferring


def add_vertex(state: State, v: int, cost: Fraction, label: str | None) -> State:
    """v is new, and begins as every vertex does at the start."""
    old = state.vertices
    alone = evolve(start(state.parameters, {v: cost}).vertices[v], label=label)
    return evolve(state, vertices=table(old.keys() | {v}, lambda u: alone if u == v else old[u]))


def remove_vertex(state: State, v: int) -> State:
    """v has no edges."""
    return evolve(state, vertices=table(state.vertices.keys() - {v}, lambda u: state.vertices[u]))


def fall_behind(state: State) -> Behind:
    vertices = state.vertices
    costs = table(vertices, lambda v: vertices[v].cost)
    around = table(vertices, lambda v: vertices[v].neighbourhood)
    return Behind(Graph(costs, around), state.packing, table(vertices, lambda _: Fraction(0)))


# Behind


def in_force(behind: Behind) -> Packing:
    return behind.recent if total(behind.recent) > total(behind.held) else behind.held


def strike_out(behind: Behind, struck: Set[int]) -> Behind:
    """Any vertices may lose their values, at any time."""

    def without(packing: Packing) -> Packing:
        return table(packing, lambda v: Fraction(0) if v in struck else packing[v])

    return Behind(behind.graph, without(behind.held), without(behind.recent))


def insert_behind(behind: Behind, u: int, v: int) -> Behind:
    """Each end comes to load the other, so neither keeps its value."""
    return _joined(strike_out(strike_out(behind, {u}), {v}), u, v)


def _joined(behind: Behind, u: int, v: int) -> Behind:
    old = behind.graph.around
    around = table(old, lambda w: old[w] | {v} if w == u else old[w] | {u} if w == v else old[w])
    return evolve(behind, graph=Graph(behind.graph.costs, around))


def delete_behind(behind: Behind, u: int, v: int) -> Behind:
    """No load rises, so every value stays."""
    old = behind.graph.around
    around = table(old, lambda w: old[w] - {v} if w == u else old[w] - {u} if w == v else old[w])
    return evolve(behind, graph=Graph(behind.graph.costs, around))


def add_vertex_behind(behind: Behind, v: int, cost: Fraction) -> Behind:
    """v is new, and has no value."""
    old, vertices = behind.graph, behind.graph.costs.keys() | {v}
    costs = table(vertices, lambda u: cost if u == v else old.costs[u])
    around = table(vertices, lambda u: {v} if u == v else old.around[u])

    def extended(packing: Packing) -> Packing:
        return table(vertices, lambda u: Fraction(0) if u == v else packing[u])

    return Behind(Graph(costs, around), extended(behind.held), extended(behind.recent))


def remove_vertex_behind(behind: Behind, v: int) -> Behind:
    """v has no edges."""
    rest = behind.graph.costs.keys() - {v}

    def kept(entries: Mapping[int, _Entry]) -> Mapping[int, _Entry]:
        return table(rest, lambda u: entries[u])

    graph = Graph(kept(behind.graph.costs), kept(behind.graph.around))
    return Behind(graph, kept(behind.held), kept(behind.recent))


def may_raise(graph: Graph, packing: Packing, v: int, amount: Fraction) -> bool:
    """By at most the least room in N[v]."""
    return amount >= 0 and every(graph.around[v], lambda u: amount <= room(graph, packing, u))


def raised(packing: Packing, v: int, amount: Fraction) -> Packing:
    """Either packing may be raised. The library raises only `recent`, at vertices that the call touched."""
    return table(packing, lambda u: packing[u] + amount if u == v else packing[u])


# A call may end only when the served set costs at most this.


def limit_when_current(state: State) -> Fraction:
    """T ∪ H′ is dearer than the ratio allows only if α is below the arboricity."""
    return max(state.cost_bound, state.solution_cost)


def limit_when_deferring(state: State) -> Fraction:
    return state.cost_bound


def limit_when_behind(behind: Behind, ratio: Fraction) -> Fraction:
    return ratio * total(in_force(behind))
