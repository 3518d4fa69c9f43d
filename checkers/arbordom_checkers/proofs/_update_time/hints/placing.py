"""Every edge finds a place: below a vertex of height h there are h others, so none climbs as far as n."""

import operator
from typing import Any

from arbordom_checkers.proofs import theorems
from arbordom_checkers.proofs._contracts import STATE
from arbordom_checkers.proofs._update_time import orientations
from arbordom_checkers.proofs._update_time.hints.balls import shares_within, spans_few_edges
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.scale import RATES
from arbordom_checkers.proofs._update_time.hints.summing import PAIR_BY_PAIR, only_at, u, v
from arbordom_checkers.proofs._update_time.unknowns import ALPHA, PLACING, T
from arbordom_checkers.proofs.arithmetic._heights import whole_ball_grows
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import i, j, p
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel._transfer import matched
from arbordom_checkers.proofs.kernel.definitions import CAPACITY
from arbordom_checkers.proofs.kernel.facts import Fact, instance, least_member
from arbordom_checkers.proofs.kernel.induction import on_levels
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.terms import (
    VERTEX,
    all_of,
    choice,
    implies,
    negation,
    variable,
)
from arbordom_spec.logic import least, size, those
from arbordom_spec.orientation.whole import loose_edges

_HEADS, _HEIGHT = PLACING.heads, PLACING.height
_GENTLE, _COUNTED, _FULL = (
    "No edge drops by more than 1",
    "The degrees are right",
    "Only full vertices have climbed",
)


def placing_begins(route: Route) -> None:
    route.prove_the_rest(route.under["α is whole"], RATES)
    route.prove(_COUNTED, route.summing.by(v).vanish("nothing points out", [route.after(size(_HEADS[u]))]))


def _none_climbs_to_n(route: Route) -> Fact:
    peak = variable(VERTEX, "peak")

    def within(depth: Any) -> Any:
        return those(VERTICES, lambda x: _HEIGHT[x] >= _HEIGHT[peak] - depth)

    ball, larger = within(i), within(j)
    summing = route.summing.where(j=i + 1).provided(all_of(i >= 0, i < _HEIGHT[peak]))

    def share(x: Any, y: Any) -> Any:
        return choice(_HEADS[x].has(y), 1, 0)

    inside, gentle = shares_within(larger, share), route.under[_GENTLE]
    row, in_row = terms(inside)(u), summing.by(v)
    grows = summing.show(
        "each ball has one more than the last",
        size(ball) + 1 <= size(larger),
        summing.in_proportion(
            "each vertex of a ball points α into the next",
            operator.le,
            size(ball),
            p.alpha,
            inside,
            in_row.provided(ball.has(u)).at_most(
                "nothing leaves the next ball", [size(_HEADS[u])], [row], gentle
            ),
            in_row.non_negative("no row is negative", [row]),
            *route.given(_COUNTED, _FULL, "α is whole"),
        ),
        spans_few_edges(
            summing,
            larger,
            peak,
            share,
            T,
            gentle,
            route.under["The graph is that of its time"],
            _symmetric(route),
        ),
        instance(whole_ball_grows, ball=size(ball), larger=size(larger)),
    )
    has_peak = sums.at_least_one_term(VERTICES, terms(size(ball)), peak).at(i=0)
    claim = implies(i <= _HEIGHT[peak], i + 1 <= size(ball))
    outgrows = on_levels(route.under, "ball i has i + 1 vertices", i, claim, grows, has_peak)
    return route.under.show(
        "no vertex climbs as far as n",
        _HEIGHT[peak] + 1 <= p.capacity,
        outgrows.at(i=_HEIGHT[peak]),
        route.summing.where(i=_HEIGHT[peak]).at_most(
            "no ball has more than all", [size(ball)], [size(VERTICES)]
        ),
        route.under[_FULL],
        CAPACITY,
    )


def _symmetric(route: Route) -> Fact:
    claim = STATE.vertices[u].neighbourhood.has(v) == STATE.vertices[v].neighbourhood.has(u)
    return route.under.show("an edge has two ends", claim, route.under["The rules hold"])


def edge_is_placed(route: Route) -> None:
    under, rows, tail, head = route.under, route.summing, route.path.scope["u"], route.path.scope["v"]
    dropped, is_full = least(_HEADS[tail] | {head}, lambda x: _HEIGHT[x]), PLACING.degree[tail] >= ALPHA
    is_loose = all_of(tail != head, STATE.vertices[tail].neighbourhood.has(head))
    is_loose = all_of(is_loose, negation(_HEADS[tail].has(head)), negation(_HEADS[head].has(tail)))
    any_loose = formula(lambda: v in loose_edges(STATE, PLACING)[u])
    rivals = least_member(tail, u), least_member(head, variable(VERTEX))
    found = under.show("if any edge is loose, this one is", implies(any_loose, is_loose), *rivals)
    picked = under.show(
        "its tail is the lower end",
        all_of(is_loose, _HEIGHT[tail] <= _HEIGHT[head]),
        found,
        under["Guard"],
        least_member(tail, head),
        _symmetric(route).at(u=tail, v=head),
    )
    lowest = under.show(
        "the lowest head is at most 1 below the tail",
        all_of(_HEIGHT[dropped] + 1 >= _HEIGHT[tail], _HEIGHT[dropped] <= _HEIGHT[head]),
        least_member(dropped, head),
        picked,
        under[_GENTLE],
    )
    known = [picked, lowest, least_member(dropped, head), *route.given(_GENTLE, _FULL)]
    route.prove_the_rest(picked)
    route.prove(_GENTLE, *known)
    route.prove(_FULL, *known)
    degree = size(_HEADS[u])
    changes = sums.two_terms_change(route.after(degree), degree, head, dropped)
    counted = under.show(
        "u's degree is right", route.after(PLACING.degree[u] == degree), *changes, *known, under[_COUNTED]
    )
    route.prove(_COUNTED, counted)

    climbing, placing = orientations.work_left(PLACING)
    row = terms(placing)(u)
    gain, is_gained = only_at(head, choice(u == tail, _HEIGHT[head] + 1, 0))
    loss, is_lost = only_at(dropped, choice(all_of(u == tail, is_full), _HEIGHT[dropped] + 1, 0))
    swapped = rows.by(v).at_most(
        "one head gives way to another", [route.after(row), gain], [row, loss], *known
    )
    step, is_one = only_at(tail, 1)
    lefts = [route.after(climbing), route.after(placing), step]
    below_n = _none_climbs_to_n(route)
    route.prove(
        "Progress",
        rows.at_most("less work is left", lefts, [climbing, placing], swapped, is_gained, is_lost, *known),
        is_one,
        rows.non_negative("some climbing is left", [climbing], below_n),
        rows.by(*PAIR_BY_PAIR).non_negative("some placing is left", [placing], below_n, CAPACITY),
    )


def ratio_from_arboricity(route: Route) -> None:
    known = [*route.given("Exit", _COUNTED, _FULL, "α is whole")]
    points = [(theorems.POINTS, lambda x, y: _HEADS[x].has(y))]
    degree = matched(points).of(size(theorems.out_neighbours(u)))
    counted = route.summing.by(v).equal("the out-neighbours are the heads", [degree], [size(_HEADS[u])])
    shown = route.borrow(theorems.ratio, points, route.under["The rules hold"], counted, *known)
    route.prove("An orientation", *known)
    route.prove_as(shown)


HINTS = (placing_begins, edge_is_placed, ratio_from_arboricity)
