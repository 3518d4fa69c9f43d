"""Hints for an engine that follows a graph."""

from typing import Any

from arbordom_checkers.proofs._following.theorems import BEHIND, ENGINES, GRAPH, SMALLER
from arbordom_checkers.proofs.arithmetic.approximation import ratios_are_positive
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.approximation import _counted_twice, _feasible
from arbordom_checkers.proofs.hints.known import Known, begin, count_the_forgotten, forgotten
from arbordom_checkers.proofs.hints.levels import NO_VALUE_IS_NEGATIVE, VALUE_BOUND, p, u, v
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.facts import Fact, instance, least_member
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.states import base, cost
from arbordom_checkers.proofs.symbols.terms import all_of, choice, implies
from arbordom_checkers.proofs.theorems import DOMINATORS, STATE, A
from arbordom_spec.algorithm.following import total
from arbordom_spec.logic import sum_over


def _others_stay(known: Known, before: Any, after: Any) -> None:
    weights, counts = (before.viewed_weight[u], after.viewed_weight[u]), (forgotten(before), forgotten(after))
    for what, (old, new) in ("weights", weights), ("counts", counts):
        known.show(f"the other {what} stay", implies(u != A, new == old), *sums.equal(new, old))
    known.show("the others stay tight or slack", implies(u != A, after.tight.has(u) == before.tight.has(u)))
    old, new = _highest_nearby(before), _highest_nearby(after)
    rivals = [least_member(chosen, rival) for chosen, rival in ((old, v), (new, v), (old, new), (new, old))]
    same_dom = implies(v != A, after.dominated_level[v] == before.dominated_level[v])
    facts = known.aside("the others keep their Dom", same_dom, *rivals), least_member(new, v)
    for rule in "Level", "Lazy Level", "Passive Mark":
        known.vertex_by_vertex(rule, known.at_v(rule), *facts)


def _highest_nearby(state: Any) -> Any:
    """The vertex that gives v its Dom."""
    dom = state.vertices.table(lambda x: state.vertices[x].dom)
    return state.vertices[v].neighbourhood.least(lambda x: -dom[x])


def vertex_is_added(known: Known, after: Any) -> None:
    weight = after.viewed_weight[A]
    count_the_forgotten(known, after)
    known.show(
        "the new vertex views only itself",
        weight <= p.value_cap(cost(A)),
        sums.only_one_term(VERTICES, terms(weight), A),
        VALUE_BOUND.at(u=A, i=base(A)),
    )
    _others_stay(known, SMALLER, after)


def vertex_is_removed(known: Known, after: Any) -> None:
    _others_stay(known, STATE, after)


def _load(graph: Any, packing: Any, x: Any = u) -> Any:
    return sum_over(graph.around[x], lambda y: packing[y])


def _x_fits(known: Known) -> Fact:
    begin(known)
    load = _load(ENGINES.graph, ENGINES.held)
    known.show("no value of x is negative", ENGINES.held[u] >= 0, NO_VALUE_IS_NEGATIVE)
    return known.aside("x fits", load <= cost(u), _feasible(known), sums.at_most(load, STATE.true_weight[u]))


def falling_behind(known: Known, after: Any) -> None:
    known.vertex_by_vertex("Held is feasible", _x_fits(known).at(u=v))
    known.vertex_by_vertex(
        "Recent is feasible", sums.vanishing(VERTICES, terms(_load(after.graph, after.recent, v)))
    )


def _no_load_rises(known: Known, after: Any) -> None:
    for name, old, new in ("Held", BEHIND.held, after.held), ("Recent", BEHIND.recent, after.recent):
        load = _load(after.graph, new, v)
        known.vertex_by_vertex(
            f"{name} is feasible",
            sums.at_most(load, _load(GRAPH, old, v)),
            sums.vanishing(VERTICES, terms(load)),
        )


striking_out = insert_behind = delete_behind = add_vertex_behind = remove_vertex_behind = _no_load_rises


def raising(known: Known, after: Any) -> None:
    old, new = _load(GRAPH, BEHIND.recent, v), _load(GRAPH, after, v)
    known.vertex_by_vertex("Recent is feasible", sums.one_term_changes(VERTICES, terms(new), terms(old), A))


def _bounds(known: Known, name: str, graph: Any, packing: Any, packed: Any, *facts: Fact) -> None:
    """Weak duality: charge each value to the dominators of its vertex."""
    vertices = graph.costs.keys()

    def share(x: Any, y: Any) -> Any:
        return choice(all_of(vertices.has(x), DOMINATORS.has(y), graph.around[x].has(y)), packing[x], 0)

    row, column = sum_over(VERTICES, lambda y: share(u, y)), sum_over(VERTICES, lambda x: share(x, v))
    dominator = graph.around[u].least(lambda y: 0 if y in DOMINATORS else 1)
    rows = [
        sums.at_least_one_term(VERTICES, terms(row), dominator),
        sums.vanishing(VERTICES, terms(row)),
        known.under["D dominates"],
    ]
    columns = [
        sums.at_most(column, _load(graph, packing, v)),
        sums.vanishing(VERTICES, terms(column)),
        *facts,
    ]
    best = sum_over(vertices & DOMINATORS, cost)
    duality = _counted_twice(known, f"weak duality of {name}", packed, share, best, rows, columns)
    scaled = known.under.show(
        f"the ratio of {name}",
        p.ratio * packed <= p.ratio * best,
        duality,
        instance(ratios_are_positive),
        sums.product(packed, p.ratio, best),
    )
    known.add(duality, scaled)


def call_ends_deferring(known: Known, _: None) -> None:
    _bounds(known, "x", ENGINES.graph, ENGINES.held, STATE.packing_total, _x_fits(known).at(u=v))


def call_ends_current(known: Known, _: None) -> None:
    call_ends_deferring(known, None)
    known.add(*sums.at_most_both(STATE.solution_cost, STATE.tight_cost, STATE.chosen_cost))


def call_ends_behind(known: Known, _: None) -> None:
    for name, packing in ("held", BEHIND.held), ("recent", BEHIND.recent):
        _bounds(known, name, GRAPH, packing, total(packing))
