"""Observations 5.1 to 5.3, through Steps 1 to 9."""

from typing import Any

from arbordom_checkers.proofs._contracts import REBUILD, STATE, A, K
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.summing import u, v
from arbordom_checkers.proofs._update_time.unknowns import STEP_6
from arbordom_checkers.proofs.hints.levels import BASE_IN_RANGE
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, least_member
from arbordom_checkers.proofs.symbols.terms import all_of, implies
from arbordom_spec.algorithm.rebuild import dirty_level
from arbordom_spec.logic import size


def gaps_are_open(under: Hypotheses) -> Fact:
    vertex = STATE.vertices[u]
    return under.show(
        "a passive vertex has a gap",
        implies(STATE.passive.has(u), vertex.zlev < vertex.lev),
        under["Lazy Level"],
        under["View"],
    )


def levels_are_in_order(under: Hypotheses) -> Fact:
    vertex = STATE.vertices[u]
    claim = implies(vertex.neighbourhood.has(v), vertex.dom <= STATE.vertices[v].lev)
    return under.show("Level, edge by edge", claim, under["Level"], under["Well formed"])


def sparsification(route: Route) -> None:
    r, had = route.path.scope["r"], STATE.vertices[u].forgotten
    route.prove_the_rest(*route.given("Well formed", "View"))
    route.prove("Gaps have narrowed", gaps_are_open(route.under))
    route.prove(
        "Observation 5.3",
        route.summing.by(v).at_most(
            "F ∪ F′ is no larger than both",
            [size(had | r.requests[u])],
            [size(had), route.after(size(STEP_6.requests[u]))],
        ),
    )


def search_is_paid(route: Route) -> None:
    level: Any = dirty_level(REBUILD, A)
    picked = route.given("Guard", "a is chosen")
    lowers = route.under.show(
        "its own level fits",
        all_of(level >= K + 1, level <= STATE.vertices[A].lev),
        least_member(level, STATE.vertices[A].lev),
        levels_are_in_order(route.under),
        BASE_IN_RANGE,
        *picked,
        *route.given("Well formed", "Bounded Weight", "Levels are raised", "Pending vertices were low"),
        *route.given(
            "Reset vertices are bare", "Other vertices are settled", "Movers are seen by reset vertices"
        ),
    )
    route.prove("Observation 5.2", route.under["Observation 5.2"])
    route.prove("The sparse graph stays", route.under["The sparse graph stays"])
    route.prove(
        "Gaps have narrowed",
        lowers,
        *picked,
        *route.given("Gaps have narrowed", "Pending vertices were low", "The sparse graph stays"),
    )


def lowering_opens_no_gap(route: Route, *facts: Fact) -> None:
    """Step 8 and WaterFilling lower only active vertices, from level k+1 or below."""
    route.prove("Observation 5.2", route.under["Observation 5.2"])
    route.prove("Gaps have narrowed", route.under["Gaps have narrowed"], *facts)


HINTS = (sparsification, search_is_paid)
