"""The bound on reorientations: the strain pays for each turn, and a graph with no steep edge has room."""

import operator
from typing import Any

from arbordom_checkers.proofs._contracts import STATE, A, B
from arbordom_checkers.proofs._update_time import orientations
from arbordom_checkers.proofs._update_time.hints.balls import shares_within, spans_few_edges
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.scale import MANY_LEVELS
from arbordom_checkers.proofs._update_time.hints.summing import u, v
from arbordom_checkers.proofs._update_time.unknowns import SHARES, T
from arbordom_checkers.proofs.arithmetic import _heights as lemmas
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import POWERS_START_AT_1, i, j, last, p
from arbordom_checkers.proofs.hints.sums import product, terms
from arbordom_checkers.proofs.kernel.definitions import CAPACITY, POWER
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, instance
from arbordom_checkers.proofs.kernel.induction import on_levels
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.states import power
from arbordom_checkers.proofs.symbols.terms import VERTEX, all_of, choice, implies, substitute, variable
from arbordom_spec import potentials
from arbordom_spec.logic import size, sum_over, those
from arbordom_spec.orientation import fractional

_EASY, _TOP = fractional.easy_degree(p), fractional.greatest_height(p)
_RUNG, _CRUMB = fractional.rung(p), fractional.crumb(p)
_SCALE = {"easy": _EASY, "rung": _RUNG, "top": _TOP}
_OUT, _HEIGHT = fractional.out_degrees(SHARES), fractional.heights(p, SHARES)
_STRAIN, _EDGES = fractional.strain(p, SHARES), orientations.edge_count(SHARES)
_DEMAND = (1 + p.epsilon / 3) * p.alpha

RUNGS = Hypotheses("levels", {}).show(
    "3L small rungs reach the limit",
    all_of(
        all_of(last >= 1, p.capacity >= 1, _EASY > 0, _CRUMB > 0, _CRUMB <= _RUNG / 4),
        (p.out_degree_limit - _EASY) / _RUNG == _TOP,
        _EASY - p.capacity * _CRUMB >= _DEMAND,
    ),
    instance(lemmas.rungs_are_small, L=last, n=p.capacity),
    MANY_LEVELS,
    CAPACITY,
)


def strain_starts_at_0(out: Any, height: Any) -> list[Fact]:
    return [
        instance(lemmas.strain_starts_at_0, out=out, height=height, **_SCALE),
        instance(lemmas.more_rungs, out=out, more=out, easy=_EASY, rung=_RUNG),
        RUNGS,
    ]


def no_strain_is_negative(route: Route) -> Fact:
    return route.summing.non_negative(
        "no strain is negative", [_STRAIN], *strain_starts_at_0(_OUT[u], _HEIGHT[u])
    )


def _one_edge_changes(
    route: Route, changes: tuple[tuple[Any, Any], ...], differ: Fact
) -> tuple[Fact, Fact, Fact]:
    """What these changes at two ends do to the out-degrees, the strain and the count of edges."""
    (a, at_a), (b, at_b) = changes
    new_out, new_strain, new_edges = map(route.after, (_OUT[u], _STRAIN, _EDGES))
    degrees = route.under.show(
        "only the ends change their out-degrees",
        new_out == _OUT[u] + choice(u == a, at_a, choice(u == b, at_b, 0)),
        *sums.two_terms_change(new_out, _OUT[u], a, b),
        differ,
    )
    convex, rise = [], 0
    for end, change in changes:
        now = {"new_out": route.after(_OUT[u]), "new_height": route.after(_HEIGHT[u])}
        lemma = instance(
            lemmas.strain_is_convex, out=_OUT[u], height=_HEIGHT[u], change=change, **now, **_SCALE
        )
        own = 2 * now["new_height"] * change
        at_end = implies(u == end, terms(new_strain)(u) <= terms(_STRAIN)(u) + own)
        convex.append(
            route.under.show("the strain at an end", at_end, lemma, degrees, differ, RUNGS).at(u=end)
        )
        rise += substitute(own, [u], [end])
    others = implies(all_of(u != a, u != b), terms(new_strain)(u) == terms(_STRAIN)(u))
    strain = route.under.show(
        "the strain rises by twice the new heights",
        new_strain <= _STRAIN + rise,
        route.under.show("the strain stays elsewhere", others, degrees),
        *sums.two_terms_change(new_strain, _STRAIN, a, b),
        *convex,
        differ,
    )
    edges = route.under.show(
        "the edges change with the ends",
        new_edges == _EDGES + at_a + at_b,
        *sums.two_terms_change(new_edges, _EDGES, a, b),
        degrees,
        differ,
    )
    return degrees, strain, edges


def _points_in(route: Route, tail: Any, head: Any, most: Any, *facts: Fact) -> Fact:
    """Only the share from tail to head rises, so only that adds to what points into the forgotten."""
    total = potentials.forgotten_incoming(STATE, SHARES.share)
    row = terms(total)(u)
    in_row = route.summing.by(v).rise(
        "what points into u", route.after(row), row, [tail], choice(u == head, most, 0), *facts
    )
    return route.summing.rise("what points in", route.after(total), total, [head], most, in_row, *facts)


def _new_height(route: Route, end: Any) -> Any:
    return substitute(route.after(_HEIGHT[u]), [u], [end])


def edge_comes_or_goes(route: Route) -> None:
    known = route.given("Covered", "One edge changes")
    forth, back = SHARES.share(A, B), SHARES.share(B, A)
    changes = (A, 1 - forth - back - forth), (B, 0 - back)
    ends = route.under.show(
        "the edge has two ends", all_of(A != B, forth >= 0, back >= 0, forth + back <= 1), *known
    )
    _, strain, edges = _one_edge_changes(route, changes, ends)
    route.prove_the_rest(*known)
    route.prove("One edge more at most", edges, ends)
    little = [
        instance(lemmas.one_edge_strains_little, height=_new_height(route, end), change=change, top=_TOP)
        for end, change in changes
    ]
    rises = route.under.show(
        "the strain gains at most 6L",
        route.after(_STRAIN) <= _STRAIN + 6 * last,
        strain,
        ends,
        RUNGS,
        *little,
    )
    route.prove("Few edges are turned", rises)
    route.prove("The strain pays", rises, _points_in(route, A, B, 1, ends))


def edge_is_turned(route: Route) -> None:
    under, tail, head = route.under, route.path.scope["tail"], route.path.scope["head"]
    drop, share = _HEIGHT[tail] - _HEIGHT[head], SHARES.share(tail, head)
    part = choice(drop * _RUNG / 4 < share, drop * _RUNG / 4, share)
    is_steep = under.show("the edge is steep", all_of(share >= _CRUMB, drop > 1), under["Guard"])
    turnable = under.show(
        "at least a crumb is turned",
        all_of(tail != head, drop > 1, part >= _CRUMB, _CRUMB > 0),
        is_steep,
        product(1, _RUNG, drop),
        RUNGS,
    )
    changes = (tail, 0 - part), (head, part)
    degrees, strain, edges = _one_edge_changes(route, changes, turnable)
    high, low = _new_height(route, tail), _new_height(route, head)
    moves = instance(
        lemmas.turning_moves_little,
        out=_OUT[u],
        new_out=route.after(_OUT[u]),
        part=part,
        drop=drop,
        easy=_EASY,
        rung=_RUNG,
    )
    still_steep = under.show(
        "half the drop is left",
        2 * high >= 2 * low + 1,
        *[fact.at(u=end) for fact in (moves, degrees) for end in (tail, head)],
        turnable,
        RUNGS,
    )
    falls = under.show(
        "the strain falls by the part that is turned",
        route.after(_STRAIN) + part <= _STRAIN,
        instance(lemmas.turning_relieves, tail=high, head=low, part=part, loss=0 - part),
        strain,
        still_steep,
        turnable,
    )
    route.prove_the_rest(under["Guard"], RUNGS)
    route.prove("Covered", under["Covered"], turnable)
    route.prove("One edge more at most", edges, under["One edge more at most"])
    route.prove(
        "The strain pays", falls, _points_in(route, head, tail, part, turnable), under["The strain pays"]
    )
    route.prove("Few edges are turned", falls, turnable, under["Few edges are turned"])
    progress = instance(
        lemmas.a_crumb_is_progress, strain=_STRAIN, new_strain=route.after(_STRAIN), crumb=_CRUMB
    )
    route.prove("Progress", progress, falls, turnable, no_strain_is_negative(route))


def _ball(depth: Any) -> Any:
    """The vertices within this depth of the greatest height."""
    return those(VERTICES, lambda x: _HEIGHT[x] >= _TOP - depth)


def _size_at(depth: Any) -> Any:
    count: Any = size(_ball(i))
    return substitute(count, [i], [depth])


def _ball_grows(route: Route, is_high: Any, peak: Any) -> Fact:
    """But for crumbs, all that points out of one ball stays in the next."""
    ball, larger, covered = _ball(i), _ball(j), route.under["Covered"]
    summing = route.summing.where(j=i + 1).provided(all_of(is_high, i >= 0, i < _TOP))
    inside = shares_within(larger, SHARES.share)
    row, crumbs = terms(inside)(u), sum_over(VERTICES, lambda _: 1 * _CRUMB)
    in_row = summing.by(v)
    stays = in_row.provided(ball.has(u)).at_most(
        "only crumbs leave the next ball", [_OUT[u]], [row, crumbs], route.under["Exit"], RUNGS
    )
    full = summing.in_proportion(
        "each vertex of a ball points much into the next",
        operator.le,
        size(ball),
        _DEMAND,
        inside,
        stays,
        in_row.non_negative("no row is negative", [row], covered),
        sums.scaled(VERTICES, lambda _: 1, _CRUMB),
        product(size(VERTICES), _CRUMB, p.capacity),
        instance(lemmas.more_rungs, out=_OUT[u], more=_OUT[u], easy=_EASY, rung=_RUNG),
        CAPACITY,
        RUNGS,
    )
    return summing.show(
        "each ball is 1 + ε/3 times the last",
        size(ball) * (1 + p.epsilon / 3) <= size(larger),
        full,
        spans_few_edges(summing, larger, peak, SHARES.share, T + 1, covered),
        instance(lemmas.ball_grows, ball=size(ball), larger=size(larger)),
    )


def few_reorientations(route: Route) -> None:
    under, peak = route.under, variable(VERTEX, "peak")
    is_high = _HEIGHT[peak] >= _TOP
    grows = _ball_grows(route, is_high, peak)
    first, final = route.summing.where(i=0), route.summing.where(i=3 * last)
    has_peak = first.provided(is_high).show(
        "the first ball has the peak",
        size(_ball(i)) >= 1,
        sums.at_least_one_term(VERTICES, terms(size(_ball(i))), peak),
    )
    balls = {f"ball_{n}": _size_at(3 * i + n) for n in range(4)}
    outgrows = on_levels(
        under,
        "ball 3i has (1+ε)^i vertices",
        i,
        implies(all_of(is_high, i <= last), power(i) <= _size_at(3 * i)),
        *[grows.at(i=3 * i + n) for n in range(3)],
        instance(lemmas.three_balls_make_a_level, power=power(i), **balls),
        has_peak,
        POWER,
        POWERS_START_AT_1,
    )
    route.prove_the_rest(RUNGS)
    route.prove(
        "Within the limit",
        under.show(
            "a vertex at the limit would need more than n below it",
            _OUT[peak] <= p.out_degree_limit,
            outgrows.at(i=last),
            final.at_most("no ball has more than all", [size(_ball(i))], [size(VERTICES)]),
            instance(lemmas.more_rungs, out=p.out_degree_limit, more=_OUT[peak], easy=_EASY, rung=_RUNG),
            CAPACITY,
            MANY_LEVELS,
            RUNGS,
        ),
    )


HINTS = (edge_comes_or_goes, edge_is_turned, few_reorientations)
