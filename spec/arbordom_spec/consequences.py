"""What the paper derives from the invariants, checked directly so that a gap in a proof would show."""

from collections.abc import Iterator

from arbordom_spec.state import State
from arbordom_spec.violation import Violation


def domination(state: State) -> Iterator[Violation]:
    """T ∪ H′ is a dominating set."""
    for v, vertex in state.vertices.items():
        if vertex.neighbourhood.isdisjoint(state.solution):
            yield Violation("Domination", v, "|N[v] ∩ (T ∪ H′)| ≥ 1", 0, 1)


def feasible_packing(state: State) -> Iterator[Violation]:
    """The packing is feasible, so by weak duality Σx is at most the optimum."""
    for v, vertex in state.vertices.items():
        if not state.true_weight[v] <= vertex.cost:
            yield Violation("Feasible Packing", v, "w(v) ≤ c_v", state.true_weight[v], vertex.cost)


def value_bound(state: State) -> Iterator[Violation]:
    """The corollary of Level: no vertex packs more than a small share of its cheapest neighbour."""
    for v, vertex in state.vertices.items():
        if not vertex.lev >= state.bottom_level[v]:
            yield Violation("Value Bound", v, "lev(v) ≥ bt(v)", vertex.lev, state.bottom_level[v])
        cap = state.cheapest_neighbour[v].limits.value_cap
        if not state.packing[v] <= cap:
            yield Violation("Value Bound", v, "x_v ≤ (1+ε)λτ_v", state.packing[v], cap)


def view_bound(state: State) -> Iterator[Violation]:
    """The corollary of View: a vertex views no neighbour below its own dominating level."""
    for v, vertex in state.vertices.items():
        for u, viewed in vertex.views.items():
            if not viewed >= vertex.dom:
                yield Violation("View Bound", v, f"v's view of {u} ≥ dom(v)", viewed, vertex.dom)


def heavy_cost(state: State) -> Iterator[Violation]:
    """Heavy vertices pack enough to pay for their cheapest neighbours."""
    bound = state.parameters.half_ratio * state.packed_by(state.heavy)
    if not state.chosen_cost <= bound:
        yield Violation("Cost of H′", None, "c(H′) ≤ (1+5ε)(3α+1)Σ_H x", state.chosen_cost, bound)


def approximation_ratio(state: State) -> Iterator[Violation]:
    """The theorem. It alone needs the arboricity to be at most α, and it also needs Bounded δ,φ."""
    cost = state.tight_cost + state.chosen_cost
    if not cost <= state.cost_bound:
        yield Violation("Approximation Ratio", None, "c(T) + c(H′) ≤ 2(1+5ε)(3α+1)Σx", cost, state.cost_bound)
