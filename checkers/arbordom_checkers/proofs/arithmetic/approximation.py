"""The approximation chain, from the invariants to the ratio 2(1+5ε)(3α+1)."""

import z3

from arbordom_checkers.proofs.kernel.lemma import (
    Lemma,
    Term,
    alpha,
    epsilon,
    is_base_power,
    non_negative,
    paper,
)

cost, tau, power, base_power = z3.Reals("c tau power base_power")
tight_cost, chosen_cost, packing, deviation, dead_weight = z3.Reals("cT cH x delta phi")


def value_bound() -> Lemma:
    """At or above its bottom level, x_v ≤ (1+ε)λτ_v."""
    return Lemma(
        [is_base_power(base_power, tau), power >= base_power],
        claim=paper.value(power) <= paper.value_cap(tau),
        variant=paper.value(power) <= paper.lam * tau,
    )


def heavy_vertex_pays() -> Lemma:
    """A heavy vertex pays for its cheapest neighbour: λτ_v ≤ x_v, and τ_v ≤ (1+5ε)(3α+1)x_v."""
    value = paper.value(base_power)
    return Lemma(
        [is_base_power(base_power, tau)],
        claim=z3.And(paper.lam * tau <= value, tau <= value * paper.half_ratio),
        variant=tau <= (1 + 2 * epsilon) * paper.spread * value,
    )


def out_neighbours_weigh_little() -> Lemma:
    """With α out-neighbours at their heaviest, a tight vertex has ξc_v of its weight from elsewhere."""
    degree = z3.Real("degree")
    rest = paper.tight_threshold(cost) - degree * paper.value_cap(cost)
    return Lemma([cost > 0, degree <= alpha], claim=cost * paper.xi <= rest, variant=cost * paper.xi < rest)


def counted_at_most_alpha_times() -> Lemma:
    """A value that is counted by its own vertex and by α out-neighbours is counted α+1 times."""
    weight, degree = z3.Reals("weight degree")
    counted = weight + degree * weight
    return Lemma(
        [weight >= 0, degree <= alpha],
        claim=counted <= weight * (alpha + 1),
        variant=counted <= weight * alpha,
    )


def tight_cost_with_error() -> Lemma:
    """Summing over T: c(T) ≤ (1+ε)(3α+1)(Σx + ((α+1)δ + φ)/(α+1))."""
    error = paper.error(deviation, dead_weight) / (alpha + 1)
    return Lemma(
        _summed_over_tight(),
        claim=tight_cost <= paper.growth * paper.spread * (packing + error),
        variant=tight_cost <= paper.spread * (packing + error),
    )


def error_is_absorbed() -> Lemma:
    """With Bounded δ,φ: (1−ε)c(T) ≤ (1+ε)²(3α+1)Σx."""
    bound = paper.growth * paper.growth * paper.spread * packing
    return Lemma(
        [*_summed_over_tight(), _bounded_error()],
        claim=(1 - epsilon) * tight_cost <= bound,
        variant=tight_cost <= bound,
    )


def approximation_ratio() -> Lemma:
    """The whole chain at once: c(T) + c(H′) ≤ 2(1+5ε)(3α+1)Σx."""
    return Lemma(
        [*_summed_over_tight(), _bounded_error(), chosen_cost <= packing * paper.half_ratio],
        claim=tight_cost + chosen_cost <= paper.ratio * packing,
        variant=tight_cost + chosen_cost <= 2 * (1 + 4.99 * epsilon) * paper.spread * packing,
    )


def no_error_needs_no_rebuild() -> Lemma:
    """With no deviation and no dead weight, Bounded δ,φ holds."""
    return Lemma(
        [non_negative(tight_cost, packing), deviation == 0, dead_weight == 0],
        claim=_bounded_error(),
        variant=paper.error(deviation, dead_weight) < paper.error_budget(tight_cost, packing),
    )


def ratios_are_positive() -> Lemma:
    """The ratio is above 8, and so half of it is above 4."""
    return Lemma(
        [], claim=z3.And(paper.ratio > 8, paper.half_ratio > 4), variant=paper.ratio > 3 * paper.spread
    )


def _summed_over_tight() -> list[Term]:
    """Tightness, summed over T. Each vertex is counted by itself and by at most α out-neighbours."""
    return [
        non_negative(tight_cost, packing, deviation, dead_weight),
        tight_cost * paper.xi <= (packing + deviation) * (alpha + 1) + dead_weight,
    ]


def _bounded_error() -> Term:
    return paper.error(deviation, dead_weight) <= paper.error_budget(tight_cost, packing)
