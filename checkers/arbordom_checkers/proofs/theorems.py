"""What is proved, for every finite graph, α ≥ 1, 0 < ε < 1/3 and all costs.

Each theorem gives its hypotheses and its claims, and nothing else: `hints` cannot add to either. Those on
the loops of `arbordom_spec.algorithm.main_loop` are read off its source, one for each route through it. Those
on steps also claim that the step is not stuck, and changes no cost, limit or parameter.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from attrs import field, frozen

from arbordom_checkers.proofs._contracts import (
    EARLY,
    K_IN_RANGE,
    OLD,
    REBUILD,
    REBUILDING,
    RESTORING,
    STATE,
    WATER,
    A,
    B,
    K,
)
from arbordom_checkers.proofs.kernel._loops import Contract, path
from arbordom_checkers.proofs.kernel._transfer import matched
from arbordom_checkers.proofs.kernel.facts import read_only
from arbordom_checkers.proofs.stages import (
    PROVED_RULES,
    Claims,
    has_edges,
    properties,
    rules,
    sound,
    well_formed,
)
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import apart, formula
from arbordom_checkers.proofs.symbols.states import COSTS, PARAMETERS, any_set, symbolic, unknown
from arbordom_checkers.proofs.symbols.terms import BOOL, VERTEX, Term, all_of, negation, variable
from arbordom_spec.algorithm import rebuild, updates
from arbordom_spec.logic import every, size, some, those

__all__ = ["EARLY", "K_IN_RANGE", "OLD", "REBUILD", "STATE", "THEOREMS", "WATER", "A", "B", "K", "Theorem"]

DOMINATORS = any_set("dominators")
POINTS = unknown("points", BOOL)  # points(u, v): the edge {u, v} is oriented from u to v


@frozen
class Theorem:
    given: Mapping[str, Term] = field(converter=read_only)  # the hints cannot take a claim away
    claims: Mapping[str, Term] = field(converter=read_only)
    result: Any = None  # of the step, for the hints
    route: tuple[Contract, str] | None = None

    @staticmethod
    def along(contract: Contract, route: str, result: Callable[[Any], Any] = lambda found: found) -> Theorem:
        """What the rule for loops asks of one route. `result` is given its `Path`."""
        found = path(contract, route)
        return Theorem(found.given, found.claims, result(found), (contract, route))


def _after(step: Callable[..., Any], *arguments: Any) -> tuple[Any, Claims]:
    """The state after a step; and that the step gets there, and that the state is sound."""
    with apart() as needs:
        state = symbolic(step(*arguments))
    if needs.choices:
        raise TypeError(f"{step.__name__} has no free choice")
    return state, needs.conditions | matched([(STATE, state)]).conditions | sound(state)


def _is_edge(u: Any, v: Any) -> bool:
    return v in STATE.vertices[u].neighbourhood


def start() -> Theorem:
    """The rules hold at the start."""
    state, claims = _after(updates.start, PARAMETERS, COSTS)
    claims |= rules(state, "Bounded δ,φ", "Cheapest Neighbor", "Claimed Set")
    return Theorem({}, claims | has_edges(state, lambda u, v: u == v), state)


def insert() -> Theorem:
    """Insert finds a level for each end, and keeps the rules."""
    half, (after, claims) = updates.insert_end(STATE, A, B), _after(updates.insert, STATE, A, B)
    levels = updates.insertion_level(STATE, A, B), updates.insertion_level(half, B, A)
    claims |= has_edges(after, lambda u, v: _is_edge(u, v) or (u, v) in ((A, B), (B, A)))
    return Theorem(
        sound(STATE) | {"No edge": negation(formula(_is_edge, A, B))}, claims, (half, after, levels)
    )


def delete() -> Theorem:
    """Delete keeps the rules."""
    after, claims = _after(updates.delete, STATE, A, B)
    claims |= has_edges(after, lambda u, v: _is_edge(u, v) and (u, v) not in ((A, B), (B, A)))
    return Theorem(sound(STATE) | {"An edge": all_of(A != B, formula(_is_edge, A, B))}, claims, after)


def unmark() -> Theorem:
    """Taking off any needless marks keeps the rules."""
    after, claims = _after(updates.unmark, STATE, any_set("noticed"))
    return Theorem(sound(STATE), claims | has_edges(after, _is_edge))


def pick() -> Theorem:
    """Each heavy vertex has a cheapest neighbour to pick."""
    after, claims = _after(updates.pick, STATE)
    claims |= rules(after, "Bounded δ,φ", "Cheapest Neighbor", "Claimed Set")
    return Theorem(sound(STATE) | rules(STATE, "Bounded δ,φ"), claims | has_edges(after, _is_edge))


def steps_1_to_6() -> Theorem:
    """Steps 1 to 6 of Rebuild(k) raise the levels up to k, in whatever order Step 5 scans."""
    return Theorem.along(REBUILDING, "entry → loop 1", lambda found: found.scope["r"])


def step_7() -> Theorem:
    """Step 7 finds a level for any pending vertex, and then fewer are pending."""
    level = rebuild.dirty_level(REBUILD, A)
    return Theorem.along(REBUILDING, "loop 1 → loop 1", lambda found: (found.scope["r"].state, level))


def step_8() -> Theorem:
    """Once none is pending, Step 8 makes a good start for WaterFilling."""
    return Theorem.along(REBUILDING, "loop 1 → loop 2", lambda found: found.scope["water"])


def water_filling_level() -> Theorem:
    """While anything moves, WaterFilling is at level 0 or above, and it goes down a level safely."""
    return Theorem.along(REBUILDING, "loop 2 → loop 2", lambda found: found.scope["water"])


def end_of_rebuild() -> Theorem:
    """When nothing moves, the rules hold again, and so do Rebuild's five properties."""
    return Theorem.along(REBUILDING, "loop 2 → exit")


def rebuilds_begin() -> Theorem:
    """The rebuilds of an update begin with no level behind them."""
    return Theorem.along(RESTORING, "entry → loop 1")


def choice_of_k() -> Theorem:
    """If Bounded δ,φ fails, there is a smallest level k that calls for a rebuild, and k ≤ L."""
    return Theorem.along(RESTORING, "loop 1 → call rebuild")


def rebuilds_end() -> Theorem:
    """Level k calls for Rebuild(k), and afterwards none up to k calls for one. So k rises."""
    return Theorem.along(RESTORING, "loop 1 → loop 1")


def bound_is_restored() -> Theorem:
    """After at most L+1 rebuilds all seven invariants hold, and the graph is the same."""
    return Theorem.along(RESTORING, "loop 1 → exit")


def rules_can_be_checked() -> Theorem:
    """On well formed states, no rule or property of Rebuild looks for a key or a member that is not there."""
    with apart() as needs:
        rules(STATE, *PROVED_RULES)
        properties(OLD, STATE, K)
    return Theorem(well_formed(STATE), needs.conditions)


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
    steps_1_to_6,
    step_7,
    step_8,
    water_filling_level,
    end_of_rebuild,
    rebuilds_begin,
    choice_of_k,
    rebuilds_end,
    bound_is_restored,
    rules_can_be_checked,
    consequences,
    weak_duality,
    ratio,
)
