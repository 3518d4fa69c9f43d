"""What is proved of an engine that follows a graph.

Each mode has an invariant: `sound` while the engine has the graph, and `both_feasible` while it is behind.
Each step keeps its mode's invariant, and each transition gives that of the next mode. The paper's own
theorems cover Insert, Delete, the rebuilds and a new engine. The last three here say what the invariants give
when a call ends.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from attrs import evolve

from arbordom_checkers.proofs.kernel._transfer import matched
from arbordom_checkers.proofs.stages import Claims, has_edges, rules, sound
from arbordom_checkers.proofs.symbols.collections import UNREAD, VERTICES, Set
from arbordom_checkers.proofs.symbols.paths import apart, formula
from arbordom_checkers.proofs.symbols.states import COSTS, PARAMETERS, any_set, cost, symbolic, unknown
from arbordom_checkers.proofs.symbols.terms import BOOL, REAL, VERTEX, fixed, variable
from arbordom_checkers.proofs.theorems import DOMINATORS, STATE, A, B, Theorem
from arbordom_spec.algorithm import following
from arbordom_spec.algorithm.following import Behind, Graph, Packing
from arbordom_spec.logic import every, some, sum_over

OTHERS = VERTICES - {A}
SMALLER: Any = evolve(STATE, vertices=OTHERS.table(lambda v: STATE.vertices[v]))  # any state that lacks A

PRESENT = any_set("present")
GRAPH: Any = Graph(PRESENT.table(cost), PRESENT.table(lambda v: Set(lambda u: unknown("around", BOOL)(v, u))))
BEHIND: Any = Behind(GRAPH, PRESENT.table(unknown("held", REAL)), PRESENT.table(unknown("recent", REAL)))
AMOUNT = fixed(REAL, "amount")
SERVED = any_set("served")


def _run(step: Callable[..., Any], *arguments: Any) -> tuple[Any, Claims]:
    """What a step gives, and the claims that it gets there."""
    with apart() as needs:
        result = step(*arguments)
    if needs.choices:
        raise TypeError(f"{step.__name__} has no free choice")
    return result, dict(needs.conditions)


def _is_edge(u: Any, v: Any) -> bool:
    return v in STATE.vertices[u].neighbourhood


def _knows_nothing_of_a(state: Any) -> Claims:
    def is_unaware(v: Any) -> bool:
        x = state.vertices[v]
        return A not in x.neighbourhood and A not in x.views and A not in x.forgotten

    return {"No vertex names the absent one": formula(every, state.vertices, is_unaware)}


def vertex_is_added() -> Theorem:
    """Adding an isolated vertex keeps the rules."""
    result, claims = _run(following.add_vertex, SMALLER, A, COSTS[A], UNREAD)
    after = symbolic(result)
    claims |= matched([(STATE, after)]).conditions | sound(after)
    claims |= has_edges(after, lambda u, v: v == A if u == A else _is_edge(u, v))
    return Theorem(sound(SMALLER) | _knows_nothing_of_a(SMALLER), claims, after)


def vertex_is_removed() -> Theorem:
    """Removing an isolated vertex keeps the rules."""
    result, claims = _run(following.remove_vertex, STATE, A)
    after = symbolic(result)
    claims |= matched([(SMALLER, after)]).conditions | sound(after) | _knows_nothing_of_a(after)
    claims |= _has_graph(following.fall_behind(after).graph, OTHERS, _is_edge)
    is_isolated = formula(every, STATE.vertices[A].neighbourhood, lambda u: u == A)
    return Theorem(sound(STATE) | {"It is isolated": is_isolated}, claims, after)


def _has_graph(graph: Graph, vertices: Any, edge: Callable[[Any, Any], Any]) -> Claims:
    def is_right(u: Any) -> bool:
        if u not in vertices:
            return u not in graph.costs and u not in graph.around
        has_edges = every(VERTICES, lambda v: (v in graph.around[u]) == bool(edge(u, v)))
        return u in graph.costs and u in graph.around and graph.costs[u] == COSTS[u] and has_edges

    return {"The graph is as it should be": formula(every, VERTICES, is_right)}


def feasible(name: str, graph: Graph, packing: Packing) -> Claims:
    fits = formula(every, VERTICES, lambda v: (v in packing) == (v in graph.costs))
    return {
        f"{name} has each vertex": fits,
        f"{name} is feasible": formula(following.is_feasible, graph, packing),
    }


def _is_a_graph(graph: Graph) -> Claims:
    def is_sane(v: Any) -> bool:
        around = graph.around
        return v in around[v] and every(around[v], lambda u: u in around and v in around[u])

    return {"It is a graph": formula(every, graph.costs, is_sane)}


def both_feasible(behind: Behind) -> Claims:
    graph = behind.graph
    return (
        _is_a_graph(graph) | feasible("Held", graph, behind.held) | feasible("Recent", graph, behind.recent)
    )


def falling_behind() -> Theorem:
    """The x of an engine that is current or deferring is feasible, so it can be held, with nothing recent."""
    after, claims = _run(following.fall_behind, STATE)
    claims |= both_feasible(after) | _has_graph(after.graph, VERTICES, _is_edge)
    return Theorem(sound(STATE), claims, after)


def _is_near(u: Any, v: Any) -> bool:
    return v in GRAPH.around[u]


def _are_the_ends(u: Any, v: Any) -> bool:
    return (u, v) in ((A, B), (B, A))


def _step_behind(
    needs: Callable[[], Any], step: tuple[Any, ...], vertices: Any, edge: Callable[[Any, Any], Any]
) -> Theorem:
    after, claims = _run(step[0], BEHIND, *step[1:])
    claims |= both_feasible(after) | _has_graph(after.graph, vertices, edge)
    return Theorem(both_feasible(BEHIND) | {"The update is legal": formula(needs)}, claims, after)


def striking_out() -> Theorem:
    """Striking out any vertices keeps both packings feasible."""
    return _step_behind(lambda: True, (following.strike_out, any_set("struck")), PRESENT, _is_near)


def insert_behind() -> Theorem:
    """An insertion that strikes out both ends keeps both packings feasible."""
    return _step_behind(
        lambda: A in PRESENT and B in PRESENT and not _is_near(A, B),
        (following.insert_behind, A, B),
        PRESENT,
        lambda u, v: _is_near(u, v) or _are_the_ends(u, v),
    )


def delete_behind() -> Theorem:
    """A deletion keeps both packings feasible."""
    return _step_behind(
        lambda: A in PRESENT and A != B and _is_near(A, B),
        (following.delete_behind, A, B),
        PRESENT,
        lambda u, v: _is_near(u, v) and not _are_the_ends(u, v),
    )


def add_vertex_behind() -> Theorem:
    """A new vertex, of any cost, keeps both packings feasible."""
    return _step_behind(
        lambda: A not in PRESENT,
        (following.add_vertex_behind, A, COSTS[A]),
        PRESENT | {A},
        lambda u, v: v == A if u == A else _is_near(u, v),
    )


def remove_vertex_behind() -> Theorem:
    """Removing an isolated vertex keeps both packings feasible."""
    return _step_behind(
        lambda: A in PRESENT and every(GRAPH.around[A], lambda u: u == A),
        (following.remove_vertex_behind, A),
        PRESENT - {A},
        _is_near,
    )


def raising() -> Theorem:
    """Raising a vertex by at most the least room in its neighbourhood keeps any packing feasible."""
    packing = BEHIND.recent
    after, claims = _run(following.raised, packing, A, AMOUNT)
    allowed = formula(lambda: A in PRESENT and following.may_raise(GRAPH, packing, A, AMOUNT))
    given = _is_a_graph(GRAPH) | feasible("Recent", GRAPH, packing) | {"It may be raised": allowed}
    return Theorem(given, claims | feasible("Recent", GRAPH, after), after)


def _ending(graph: Graph, limit: Callable[[], Any], lower_bound: Callable[[], Any]) -> tuple[Claims, Claims]:
    """A call ends within its limit, and D is any dominating set, such as an optimal one."""
    u, vertices = variable(VERTEX, "u"), graph.costs.keys()
    served, best = (sum_over(vertices & members, cost) for members in (SERVED, DOMINATORS))
    given = {
        "D dominates": formula(lambda: u not in vertices or some(graph.around[u], lambda v: v in DOMINATORS)),
        "The call may end": formula(lambda: served <= limit()),
    }
    return given, {
        "lower bound ≤ c(D)": formula(lambda: lower_bound() <= best),
        "cost ≤ ratio · lower bound": formula(lambda: served <= PARAMETERS.ratio * lower_bound()),
        "cost ≤ ratio · c(D)": formula(lambda: served <= PARAMETERS.ratio * best),
    }


ENGINES: Any = following.fall_behind(STATE)  # its graph and its x


def call_ends_current() -> Theorem:
    """If α is valid, so that `ratio` applies: lower bound ≤ optimum, and cost ≤ ratio · lower bound."""
    given, claims = _ending(
        ENGINES.graph, lambda: following.limit_when_current(STATE), lambda: STATE.packing_total
    )
    return Theorem(sound(STATE) | rules(STATE, "Approximation Ratio") | given, claims)


def call_ends_deferring() -> Theorem:
    """Whatever α is and however many rebuilds are due, the same holds of a call that ends deferring."""
    given, claims = _ending(
        ENGINES.graph, lambda: following.limit_when_deferring(STATE), lambda: STATE.packing_total
    )
    return Theorem(sound(STATE) | given, claims)


def call_ends_behind() -> Theorem:
    """So it does of a call that ends behind, with the total of the packing in force for the lower bound."""
    given, claims = _ending(
        GRAPH,
        lambda: following.limit_when_behind(BEHIND, PARAMETERS.ratio),
        lambda: following.total(following.in_force(BEHIND)),
    )
    return Theorem(both_feasible(BEHIND) | given, claims)


THEOREMS = (
    vertex_is_added,
    vertex_is_removed,
    falling_behind,
    striking_out,
    insert_behind,
    delete_behind,
    add_vertex_behind,
    remove_vertex_behind,
    raising,
    call_ends_current,
    call_ends_deferring,
    call_ends_behind,
)
