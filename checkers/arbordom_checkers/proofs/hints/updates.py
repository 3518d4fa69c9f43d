"""Hints for the start, Insert and Delete."""

from typing import Any

from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.known import (
    Known,
    begin,
    count_the_forgotten,
    forgotten,
    totals_of,
    weight_cap,
    without_error,
)
from arbordom_checkers.proofs.hints.levels import (
    NO_VALUE_IS_NEGATIVE,
    RAISED_MAKES_TIGHT,
    TOP_HAS_NO_VALUE,
    VALUE_BOUND,
    p,
    u,
    v,
)
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.facts import least_member
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.states import base, cost, value
from arbordom_checkers.proofs.symbols.terms import all_of, any_of, choice, implies
from arbordom_checkers.proofs.theorems import STATE, A, B
from arbordom_spec.algorithm.nearby import room


def start(known: Known, state: Any) -> None:
    weight = state.viewed_weight[u]
    count_the_forgotten(known, state)
    only_itself = sums.only_one_term(VERTICES, terms(weight), u)
    known.show(
        "a vertex views only itself", weight <= p.value_cap(cost(u)), only_itself, VALUE_BOUND.at(i=base(u))
    )
    known.use("Bounded δ,φ", without_error(known, True, totals_of(state)))


def insert(known: Known, result: Any) -> None:
    half, after, (first, second) = result
    begin(known)
    known.add(TOP_HAS_NO_VALUE)
    for end, other, level, before, then in (A, B, first, STATE, half), (B, A, second, half, after):
        old, new, dom, lev = (
            before.viewed_weight[u],
            then.viewed_weight[u],
            STATE.vertices[end].dom,
            STATE.vertices[other].lev,
        )
        known.show(
            f"the level for {other} is in range",
            all_of(level >= dom, level >= lev, level <= p.top_level, value(level) >= 0),
            NO_VALUE_IS_NEGATIVE.at(i=level),
            least_member(level, p.top_level),
            known.aside(f"{end} is not over its cap", room(before, end) >= 0),
        )
        gain = sums.one_term_changes(VERTICES, terms(new), terms(old), other)
        known.show(f"{end} gains the value of {other}", new == old + choice(u == end, value(level), 0), gain)
        known.show(
            f"{end} is tight if {other} had to rise",
            implies(all_of(level > dom, level > lev), then.tight.has(end)),
            RAISED_MAKES_TIGHT.at(u=end, i=level, w=STATE.viewed_weight[end]),
        )
    known.show("the tight stay tight", implies(STATE.tight.has(u), after.tight.has(u)))
    known.vertex_by_vertex("Lazy Level", known.at_v("Lazy Level"))


def delete(known: Known, after: Any) -> None:
    begin(known)
    known.add(NO_VALUE_IS_NEGATIVE)
    old, new, cap = STATE.viewed_weight[u], after.viewed_weight[u], p.value_cap(cost(u))
    before, now, is_end = forgotten(STATE), forgotten(after), any_of(u == A, u == B)
    changes = [*sums.two_terms_change(new, old, A, B), *sums.two_terms_change(now, before, A, B)]
    known.show("only the ends change", any_of(is_end, all_of(new == old, now == before)), *changes)
    known.show(
        "no room is lost",
        all_of(now <= before, weight_cap(after) - new >= weight_cap(STATE) - old),
        *changes,
        VALUE_BOUND.at(i=STATE.vertices[u].lev),
        sums.product(now, cap, before - now, before),
        *[sums.product(count, cap, before - now) for count in (0, 1)],
    )
    known.show("no count is negative", now >= 0, sums.non_negative(VERTICES, terms(now)))
    known.show(
        "both ends are tight",
        implies(is_end, after.tight.has(u)),
        *changes,
        sums.non_negative(VERTICES, terms(new)),
    )

    known.vertex_by_vertex("Lazy Level", known.at_v("Lazy Level"))


def unmark(known: Known, _: Any) -> None:
    _no_neighbourhood_is_empty(known)


def pick(known: Known, _: Any) -> None:
    _no_neighbourhood_is_empty(known)


def rules_can_be_checked(known: Known, _: Any) -> None:
    _no_neighbourhood_is_empty(known)


def _no_neighbourhood_is_empty(known: Known) -> None:
    itself = known.aside("a vertex is its own neighbour", STATE.vertices[v].neighbourhood.has(v))
    known.vertex_by_vertex("A least vertex exists", itself)
