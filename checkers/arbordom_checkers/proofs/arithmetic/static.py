"""The static algorithm and the simplified rebuild, with which the paper leads up to its own."""

import z3

from arbordom_checkers.proofs.kernel.lemma import Lemma, alpha, epsilon, is_base_power, non_negative, paper

# The static algorithm forgets nothing, so its λ is larger than the spec's.
static_lam = 1 / (paper.growth * paper.growth * (2 * alpha + 1))
low, tight, reset = z3.Reals("|V_≤k| |T_≤k| |S|")


def static_tight_cost() -> Lemma:
    """Statically, c(T) ≤ (1+ε)(2α+1)Σx over the vertices that T dominates."""
    cost, packing = z3.Reals("c(T) Σx")
    weight = (alpha + 1) * packing + alpha * paper.growth * static_lam * cost
    return Lemma(
        [non_negative(cost, packing), cost <= paper.growth * weight],
        claim=cost <= paper.growth * (2 * alpha + 1) * packing,
        variant=cost <= (2 * alpha + 1) * packing,
    )


def static_value_range() -> Lemma:
    """Statically, a vertex at its bottom level has λτ_v ≤ x_v ≤ (1+ε)λτ_v."""
    tau, power = z3.Reals("τ base_power")
    value = static_lam / power
    return Lemma(
        [is_base_power(power, tau)],
        claim=z3.And(static_lam * tau <= value, value <= paper.growth * static_lam * tau),
        variant=static_lam * tau < value,
    )


def static_ratio() -> Lemma:
    """Statically, c(T) + c(H′) ≤ (1+3ε)(2α+1)Σx."""
    tight_cost, chosen_cost, light, heavy = z3.Reals("c(T) c(H′) Σ_light Σ_heavy")
    return Lemma(
        [
            non_negative(light, heavy),
            tight_cost <= paper.growth * (2 * alpha + 1) * light,
            static_lam * chosen_cost <= heavy,
        ],
        claim=tight_cost + chosen_cost <= (1 + 3 * epsilon) * (2 * alpha + 1) * (light + heavy),
        variant=tight_cost + chosen_cost <= (1 + 2 * epsilon) * (2 * alpha + 1) * (light + heavy),
    )


def few_vertices_have_high_degree() -> Lemma:
    """At most |V_≤k|/ε outside vertices have more than (1+ε)α neighbours in V_≤k."""
    busy, edges = z3.Reals("|B| edges")
    return Lemma(
        [non_negative(busy, low), paper.forget_limit * busy <= edges, edges <= alpha * (busy + low)],
        claim=busy <= low / epsilon,
        variant=busy <= low / (epsilon * paper.growth),
    )


def simplified_rebuild_is_paid() -> Lemma:
    """The simplified rebuild releases (α/ε)|V_≤k| + α|T_≤k| beyond what recalling costs."""
    release = 5 * (alpha + 1) / epsilon * (low + tight) - paper.forget_limit * (reset + tight)
    return Lemma(
        [non_negative(low, tight, reset), reset <= paper.growth / epsilon * low],
        claim=release >= alpha / epsilon * low + alpha * tight,
        variant=release >= 4 * alpha / epsilon * low + alpha * tight,
    )
