"""The arithmetic of the amortised analysis, and of the fractional orientation that repairs it."""

import z3

from arbordom_checkers.proofs.kernel.lemma import (
    Lemma,
    alpha,
    epsilon,
    is_base_power,
    non_negative,
    paper,
)
from arbordom_spec.algorithm.costs import RISE, rise_at_an_end, rise_at_delete

cost, power, base_power = z3.Reals("c power base_power")
last_level = z3.Real("L")  # above 1/ε, as (1+ε)^L ≥ 1/ε > e
unit = 18 / (epsilon * epsilon)


def insert_delta_rise() -> Lemma:
    """One outdated copy adds 36(1+ε)(α+1)/ε² to Φ^δ, at any level."""
    rise = (alpha + 1) * paper.value(power) * 2 * paper.beta(power)
    return Lemma(
        [power >= 1],
        claim=rise == paper.copy_potential,
        variant=rise <= 2 * unit * (alpha + 1),
    )


def delete_phi_rise_above_base() -> Lemma:
    """Above its base level, an end of a deleted edge adds at most 18(1+ε)/ε² to Φ^φ."""
    view_power = z3.Real("view_power")
    rise = paper.value(view_power) * paper.beta(power)
    return Lemma(
        [power >= 1, view_power >= power],
        claim=z3.And(rise <= unit * paper.growth, rise <= paper.deletion_potential),
        variant=rise <= unit,
    )


def delete_phi_rise_at_base() -> Lemma:
    """At its base level it adds at most 18(1+ε)³(3α+1)/ε². The paper prints (1+ε) for (1+ε)³."""
    rise, printed = paper.gamma * cost * paper.beta(base_power), unit * paper.growth * (3 * alpha + 1)
    repaired = unit * paper.growth**3 * paper.spread
    return Lemma(
        [is_base_power(base_power, cost)],
        claim=z3.And(rise <= paper.deletion_potential, paper.deletion_potential == repaired),
        variant=rise <= printed,
    )


def insert_is_cheap() -> Lemma:
    """In all, Insert raises Φ by at most 250αL/ε."""
    rise = 2 * (paper.copy_potential + rise_at_an_end(paper, last_level))
    return Lemma(
        [last_level * epsilon >= 1],
        claim=rise <= 250 * alpha * last_level / epsilon,
        variant=rise <= 240 * alpha * last_level / epsilon,
    )


def delete_is_cheap() -> Lemma:
    """In all, Delete raises Φ by at most 400αL/ε, given that it turns at most 3L edges."""
    turned = z3.Real("turned")
    rise = rise_at_delete(paper, last_level, turned)
    return Lemma(
        [last_level * epsilon >= 1, turned <= 3 * last_level],
        claim=rise <= RISE * alpha * last_level / epsilon,
        variant=rise <= (RISE - 10) * alpha * last_level / epsilon,
    )


def abel_step() -> Lemma:
    """While the excess so far is at most 0, the β-weighted excess stays at least β_i times the excess."""
    weighted, excess, term = z3.Reals("weighted excess term")
    beta, next_beta = paper.beta(power), paper.beta(power * paper.growth)
    conclusion = weighted + next_beta * term >= next_beta * (excess + term)
    return Lemma(
        [power >= 1, weighted >= beta * excess],
        claim=z3.Implies(excess <= 0, conclusion),
        variant=conclusion,
    )


def bernoulli_step() -> Lemma:
    """By induction on j, (1+ε)^j ≥ 1 + εj ≥ ε(1+j)."""
    j = z3.Real("j")
    return Lemma(
        [j >= 0, power >= 1 + epsilon * j],
        claim=z3.And(power * paper.growth >= 1 + epsilon * (j + 1), power >= epsilon * (1 + j)),
        variant=power >= 1 + j,
    )


def tight_vertex_releases() -> Lemma:
    """Each vertex of T_≤k accounts for 18(α+1)/ε of the potential, so for 18(α+1) and for 5(α+1)/ε."""
    share = paper.beta(power) * paper.error_budget(cost, 0)
    bound = 18 * (alpha + 1) / epsilon
    return Lemma(
        [is_base_power(base_power, cost), power >= base_power],
        claim=share >= bound,
        variant=share >= bound * paper.growth * paper.growth,
    )


def low_vertex_releases() -> Lemma:
    """Each vertex of V_≤k accounts for 18(α+1)/ε."""
    share = paper.beta(power) * paper.error_budget(0, paper.value(power))
    return Lemma([power >= 1], claim=share >= 18 * (alpha + 1) / epsilon, variant=share >= unit * (alpha + 1))


def outdated_copy_releases() -> Lemma:
    """Each outdated copy accounts for 18(α+1)/ε², out of the other half of Φ^δ."""
    share = paper.beta(power) * paper.error(paper.value(power), 0)
    return Lemma([power >= 1], claim=share >= unit * (alpha + 1), variant=share >= 2 * unit * (alpha + 1))


def passive_gap_shrinks() -> Lemma:
    """A rebuild narrows a passive vertex's gap by at least 1, provided that zlev(v) < lev(v)."""
    k, lev, zlev, new_lev, new_gap = z3.Reals("k lev zlev new_lev new_gap")
    becomes_active, stays_passive = new_gap == 0, z3.And(new_lev <= lev, new_gap == new_lev - (k + 1))
    shrinks = paper.passive_rate * (lev - zlev - new_gap) >= paper.passive_rate
    return Lemma(
        [zlev >= 0, zlev <= k, zlev <= lev, z3.Or(becomes_active, stays_passive)],
        claim=z3.Implies(zlev + 1 <= lev, shrinks),
        variant=z3.Implies(zlev == lev, shrinks),
    )


def closed_out_degree() -> Lemma:
    """(1+ε/2)α + 1 ≤ 3α, and (1+ε)α ≤ 2α."""
    return Lemma(
        [],
        claim=z3.And(paper.out_degree_limit + 1 <= 3 * alpha, paper.forget_limit <= 2 * alpha),
        variant=paper.out_degree_limit + 1 <= 2 * alpha,
    )


def reset_vertex_has_incoming_edges() -> Lemma:
    """If f + f′ ≥ (1+ε)α, then f + f′ is at most 3/ε times its incoming part."""
    incoming, outgoing = z3.Reals("incoming outgoing")
    return Lemma(
        [outgoing >= 0, outgoing <= paper.out_degree_limit, incoming + outgoing >= paper.forget_limit],
        claim=incoming + outgoing <= paper.incoming_rate * incoming,
        variant=incoming + outgoing <= 2 / epsilon * incoming,
    )


def total_decrease() -> Lemma:
    """The lemmas on a rebuild add up: Φ falls by at least half the work of the rebuild."""
    tight, low, outdated, passive, reset, forgetting = z3.Reals("T V Q P Σ_S(f+f′) Σf′")
    in_forgetting, in_reset_old, in_reset_new = z3.Reals("in_forgetting in_reset_old in_reset_new")
    sizes = low + outdated + passive
    released = 18 * (alpha + 1) * (tight + low / epsilon + outdated / (epsilon * epsilon))
    incoming_rise = paper.incoming_rate * (in_forgetting - in_reset_old)
    forget_rise = alpha * tight + reset / 2 - forgetting / 2
    fall = released + paper.passive_rate * passive - incoming_rise - forget_rise
    work = alpha * tight + alpha / epsilon * sizes + reset + forgetting
    return Lemma(
        [
            non_negative(tight, low, outdated, passive, reset, forgetting),
            non_negative(in_forgetting, in_reset_old, in_reset_new),
            in_forgetting + in_reset_new <= 3 * alpha * sizes,
            reset <= paper.incoming_rate * (in_reset_old + in_reset_new),
        ],
        claim=fall >= work / 2,
        variant=fall >= work,
    )


def integral_orientation_has_no_room() -> Lemma:
    """For α < 2/ε, an out-degree of (1+ε/2)α is less than α+1: whole edges get no more than α."""
    return Lemma(
        [],
        claim=z3.Implies(alpha * epsilon < 2, paper.out_degree_limit < alpha + 1),
        variant=paper.out_degree_limit >= alpha + 1,
    )


def rounding_up_leaves_nothing_incoming() -> Lemma:
    """For α < 1/ε, α+1 neighbours crowd a vertex, and with out-degree α+1 none of them need point in."""
    crowded = alpha + 1 > paper.forget_limit
    return Lemma(
        [], claim=z3.Implies(alpha * epsilon < 1, crowded), variant=z3.Implies(alpha * epsilon < 2, crowded)
    )


def fractional_orientation_has_room() -> Lemma:
    """With each edge in P ≥ 2/ε parts, (P+1)α parts out of a vertex are at most (1+ε/2)α edges."""
    parts = z3.Real("P")
    fits = (parts + 1) * alpha / parts <= paper.out_degree_limit
    return Lemma(
        [parts >= 1],
        claim=z3.Implies(parts * epsilon >= 2, fits),
        variant=z3.Implies(parts * epsilon >= 1, fits),
    )


def full_ball_grows() -> Lemma:
    """A ball with no room grows by a factor above 1 + 1/P, and three such exceed 1+ε: room is within 3L."""
    parts, ball, next_ball = z3.Reals("P ball next_ball")
    return Lemma(
        [
            parts * epsilon >= 2,
            parts < 2 / epsilon + 1,
            ball >= 1,
            (parts + 1) * alpha * ball <= parts * alpha * (next_ball - 1),
        ],
        claim=z3.And(next_ball > (1 + 1 / parts) * ball, (1 + 1 / parts) ** 3 > paper.growth),
        variant=next_ball > (1 + epsilon / 2) * ball,
    )
