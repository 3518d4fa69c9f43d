"""What is proved, for every finite graph, α ≥ 1, 0 < ε < 1/3 and all costs.

Each theorem gives its hypotheses and its claims, and nothing else: `hints` cannot add to either. The theorems
on steps form a chain, in the order of `arbordom_spec.algorithm.main_loop`, where each is given what the one
before it has shown.
"""

from collections.abc import Callable
from typing import Any

from attrs import frozen

from arbordom_checkers.proofs.stages import Claims, filling, properties, raised, rules, sound
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.defined import body_at
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import COSTS, PARAMETERS, any_set, any_state, symbolic, unknown
from arbordom_checkers.proofs.symbols.terms import BOOL, INT, VERTEX, Term, all_of, fixed, negation, variable
from arbordom_spec import State
from arbordom_spec.algorithm import main_loop, rebuild, updates, water_filling
from arbordom_spec.logic import every, size, some, those

STATE: Any = any_state("now")
OLD = any_state("old")  # the state in which the current rebuild began
A, B, K = fixed(VERTEX, "a"), fixed(VERTEX, "b"), fixed(INT, "k")
EARLY = unknown("early", BOOL)  # any order of scanning
REBUILD: Any = rebuild.Rebuild(
    STATE,
    K,
    requests={},
    **{name: any_set(name) for name in ("clean", "dirty", "was_tight", "unfiltered", "pending", "reset")},
)
WATER = water_filling.Water(STATE, fixed(INT, "level"), any_set("filling"), any_set("sinking"))
K_IN_RANGE = {"0 ≤ k ≤ L": all_of(K >= 0, PARAMETERS.last_level >= K)}
DOMINATORS = any_set("dominators")
POINTS = unknown("points", BOOL)  # points(u, v): the edge {u, v} is oriented from u to v


@frozen
class Theorem:
    given: Claims
    claims: Claims
    result: Any = None  # of the step, for the hints


def _is_found(level: Any) -> Term:
    """A search for the lowest level of some kind has found one."""
    return body_at(level, level)[0]


def _has_edges(state: State, edge: Callable[[Any, Any], Any]) -> Claims:
    def is_right(u: Any) -> bool:
        vertex = state.vertices[u]
        return vertex.cost == COSTS[u] and every(
            VERTICES, lambda v: (v in vertex.neighbourhood) == bool(edge(u, v))
        )

    return {"The graph is as it should be": formula(every, VERTICES, is_right)}


def _is_edge(u: Any, v: Any) -> bool:
    return v in STATE.vertices[u].neighbourhood


def start() -> Theorem:
    """The rules hold at the start."""
    state = symbolic(updates.start(PARAMETERS, COSTS))
    claims = sound(state) | rules(state, "Bounded δ,φ", "Cheapest Neighbor", "Claimed Set")
    return Theorem({}, claims | _has_edges(state, lambda u, v: u == v), state)


def insert() -> Theorem:
    """Insert finds a level for each end, and keeps the rules."""
    half, after = updates.insert_end(STATE, A, B), updates.insert(STATE, A, B)
    levels = updates.insertion_level(STATE, A, B), updates.insertion_level(half, B, A)
    claims = {"A level fits": all_of(*map(_is_found, levels))} | sound(after)
    claims |= _has_edges(after, lambda u, v: _is_edge(u, v) or (u, v) in ((A, B), (B, A)))
    return Theorem(
        sound(STATE) | {"No edge": negation(formula(_is_edge, A, B))}, claims, (half, after, levels)
    )


def delete() -> Theorem:
    """Delete keeps the rules."""
    after = updates.delete(STATE, A, B)
    claims = sound(after) | _has_edges(after, lambda u, v: _is_edge(u, v) and (u, v) not in ((A, B), (B, A)))
    return Theorem(sound(STATE) | {"An edge": all_of(A != B, formula(_is_edge, A, B))}, claims, after)


def unmark() -> Theorem:
    """Taking off any needless marks keeps the rules."""
    after = updates.unmark(STATE, any_set("noticed"))
    return Theorem(sound(STATE), sound(after) | _has_edges(after, _is_edge))


def pick() -> Theorem:
    """Each heavy vertex has a cheapest neighbour to pick."""
    after = updates.pick(STATE)
    claims = sound(after) | rules(after, "Bounded δ,φ", "Cheapest Neighbor", "Claimed Set")
    return Theorem(sound(STATE) | rules(STATE, "Bounded δ,φ"), claims | _has_edges(after, _is_edge))


def choice_of_k() -> Theorem:
    """If Bounded δ,φ fails, there is a smallest level k that calls for a rebuild, and k ≤ L."""
    k, (bounded,) = main_loop.rebuild_level(STATE), rules(STATE, "Bounded δ,φ").values()
    claim = all_of(_is_found(k), k >= 0, k <= PARAMETERS.last_level)
    return Theorem(sound(STATE) | {"Bounded δ,φ fails": negation(bounded)}, {"k exists": claim})


def steps_1_to_6() -> Theorem:
    """Steps 1 to 6 of Rebuild(k) raise the levels up to k, in whatever order Step 5 scans."""
    r = main_loop.steps_1_to_6(STATE, K, EARLY)
    return Theorem(sound(STATE) | K_IN_RANGE, raised(STATE, r) | _has_edges(r.state, _is_edge), r)


def step_7() -> Theorem:
    """Step 7 finds a level for any pending vertex, which then is pending no more."""
    r, level = rebuild.handle_dirty(REBUILD, A), rebuild.dirty_level(REBUILD, A)
    fewer = formula(lambda: A not in r.pending and every(r.pending, lambda v: v in REBUILD.pending))
    claims = {"A level fits": _is_found(level), "Fewer are pending": fewer} | raised(OLD, r)
    given = raised(OLD, REBUILD) | K_IN_RANGE | {"Pending": formula(lambda: A in REBUILD.pending)}
    return Theorem(given, claims | _has_edges(r.state, _is_edge), (r.state, level))


def step_8() -> Theorem:
    """Once none is pending, Step 8 makes a good start for WaterFilling."""
    water = rebuild.choose_for_water_filling(REBUILD)
    given = raised(OLD, REBUILD) | K_IN_RANGE | {"None is pending": formula(lambda: not REBUILD.pending)}
    return Theorem(given, filling(OLD, K, water) | _has_edges(water.state, _is_edge), water)


def water_filling_level() -> Theorem:
    """While anything moves, WaterFilling is at level 0 or above, and it goes down a level safely."""
    water, moving = water_filling.descend(WATER), formula(lambda: WATER.filling or WATER.sinking)
    claims = {"The water falls": formula(lambda: WATER.level >= 0 and water.level < WATER.level)}
    claims |= filling(OLD, K, water) | _has_edges(water.state, _is_edge)
    return Theorem(filling(OLD, K, WATER) | K_IN_RANGE | {"Some move": moving}, claims, water)


def end_of_rebuild() -> Theorem:
    """When nothing moves, the rules hold again, and so do Rebuild's five properties."""
    still = formula(lambda: not WATER.filling and not WATER.sinking)
    given = filling(OLD, K, WATER) | K_IN_RANGE | {"None moves": still}
    return Theorem(given, sound(STATE) | properties(OLD, STATE, K))


def rebuilds_end() -> Theorem:
    """After Rebuild(k) no level up to k calls for one, so Bounded δ,φ holds within L+1 rebuilds."""
    given = {f"{name}, before": known for name, known in sound(OLD).items()}
    given |= sound(STATE) | properties(OLD, STATE, K) | K_IN_RANGE
    quiet = formula(every, PARAMETERS.levels, lambda j: j > K or not main_loop.calls_for_rebuild(STATE, j))
    return Theorem(given, {"Rebuilds Ascend": quiet})


def consequences() -> Theorem:
    """T ∪ H′ dominates, the packing is feasible, and the heavy vertices pay for H′."""
    claims = rules(STATE, "Value Bound", "View Bound", "Domination", "Feasible Packing", "Cost of H′")
    return Theorem(sound(STATE) | rules(STATE, "Cheapest Neighbor"), claims)


def _dominates() -> Claims:
    around_any = STATE.vertices[variable(VERTEX, "u")].neighbourhood
    return {"D dominates": formula(some, around_any, lambda u: u in DOMINATORS)}


def weak_duality() -> Theorem:
    """Σx is at most the cost of any dominating set D."""
    claim = formula(lambda: STATE.packing_total <= STATE.cost(DOMINATORS))
    return Theorem(sound(STATE) | _dominates(), {"Σx ≤ c(D)": claim})


def out_neighbours(v: Any) -> Any:
    return those(VERTICES, lambda u: POINTS(v, u))


def ratio() -> Theorem:
    """Given an orientation of out-degree α, T ∪ H′ costs at most 2(1+5ε)(3α+1) times any dominating set D."""

    def is_oriented(v: Any) -> bool:
        pointed = every(STATE.vertices[v].neighbourhood, lambda u: u == v or POINTS(u, v) or POINTS(v, u))
        return pointed and size(out_neighbours(v)) <= PARAMETERS.alpha

    given = sound(STATE) | rules(STATE, "Bounded δ,φ", "Cheapest Neighbor") | _dominates()
    claim = formula(lambda: STATE.solution_cost <= PARAMETERS.ratio * STATE.cost(DOMINATORS))
    claims = rules(STATE, "Approximation Ratio") | {"c(T ∪ H′) ≤ 2(1+5ε)(3α+1)c(D)": claim}
    return Theorem(given | {"An orientation": formula(every, VERTICES, is_oriented)}, claims)


THEOREMS = (
    start,
    insert,
    delete,
    unmark,
    pick,
    choice_of_k,
    steps_1_to_6,
    step_7,
    step_8,
    water_filling_level,
    end_of_rebuild,
    rebuilds_end,
    consequences,
    weak_duality,
    ratio,
)
