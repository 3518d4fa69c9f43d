"""Hints for the steps of Rebuild, and for the loop around it."""

from typing import Any

from arbordom_checkers.proofs._contracts import NEW, calls_at
from arbordom_checkers.proofs.arithmetic import steps
from arbordom_checkers.proofs.hints import levels, sums
from arbordom_checkers.proofs.hints.known import (
    Known,
    begin,
    count_the_forgotten,
    forgotten,
    totals_of,
    without_error,
)
from arbordom_checkers.proofs.hints.levels import NO_VALUE_IS_NEGATIVE, VALUES_FALL, j, last, p, u, v
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.definitions import LAST_LEVEL
from arbordom_checkers.proofs.kernel.facts import Fact, instance, least_member
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.defined import body_at
from arbordom_checkers.proofs.symbols.states import base, cost, value
from arbordom_checkers.proofs.symbols.terms import all_of, any_of, implies, negation, substitute
from arbordom_checkers.proofs.theorems import REBUILD, STATE, A, K
from arbordom_spec.algorithm.main_loop import sums_up_to
from arbordom_spec.algorithm.nearby import bottom
from arbordom_spec.logic import size, sum_over

_BEFORE = ("Well formed, before", "Level Range, before")


def _by(reset: Any) -> dict[str, Any]:
    at_v = substitute(reset, [u], [v])
    return {"a reset vertex": at_v, "any other": negation(at_v)}


def steps_1_to_6(known: Known, r: Any) -> None:
    begin(known)
    count_the_forgotten(known, r.state, ", afterwards")
    vertex, cap, reset = STATE.vertices[u], p.value_cap(cost(u)), r.reset.has(u)
    old, new, before, now = (
        STATE.viewed_weight[u],
        r.state.viewed_weight[u],
        forgotten(STATE),
        forgotten(r.state),
    )
    known.show(
        "no lazy level is above its level",
        implies(STATE.passive.has(u), vertex.zlev <= vertex.lev),
        known.under["Lazy Level"],
    )
    known.show(
        "a tight vertex above k is left alone",
        implies(
            all_of(STATE.tight.has(u), vertex.dom > K), all_of(negation(reset), new == old, now == before)
        ),
        *sums.equal(new, old),
        *sums.equal(now, before),
    )
    known.show(
        "a dominating level above k stays", implies(vertex.dom > K, r.state.vertices[u].dom == vertex.dom)
    )
    known.show(
        "a tight vertex above k stays tight",
        implies(all_of(STATE.tight.has(u), vertex.dom > K), r.state.tight.has(u)),
    )
    known.show(
        "no vertex forgets too many",
        any_of(now == 0, now <= p.forget_limit),
        *sums.equal(now, size(vertex.forgotten | r.requests[u])),
        *sums.equal(now, before),
    )
    reserve = sum_over(vertex.forgotten, lambda _: 1 * cap)
    for_weight = (
        known.aside(
            "forgetting lowers the weight",
            any_of(reset, new <= old),
            sums.at_most(new, old),
            NO_VALUE_IS_NEGATIVE,
        ),
        known.aside(
            "the reserve covers those who are recalled",
            implies(reset, new <= old + before * cap),
            *sums.at_most_both(new, old, reserve),
            sums.scaled(vertex.forgotten, lambda _: 1, cap),
            levels.VALUE_BOUND,
            VALUES_FALL,
        ),
        instance(steps.room_to_forget, c=cost(u), forgotten=now),
    )
    known.vertex_by_vertex("Bounded Weight", *[each.at(u=v) for each in for_weight], cases=_by(reset))
    known.vertex_by_vertex("Forgotten Neighbors", cases=_by(reset))
    known.part_by_part("Well formed")
    after = r.state.vertices[u]
    stays = known.aside(
        "a tight vertex above k keeps its level and its views",
        implies(
            all_of(STATE.tight.has(u), vertex.dom > K),
            all_of(r.state.tight.has(u), after.dom == vertex.dom, after.views.has(v) == vertex.views.has(v)),
        ),
    )
    _all_are_held(known, r, stays)


def _all_are_held(known: Known, r: Any, stays: Fact) -> None:
    """A vertex above k is still held by the neighbour that held it."""
    vertices, lazy, low = STATE.vertices, STATE.passive.has(v), any_of(r.clean.has(v), r.dirty.has(v))
    viewer = (STATE.viewers[v].keys() & STATE.tight).least(lambda x: -vertices[x].dom)
    neighbour = vertices[v].neighbourhood.least(lambda x: -vertices[x].dom)
    is_viewed = all_of(vertices[viewer].views.has(v), STATE.tight.has(viewer))
    is_level = all_of(vertices[v].neighbourhood.has(neighbour), vertices[neighbour].dom >= vertices[v].lev)
    is_firm = any_of(STATE.tight.has(neighbour), vertices[neighbour].dom == base(neighbour))
    held_lazily = known.aside(
        "a passive vertex has a tight viewer",
        implies(lazy, all_of(is_viewed, vertices[viewer].dom >= vertices[v].zlev)),
        known.at_v("Lazy Level"),
    )
    held_actively = known.aside(
        "an active vertex has a neighbour at its level",
        any_of(lazy, all_of(is_level, is_firm)),
        known.at_v("Passive Mark"),
    )
    known.vertex_by_vertex(
        "Raised vertices are held",
        held_lazily,
        held_actively,
        stays.at(u=viewer),
        stays.at(u=neighbour),
        cases={
            "a clean vertex": r.clean.has(v),
            "a dirty vertex": r.dirty.has(v),
            "a passive vertex above k": all_of(negation(low), lazy),
            "an active vertex above k": negation(any_of(low, lazy)),
        },
    )


def step_7(known: Known, result: Any) -> None:
    after, level = result
    begin(known)
    old, new, lev = STATE.viewed_weight[u], after.viewed_weight[u], STATE.vertices[A].lev
    sees, bt = STATE.vertices[u].views.has(A), bottom(STATE, A)
    fits = known.under.show(
        "the lowest level that fits is no higher",
        all_of(body_at(level, level)[0], level <= lev),
        known.aside("its own level fits", body_at(level, lev)[0]),
        least_member(level, lev),
    )
    known.use_only("A level fits", fits)
    known.show("the level is in range", all_of(level >= K + 1, level >= bt, level <= lev), fits)
    known.show(
        "only its viewers gain weight",
        all_of(implies(sees, new == old - value(lev) + value(level)), any_of(sees, new == old)),
        sums.one_term_changes(VERTICES, terms(new), terms(old), A),
    )
    known.show("no weight falls", new >= old, VALUES_FALL.at(i=lev, j=level))
    known.vertex_by_vertex("Bounded Weight", fits)
    known.vertex_by_vertex(
        "Raised vertices are held",
        known.at_v("Raised vertices are held"),
        known.aside(
            "if it stops short, a viewer is tight",
            implies(all_of(level > K + 1, level > bt), negation(after.viewers[A].isdisjoint(after.tight))),
            levels.RAISED_MAKES_TIGHT.at(i=level, w=old - value(lev)),
            sums.at_least_one_term(VERTICES, terms(old), A),
            least_member(level, level - 1),
            NO_VALUE_IS_NEGATIVE,
        ),
    )


def _last_level_is_slack(state: Any) -> list[Fact]:
    """A vertex that views all its neighbours at level L or above has too little weight to be tight."""
    bound = sums.monotone(VERTICES, terms(state.viewed_weight[u]), lambda _: 1 * value(last))
    counted = sums.scaled(VERTICES, lambda _: 1, value(last))
    return [
        bound,
        counted,
        levels.LAST_LEVEL_IS_SLACK,
        VALUES_FALL.at(j=last),
        NO_VALUE_IS_NEGATIVE.at(i=last),
    ]


def _lowering(known: Known, water: Any) -> None:
    """Step 8 and each level of WaterFilling lower vertices that are not full."""
    after, level = water.state, water.level
    old, new, views = STATE.viewed_weight[u], after.viewed_weight[u], STATE.vertices[u].views
    filling = water.filling.has(u)
    known.show(
        "only filling vertices view sinking ones",
        implies(all_of(water.sinking.has(v), views.has(v)), all_of(filling, views[v] == level + 1)),
    )
    known.show(
        "the water is above their base levels",
        all_of(implies(filling, level >= base(u)), implies(water.sinking.has(u), level >= 0)),
    )
    known.show("no weight falls", new >= old, sums.at_most(old, new), VALUES_FALL.at(i=level + 1, j=level))
    known.show("only filling vertices gain weight", any_of(filling, new == old), sums.at_most(new, old))
    known.use(
        "Bounded Weight",
        known.aside(
            "level L makes no vertex heavy",
            implies(all_of(filling, level == last), new <= cost(u)),
            *_last_level_is_slack(after),
        ),
        known.aside(
            "one level down is at most 1+ε times the weight",
            implies(all_of(filling, level < last), new <= cost(u)),
            sums.at_most(new, sum_over(views, lambda x: value(views[x]) * p.growth)),
            sums.scaled(views, lambda x: value(views[x]), p.growth),
            levels.ONE_LEVEL_DOWN.at(i=level + 1, j=level),
            levels.GROWTH_RAISES_VALUES,
            instance(steps.water_filling_step, c=cost(u), weight=old),
        ),
    )


def step_8(known: Known, water: Any) -> None:
    begin(known)
    at_top = all_of(REBUILD.reset.has(u), last == K)
    known.show(
        "no vertex is tight above level L",
        implies(at_top, negation(STATE.tight.has(u))),
        *_last_level_is_slack(STATE),
    )
    held = known.under["Raised vertices are held"]
    known.show(
        "those that sink are active at k+1",
        implies(
            water.sinking.has(u), all_of(STATE.vertices[u].lev == K + 1, negation(STATE.vertices[u].marked))
        ),
        held,
    )
    _lowering(known, water)
    known.vertex_by_vertex("Stopped vertices are held", known.at_v("Raised vertices are held"))


def water_filling_level(known: Known, water: Any) -> None:
    begin(known)
    _lowering(known, water)
    known.vertex_by_vertex("Stopped vertices are held", known.at_v("Stopped vertices are held"))


def end_of_rebuild(known: Known, _: None) -> None:
    for rule in "Lazy Level", "Passive Mark":
        known.use(rule, "Stopped vertices are held")


def _some_level_calls(known: Known) -> None:
    """Level L calls for a rebuild whenever Bounded δ,φ fails."""
    low, whole = terms(sums_up_to(STATE, j)[0])(v), terms(STATE.deviation)(v)
    known.show("no copy is above level L", implies(j == last, low == whole), *sums.equal(low, whole, LEVELS))
    for name, part, total in zip(
        ("δ", "φ", "c(T)", "Σx"), sums_up_to(STATE, j), totals_of(STATE), strict=True
    ):
        same = known.aside(
            f"the levels up to L hold all of {name}",
            implies(j == last, part == total),
            *sums.equal(part, total),
            levels.TOP_HAS_NO_VALUE,
        )
        known.add(same.at(j=last))
    known.add(LAST_LEVEL)


def rebuilds_begin(known: Known, _: Any) -> None:
    known.add(LAST_LEVEL)


def choice_of_k(known: Known, _: Any) -> None:
    _some_level_calls(known)


def _k_calls(known: Known) -> Fact:
    """The chosen k is a level that calls for a rebuild, on any route that has passed the guard."""
    own = Known(known.under, {})
    own.add(*[known.under[name] for name in known.under.given if name in _BEFORE])
    _some_level_calls(own)
    return own.aside("k calls for a rebuild", all_of(calls_at(STATE, K), K >= 0, last >= K))


def rebuilds_end(known: Known, _: Any) -> None:
    vertex, before = (
        NEW.vertices[u],
        [known.under[f"{name}, before"] for name in ("Well formed", "Dead Weight")],
    )
    cleared = known.under["Rebuild Property 5"]
    no_dead_weight = known.aside(
        "no dead weight is left up to k",
        any_of(vertex.dom > K, vertex.dead_weight == 0),
        cleared,
        known.under["Rebuild Property 1"],
        *before,
    )
    known.use("Rebuilds Ascend", without_error(known, j <= K, sums_up_to(NEW, j), cleared, no_dead_weight))
    known.use("The graph is as it should be", "The graph is as it should be, before")
    chosen = _k_calls(known)
    for claim in "Each rebuild has its own level", "Progress":
        known.use(claim, chosen)
