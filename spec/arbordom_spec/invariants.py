"""The paper's seven invariants, in its order and under its names. Each yields its violations.

This very text is what the checkers run on a state, and what z3 proves of every state.
"""

from collections.abc import Iterator

from arbordom_spec.logic import highest, size, those
from arbordom_spec.state import State
from arbordom_spec.violation import Violation


def bounded_weight(state: State) -> Iterator[Violation]:
    """A vertex keeps room for all that its forgotten neighbours could pack, so the packing is feasible."""
    for v, vertex in state.vertices.items():
        weight, cap = state.viewed_weight[v], vertex.limits.weight_cap[size(vertex.forgotten)]
        if not weight <= cap:
            yield Violation("Bounded Weight", v, "ŵ(v) ≤ c_v − |F(v)|(1+ε)λc_v", weight, cap)


def tightness(state: State) -> Iterator[Violation]:
    """Only a tight vertex stands above its base level, so it dominates whatever it holds up."""
    for v, vertex in state.vertices.items():
        base = vertex.limits.base_level
        if not vertex.dom >= base:
            yield Violation("Tightness", v, "dom(v) ≥ bs(v)", vertex.dom, base)
        if vertex.dom > base and v not in state.tight:
            claim = "ŵ(v) + φ(v) > γc_v/(1+ε), as dom(v) > bs(v)"
            yield Violation("Tightness", v, claim, state.apparent_weight[v], vertex.limits.tight_threshold)


def forgotten_neighbors(state: State) -> Iterator[Violation]:
    """A vertex forgets few neighbours, and none while it is above its base level."""
    limit = state.parameters.forget_limit
    for v, vertex in state.vertices.items():
        count = size(vertex.forgotten)
        if count and not count <= limit:
            yield Violation("Forgotten Neighbors", v, "|F(v)| ≤ (1+ε)α", count, limit)
        if count and vertex.dom > vertex.limits.base_level:
            yield Violation("Forgotten Neighbors", v, "|F(v)| = 0, as dom(v) > bs(v)", count, 0)


def bounded_delta_phi(state: State) -> Iterator[Violation]:
    """Outdated views and dead weight are a small part of what makes vertices tight."""
    error = state.parameters.error(state.deviation, state.dead_weight_total)
    budget = state.parameters.error_budget(state.tight_cost, state.packing_total)
    if not error <= budget:
        yield Violation("Bounded δ,φ", None, "(α+1)δ + φ ≤ ε(ξc(T) + (α+1)Σx)", error, budget)


def level(state: State) -> Iterator[Violation]:
    """No vertex lies below a neighbour's dominating level."""
    for v, vertex in state.vertices.items():
        if not state.dominated_level[v] <= vertex.lev:
            yield Violation("Level", v, "Dom(v) ≤ lev(v)", state.dominated_level[v], vertex.lev)


def view(state: State) -> Iterator[Violation]:
    """A view may overstate a packing value, but no further than the viewer's own level allows."""
    for v, vertex in state.vertices.items():
        for u, viewed in state.viewers[v].items():
            if not state.vertices[u].dom <= viewed:
                yield Violation("View", v, f"dom({u}) ≤ {u}'s view of v", state.vertices[u].dom, viewed)
            if not viewed <= vertex.lev:
                yield Violation("View", v, f"{u}'s view of v ≤ lev(v)", viewed, vertex.lev)


def lazy_level(state: State) -> Iterator[Violation]:
    """A passive vertex is viewed by a tight neighbour at or above its lazy level."""
    for v in sorted(state.passive):
        zlev = state.vertices[v].zlev
        witnesses = those(state.viewers[v], lambda u: u in state.tight)
        if not witnesses:
            yield Violation("Lazy Level", v, "|(N[v] ∖ I(v)) ∩ T| ≥ 1", 0, 1)
        elif not zlev <= (best := highest(witnesses, lambda u: state.vertices[u].dom)):
            yield Violation("Lazy Level", v, "zlev(v) ≤ max dom over (N[v] ∖ I(v)) ∩ T", zlev, best)


INVARIANTS = {
    "Bounded Weight": bounded_weight,
    "Tightness": tightness,
    "Forgotten Neighbors": forgotten_neighbors,
    "Bounded δ,φ": bounded_delta_phi,
    "Level": level,
    "View": view,
    "Lazy Level": lazy_level,
}
