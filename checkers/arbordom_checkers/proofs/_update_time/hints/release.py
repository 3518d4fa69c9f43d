"""Lemma 5.1, and the rest of what Φ^φ, Φ^δ and Φ^level lose in a rebuild."""

import operator
from collections.abc import Sequence
from typing import Any

from arbordom_checkers.proofs._update_time.hints.scale import BETAS, RATES
from arbordom_checkers.proofs._update_time.hints.scene import Scene
from arbordom_checkers.proofs._update_time.hints.summing import (
    COPY_BY_COPY,
    VERTEX_BY_VERTEX,
    differences_scale,
    h,
    multiplied,
    only_at,
    u,
)
from arbordom_checkers.proofs.arithmetic import _potential as lemmas
from arbordom_checkers.proofs.arithmetic.approximation import no_error_needs_no_rebuild
from arbordom_checkers.proofs.hints.levels import NO_VALUE_IS_NEGATIVE, POWERS_RISE, THRESHOLDS, i, j, last, p
from arbordom_checkers.proofs.hints.sums import product, terms
from arbordom_checkers.proofs.kernel.definitions import BASE_LEVEL
from arbordom_checkers.proofs.kernel.facts import Fact, instance, least_member
from arbordom_checkers.proofs.kernel.induction import on_levels
from arbordom_checkers.proofs.symbols.collections import LEVELS
from arbordom_checkers.proofs.symbols.states import base, cost, power
from arbordom_checkers.proofs.symbols.terms import all_of, implies, negation, substitute
from arbordom_spec import potentials
from arbordom_spec.algorithm.costs import participants
from arbordom_spec.algorithm.main_loop import rebuild_level, sums_up_to
from arbordom_spec.logic import size, sum_over, those

_NAMES = ("δ", "φ", "c(T)", "Σx")
_OVER = (COPY_BY_COPY, VERTEX_BY_VERTEX, VERTEX_BY_VERTEX, VERTEX_BY_VERTEX)


def _weighted_sums(state: Any) -> tuple[Any, ...]:
    """`sums_up_to` level j, with each term times the β of its level."""
    vertices, values, betas = state.vertices, p.values, p.betas
    low = those(vertices, lambda x: vertices[x].dom <= j)
    copies = those(state.outdated_copies, lambda copy: copy[1] <= j)
    packed = those(vertices, lambda x: vertices[x].lev <= j)
    return (
        sum_over(copies, lambda copy: values[copy[1]] * betas[copy[1]]),
        sum_over(low, lambda x: vertices[x].dead_weight * betas[vertices[x].dom]),
        sum_over(low & state.tight, lambda x: vertices[x].cost * betas[vertices[x].dom]),
        sum_over(packed, lambda x: values[vertices[x].lev] * betas[vertices[x].lev]),
    )


def _up_to(level: Any, totals: Sequence[Any]) -> list[Any]:
    return [substitute(total, [j], [level]) for total in totals]


def _excess(level: Any, totals: Sequence[Any]) -> Any:
    deviation, dead_weight, tight_cost, packing = _up_to(level, totals)
    return p.error(deviation, dead_weight) - p.error_budget(tight_cost, packing)


def _named(prefix: str, level: Any, totals: Sequence[Any]) -> dict[str, Any]:
    return {prefix + name: total for name, total in zip(lemmas.TOTALS, _up_to(level, totals), strict=True)}


def _one_level_more(scene: Scene, plain: Sequence[Any], weighted: Sequence[Any]) -> Fact:
    """Level i adds β_i times as much to the weighted excess as to the plain one."""
    beta, steps = p.betas[i], scene.summing.where(j=i - 1)
    gains = [
        steps.by(*over).relate(
            f"level i adds β_i times as much to the weighted {name}",
            lambda a, b, f, g: a - b == (f - g) * beta,
            [*_up_to(i, [heavy]), heavy, *_up_to(i, [light]), light],
            lambda items, *summands: [differences_scale(items, *summands, beta)],
            lambda _a, _b, f, g: [product(f - g, beta)],
        )
        for name, light, heavy, over in zip(_NAMES, plain, weighted, _OVER, strict=True)
    ]
    totals = _named("plain_", i - 1, plain) | _named("more_", i, plain)
    totals |= _named("weighted_", i - 1, weighted) | _named("heavier_", i, weighted)
    return scene.under.show(
        "level i adds β_i times as much to the weighted excess",
        _excess(i, weighted) - _excess(i - 1, weighted) == (_excess(i, plain) - _excess(i - 1, plain)) * beta,
        *gains,
        instance(lemmas.excess_is_linear, beta=beta, **totals),
    )


def _abel_summation(scene: Scene, plain: Sequence[Any], weighted: Sequence[Any]) -> Fact:
    """The levels up to k have a positive weighted excess, since no lower level has a positive plain one."""
    under, k, below_0 = scene.under, scene.k, scene.summing.where(j=-1)
    sane, chosen = scene.before("Well formed"), scene.choice_of_k
    start = under.show(
        "there is no excess below level 0",
        _excess(-1, weighted) == _excess(-1, plain) * p.betas[0],
        below_0.by(*COPY_BY_COPY).vanish("no copy is below level 0", [plain[0], weighted[0]]),
        below_0.vanish("no vertex is below level 0", [*plain[1:], *weighted[1:]], sane),
        *[instance(lemmas.nothing_has_no_excess, **_named("", -1, totals)) for totals in (plain, weighted)],
        product(_excess(-1, plain), p.betas[0]),
    )
    least: Any = rebuild_level(scene.old)
    quiet = under.show(
        "no level below k calls for a rebuild",
        implies(all_of(i >= 0, i < k), _excess(i, plain) <= 0),
        least_member(least, i),
        *chosen,
    )
    keeps_up = instance(
        lemmas.weighted_excess_keeps_up,
        weighted=_excess(i - 1, weighted),
        heavier=_excess(i, weighted),
        excess=_excess(i - 1, plain),
        more=_excess(i, plain),
        beta=p.betas[i],
        next_beta=p.betas[i + 1],
    )
    step = [_one_level_more(scene, plain, weighted), BETAS, keeps_up]
    claim = implies(i <= k, _excess(i - 1, weighted) >= _excess(i - 1, plain) * p.betas[i])
    so_far = on_levels(under, "Abel summation", i, claim, *step, start, quiet, *chosen)
    at_k = [fact.at(i=k) for fact in (*step, so_far)]
    return under.show("the weighted excess is positive", _excess(k, weighted) > 0, *at_k, *chosen)


def released(scene: Scene) -> Any:
    """18(α+1)(|T_≤k| + |V_≤k|/ε + |Q_≤k|/ε²)."""
    tight, low, _, copies = participants(scene.old, scene.k)
    return 18 * (p.alpha + 1) * (tight + low / p.epsilon + copies / (p.epsilon * p.epsilon))


def _lemma_5_1(scene: Scene, weighted: Sequence[Any]) -> Fact:
    tight, low, _, copies = participants(scene.old, scene.k)
    vertex, at_k = scene.old.vertices[u], scene.summing.where(j=scene.k)
    known = scene.before("Well formed"), scene.k_in_range
    holds_potential = instance(
        lemmas.cost_holds_potential, c=cost(u), power=power(vertex.dom), base_power=power(base(u))
    )
    for_tight = [scene.before("Tightness"), BASE_LEVEL, THRESHOLDS, POWERS_RISE.at(i=vertex.dom, j=base(u))]
    rate = p.value_potential
    return at_k.show(
        "Lemma 5.1",
        p.copy_potential * copies + weighted[1] >= released(scene),
        _abel_summation(scene, sums_up_to(scene.old, j), weighted),
        at_k.by(*COPY_BY_COPY).in_proportion(
            "each copy holds its share", operator.ge, copies, rate, weighted[0], BETAS.at(i=h), *known
        ),
        at_k.in_proportion(
            "each of T holds its share",
            operator.le,
            tight,
            p.cost_potential,
            weighted[2],
            holds_potential,
            *for_tight,
            *known,
        ),
        at_k.in_proportion(
            "each of V holds its share", operator.le, low, rate, weighted[3], BETAS.at(i=vertex.lev), *known
        ),
        *scene.no_count_is_negative,
        instance(
            lemmas.weights_become_counts,
            tight=tight,
            low=low,
            copies=copies,
            released=released(scene),
            **_named("", scene.k, weighted),
        ),
    )


def _errors_are_cleared(scene: Scene) -> list[Fact]:
    """What Properties 1 and 5 say of one vertex."""
    old, new = scene.old.vertices[u], scene.new.vertices[u]
    rules = [scene.under["Well formed"], scene.before("Well formed"), scene.before("Dead Weight")]
    rules += [scene.under["Rebuild Property 1"], scene.under["Rebuild Property 5"]]
    stays = all_of(old.dom > scene.k, new.dom == old.dom, new.dead_weight <= old.dead_weight)
    had, has = (state.outdated_copies.levels_of(u).has(h) for state in (scene.old, scene.new))
    return [
        scene.under.show(
            "dead weight is left only above k, where it was",
            all_of(new.dead_weight >= 0, old.dead_weight >= 0, implies(new.dead_weight != 0, stays)),
            *rules,
        ),
        scene.under.show(
            "copies are left only above k, where they were",
            implies(has, all_of(had, h > scene.k)),
            scene.under["Rebuild Property 5"],
        ),
    ]


def errors_fall(scene: Scene) -> Fact:
    """Φ^φ + Φ^δ falls by what Lemma 5.1 releases."""
    old, new, weighted = scene.old, scene.new, _weighted_sums(scene.old)
    no_weight, no_copies = _errors_are_cleared(scene)
    was, now = old.vertices[u], new.vertices[u]
    copies = size(new.outdated_copies), participants(old, scene.k)[3], size(old.outdated_copies)

    def potential(state: Any) -> Any:
        return potentials.phi_potential(state) + potentials.delta_potential(state)

    return scene.summing.where(j=scene.k).show(
        "Φ^φ + Φ^δ falls by what Lemma 5.1 releases",
        potential(new) + released(scene) <= potential(old),
        _lemma_5_1(scene, weighted),
        scene.summing.where(j=scene.k).at_most(
            "Φ^φ loses its part up to k",
            [potentials.phi_potential(new), weighted[1]],
            [potentials.phi_potential(old)],
            no_weight,
            scene.before("Well formed"),
            scene.before("Level Range"),
            BETAS.at(i=was.dom),
            product(now.dead_weight, p.betas[was.dom], was.dead_weight),
            product(0, p.betas[was.dom], was.dead_weight),
            product(was.dead_weight, p.betas[was.dom]),
        ),
        scene.summing.by(*COPY_BY_COPY).at_most(
            "Q loses its part up to k", copies[:2], copies[2:], no_copies
        ),
        multiplied(p.copy_potential, *copies),
        RATES,
    )


def a_level_is_cleared(scene: Scene) -> Fact:
    """Φ^level falls by L, as some level up to k was in error."""
    under, k, at_k = scene.under, scene.k, scene.summing.where(j=scene.k)
    before, now = potentials.levels_in_error(scene.old), potentials.levels_in_error(scene.new)
    first = LEVELS.those(lambda level: terms(before)(level) > 0).least(lambda level: level)
    is_found = all_of(first >= 0, first <= k, terms(before)(first) > 0)
    deviation, dead_weight, tight_cost, packing = sums_up_to(scene.old, j)
    known, otherwise = [scene.before("Well formed"), scene.k_in_range], at_k.provided(negation(is_found))
    found = at_k.show(
        "some level up to k is in error",
        is_found,
        otherwise.by(*COPY_BY_COPY).vanish(
            "or there is no copy", [deviation], least_member(first, h), *known
        ),
        otherwise.vanish(
            "or there is no dead weight",
            [dead_weight],
            least_member(first, scene.old.vertices[u].dom),
            *known,
        ),
        at_k.non_negative(
            "no budget is negative", [tight_cost, packing], THRESHOLDS, NO_VALUE_IS_NEGATIVE, *known
        ),
        instance(no_error_needs_no_rebuild, delta=deviation, phi=dead_weight, cT=tight_cost, x=packing),
        *scene.choice_of_k,
    )
    cleared, is_one = only_at(first, 1)
    no_weight, _ = _errors_are_cleared(scene)
    fewer = scene.summing.by(h).at_most(
        "no level comes into error",
        [now, cleared],
        [before],
        found,
        no_weight,
        scene.under["Rebuild Property 5"],
    )
    return under.show(
        "Φ^level falls by L",
        potentials.level_potential(scene.new) + last <= potentials.level_potential(scene.old),
        fewer,
        is_one,
        found,
        scene.k_in_range,
        multiplied(last, now, 1, before),
    )
