"""The buckets follow WaterFilling, and pay only for the vertices that stop."""

from typing import Any

from arbordom_checkers.proofs._contracts import STATE, WATER, K
from arbordom_checkers.proofs._update_time import invariants
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.steps import levels_are_in_order, lowering_opens_no_gap
from arbordom_checkers.proofs._update_time.hints.summing import u, v
from arbordom_checkers.proofs._update_time.unknowns import BUCKETS, SPARSE
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import BASE_IN_RANGE, VALUES_FALL, p
from arbordom_checkers.proofs.hints.sums import product, terms
from arbordom_checkers.proofs.kernel.facts import Fact, least_member
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import base, cost, value
from arbordom_checkers.proofs.symbols.terms import all_of, any_of, implies, negation
from arbordom_spec.algorithm import buckets, costs
from arbordom_spec.algorithm.nearby import bottom, weight
from arbordom_spec.logic import size, sum_over, those

_IN_TIME = "The buckets keep within their cost"
_SAME_STATE, _SAME_MOVERS = "The buckets have the same state", "The same vertices move"


def _has(members: Any, x: Any) -> Any:
    return members.has(x)


def _is_filed(route: Route, filling: Any, gauge: Any, *facts: Fact) -> None:
    """u's bucket is the right one. The search that made this gauge finds u's base level, if no higher one."""
    rivals = [least_member(gauge.due, level) for level in (base(u), gauge.due + 1)]
    is_due = implies(filling.has(u), route.after(formula(invariants.is_due, BUCKETS, u)))
    route.prove(
        "Each stops in its bucket", route.under.show("u is due", is_due, *rivals, BASE_IN_RANGE, *facts)
    )


def buckets_are_filled(route: Route) -> None:
    water, filled, rows = route.path.scope["water"], route.path.scope["buckets"], route.summing
    sinks_from_above = route.under.show(
        "those that sink are active at k+1",
        implies(
            water.sinking.has(u), all_of(STATE.vertices[u].lev == K + 1, negation(STATE.vertices[u].marked))
        ),
        *route.given("Raised vertices are held", "Exit", "Well formed"),
    )
    route.prove_the_rest(route.under["0 ≤ k ≤ L"])
    lowering_opens_no_gap(route, sinks_from_above, route.under["Exit"])
    gauge = filled.gauges[u]
    readings = zip(
        (gauge.settled, gauge.afloat), map(route.after, invariants.gauged(BUCKETS, u)), strict=True
    )
    route.prove("The gauges are right", *[rows.by(v).equal("a gauge reads", [a], [b]) for a, b in readings])
    _is_filed(route, water.filling, gauge, *route.given("Reset vertices are bare", "0 ≤ k ≤ L"))

    movers, stays = SPARSE.clean | SPARSE.unfiltered, route.under["The sparse graph stays"]
    whole = size(SPARSE.reset), size(movers), costs.views_of(SPARSE.state, movers)
    filed = size(water.filling), size(water.sinking), costs.views_of(water.state, water.sinking)
    left = [*map(route.after, invariants.yet_to_spend(BUCKETS))]
    route.prove(
        _IN_TIME,
        rows.at_most(
            "D′ and V′ are in the sparse graph", [*filed[:2], *left[:2]], [*whole[:2], *whole[:2]], stays
        ),
        rows.by(u, v).at_most("so are their views", [filed[2], left[2], left[2]], [whole[2]] * 3, stays),
        rows.non_negative("no size is negative", whole[:2]),
    )


def _same_ones_stop(route: Route) -> list[Fact]:
    """The heart of it: the buckets of this level hold just those that `descend` stops."""
    under, level = route.under, WATER.level
    water, drained = route.path.scope["water"], route.path.scope["buckets"]
    settled, afloat = invariants.gauged(BUCKETS, u)
    gauge, same = BUCKETS.gauges[u], route.given(_SAME_STATE, _SAME_MOVERS)
    seen = under["Sinking vertices are seen by filling ones"]
    floating = sum_over(VERTICES, lambda x: terms(afloat)(x) * value(level))
    reads = under.show(
        "a gauge gives the weight",
        implies(_has(WATER.filling, u), weight(STATE, u) == gauge.settled + gauge.afloat * value(level)),
        route.summing.by(v).equal(
            "a weight is settled or afloat",
            [weight(STATE, u)],
            [settled, floating],
            product(terms(afloat)(v), value(level)),
            seen,
            *same,
        ),
        sums.scaled(VERTICES, terms(afloat), value(level)),
        *route.given("The gauges are right", _SAME_MOVERS),
    )
    is_full = weight(STATE, u) > p.full_threshold(cost(u))
    wakes = under.show(
        "a vertex is woken just if it is full or at its base",
        _has(buckets.woken(BUCKETS), u) == all_of(_has(WATER.filling, u), any_of(is_full, level <= base(u))),
        reads,
        route.summing.by(v).non_negative("no count is negative", [afloat]),
        under["The gauges are right"],
        VALUES_FALL.at(i=level, j=gauge.due + 1),
        product(value(level), gauge.afloat, value(gauge.due + 1)),
        BASE_IN_RANGE,
        *route.given(_SAME_MOVERS, "Each stops in its bucket", "Filling vertices are bare"),
        *route.given("The water is at most at k", "0 ≤ k ≤ L"),
    )
    ours, theirs = bottom(BUCKETS.state, v), bottom(STATE, v)
    bottoms = under.show(
        "no vertex has sunk past its bottom",
        implies(_has(WATER.sinking, v), all_of(ours == theirs, theirs <= level)),
        levels_are_in_order(under),
        seen,
        *route.given(_SAME_STATE, "Well formed", "Filling vertices are bare", "Stopped vertices are tight"),
    )
    return [
        under.show("the same go on filling", drained.filling.has(u) == water.filling.has(u), wakes, *same),
        under.show(
            "the same go on sinking",
            drained.sinking.has(v) == water.sinking.has(v),
            wakes,
            reads,
            bottoms,
            *same,
        ),
    ]


def _gauges_follow(route: Route, landed: Any) -> None:
    in_row, level = route.summing.by(v), BUCKETS.level
    settled, afloat = invariants.gauged(BUCKETS, u)
    now_settled, now_afloat = map(route.after, (settled, afloat))
    count = size(those(BUCKETS.state.vertices[u].views, lambda x: x in landed))
    gained = sum_over(VERTICES, lambda x: terms(count)(x) * value(level))
    goes_on = route.path.scope["buckets"].filling.has(u)
    is_passed_by = all_of(goes_on, negation(_has(buckets.relieved(BUCKETS, landed), u)))
    route.prove(
        "The gauges are right",
        route.under.show(
            "u's gauge is right",
            implies(goes_on, route.after(formula(invariants.reads_true, BUCKETS, u))),
            in_row.equal("those that land are afloat no more", [now_afloat, count], [afloat]),
            in_row.provided(goes_on).equal(
                "their value has settled",
                [now_settled],
                [settled, gained],
                product(terms(count)(v), value(level)),
            ),
            in_row.provided(is_passed_by).vanish("the others view none that lands", [count]),
            sums.scaled(VERTICES, terms(count), value(level)),
            product(count, value(level)),
            route.under["The gauges are right"],
        ),
    )


def _each_stop_is_paid(route: Route, landed: Any) -> None:
    rows, before = route.summing, invariants.yet_to_spend(BUCKETS)
    now = [*map(route.after, before)]
    views = costs.views_of(BUCKETS.state, landed)
    row = terms(views)(u)
    route.prove(
        _IN_TIME,
        route.under[_IN_TIME],
        rows.at_most("each stops once", [*now[:2], size(buckets.woken(BUCKETS)), size(landed)], before[:2]),
        rows.by(u, v).at_most("each view settles once", [now[2], views], [before[2]]),
        rows.at_most(
            "a vertex is filed again only for a view that settles",
            [size(buckets.relieved(BUCKETS, landed))],
            [views],
            sums.at_least_one_term(VERTICES, terms(row), v),
            sums.non_negative(VERTICES, terms(row)),
        ),
    )


def buckets_keep_up(route: Route) -> None:
    landed, alike = buckets.landing(BUCKETS), _same_ones_stop(route)
    moving = route.given("Filling vertices are bare", "Sinking vertices are seen by filling ones")
    lowering_opens_no_gap(
        route, *route.given("Sinking vertices are seen by filling ones", "The water is at most at k")
    )
    route.prove(_SAME_MOVERS, *alike, *moving, *route.given(_SAME_MOVERS, "Guard", "Well formed"))
    route.prove(_SAME_STATE, *alike, *moving, *route.given(_SAME_STATE, _SAME_MOVERS))
    _gauges_follow(route, landed)
    drained = route.path.scope["buckets"]
    is_above = route.under.show(
        "those that go on are above their base",
        implies(drained.filling.has(u), base(u) < BUCKETS.level),
        alike[0],
        route.under[_SAME_MOVERS],
    )
    filed = route.given("Each stops in its bucket", _SAME_MOVERS, "The water is at most at k", "0 ≤ k ≤ L")
    _is_filed(route, drained.filling, buckets.refiled(BUCKETS, landed, u), is_above, *filed)
    _each_stop_is_paid(route, landed)


def water_filling_is_linear(route: Route) -> None:
    *vertices, views = invariants.yet_to_spend(BUCKETS)
    route.prove_the_rest(*route.given(_SAME_STATE, _SAME_MOVERS, "Exit"))
    route.prove(
        _IN_TIME,
        *route.given(_IN_TIME, _SAME_MOVERS),
        route.summing.non_negative("no size is negative", vertices),
        route.summing.by(u, v).non_negative("no count of views is negative", [views]),
    )


HINTS = (buckets_are_filled, buckets_keep_up, water_filling_is_linear)
