"""The arithmetic that adds up the potentials and the costs, for the theorem on the update time."""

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
from arbordom_spec.algorithm.costs import RISE

cost, power, base_power, last_level = z3.Reals("c power base_power L")
tight, low, passive, copies = z3.Reals("tight low passive copies")
TOTALS = ("deviation", "dead_weight", "tight_cost", "packing")  # the four sums of Bounded δ,φ


def _excess(deviation: Term, dead_weight: Term, tight_cost: Term, packing: Term) -> Term:
    return paper.error(deviation, dead_weight) - paper.error_budget(tight_cost, packing)


def _totals(prefix: str = "") -> list[Term]:
    return [z3.Real(prefix + name) for name in TOTALS]


def _released() -> Term:
    return 18 * (alpha + 1) * (tight + low / epsilon + copies / (epsilon * epsilon))


def products_keep_order() -> Lemma:
    """a + b ≤ c + d may be multiplied out by any factor that is not negative."""
    a, b, c, d, factor = z3.Reals("a b c d factor")
    multiplied = factor * a + factor * b <= factor * c + factor * d
    return Lemma([a + b <= c + d], claim=z3.Implies(factor >= 0, multiplied), variant=multiplied)


def rates_are_positive() -> Lemma:
    """No potential but Φ^forget has a rate below 1."""
    rates = alpha, paper.passive_rate, paper.incoming_rate, paper.copy_potential, paper.deletion_potential
    claim = z3.And(*[rate >= 1 for rate in rates])
    return Lemma([], claim, variant=paper.incoming_rate >= 10)


def betas_rise() -> Lemma:
    """β is positive, rises with the level, and times the level's value is the same on each."""
    beta, product = paper.beta(power), paper.value(power) * paper.beta(power)
    claim = z3.And(beta > 0, beta <= paper.beta(power * paper.growth), product == paper.value_potential)
    return Lemma([power >= 1], claim, variant=product <= 18)


def cost_holds_potential() -> Lemma:
    """From its base level up, a vertex's cost times β is at least 18/(ε²λ)."""
    weighted = cost * paper.beta(power)
    return Lemma(
        [is_base_power(base_power, cost), power >= base_power],
        claim=weighted >= paper.cost_potential,
        variant=weighted >= 2 * paper.cost_potential,
    )


def excess_is_linear() -> Lemma:
    """If each of the four weighted sums gains β times what the plain one does, so does the excess."""
    beta = z3.Real("beta")
    plain, more, weighted, heavier = map(_totals, ("plain_", "more_", "weighted_", "heavier_"))
    gains = [d - c == (b - a) * beta for a, b, c, d in zip(plain, more, weighted, heavier, strict=True)]
    gain = _excess(*heavier) - _excess(*weighted)
    return Lemma(gains, claim=gain == (_excess(*more) - _excess(*plain)) * beta, variant=gain == 0)


def nothing_has_no_excess() -> Lemma:
    """Below level 0 there is no excess."""
    totals = _totals()
    return Lemma([total == 0 for total in totals], _excess(*totals) == 0, variant=_excess(*totals) > 0)


def weighted_excess_keeps_up() -> Lemma:
    """Abel summation: it stays at least β times the excess, and is positive as soon as that is."""
    weighted, heavier, excess, more, beta, next_beta = z3.Reals("weighted heavier excess more beta next_beta")
    keeps_up = heavier >= more * next_beta
    return Lemma(
        [
            beta > 0,
            beta <= next_beta,
            weighted >= excess * beta,
            heavier - weighted == (more - excess) * beta,
        ],
        claim=z3.And(z3.Implies(more <= 0, keeps_up), z3.Implies(more > 0, heavier > 0)),
        variant=keeps_up,
    )


def weights_become_counts() -> Lemma:
    """A positive weighted excess holds 18(α+1)(|T| + |V|/ε + |Q|/ε²) of Φ^δ + Φ^φ."""
    deviation, dead_weight, tight_cost, packing = totals = _totals()
    held, released = paper.copy_potential * copies + dead_weight, z3.Real("released")
    return Lemma(
        [
            non_negative(tight, low, copies),
            _excess(*totals) > 0,
            deviation <= copies * paper.value_potential,
            tight * paper.cost_potential <= tight_cost,
            low * paper.value_potential <= packing,
            released == _released(),
        ],
        claim=held >= released,
        variant=held >= 2 * released,
    )


def participants_are_paid() -> Lemma:
    """What Lemmas 5.1 and 5.2 release covers what forgetting borrows, and 1 more for each participant."""
    requests, released = z3.Reals("requests released")
    askers = low + passive + copies
    spare = released + paper.passive_rate * passive - paper.incoming_rate * requests - tight * (2 * alpha)
    return Lemma(
        [
            non_negative(tight, low, passive, copies),
            requests <= askers * (3 * alpha),
            released == _released(),
        ],
        claim=spare >= tight + askers,
        variant=spare >= (tight + askers) * 20 / epsilon,
    )


def slow_growth_step() -> Lemma:
    """By induction on i, (1+ε)^i ≤ 1 + iε + (iε)², for as long as iε ≤ 1."""
    level = z3.Real("level")

    def bound(i: Term) -> Term:
        return 1 + i * epsilon + (i * epsilon) * (i * epsilon)

    grown = power * paper.growth <= bound(level + 1)
    return Lemma(
        [level >= 0],
        claim=z3.And(
            z3.Implies(level == 0, bound(level) == 1),
            z3.Implies((level + 1) * epsilon <= 1, level * epsilon <= 1),
            z3.Implies(z3.And(level * epsilon <= 1, power <= bound(level)), grown),
        ),
        variant=z3.Implies(power <= bound(level), grown),
    )


def there_are_many_levels() -> Lemma:
    """(1+ε)^L is above n and above 4, so Lε ≥ 1."""
    vertex_count, cost_ratio = z3.Reals("n C")
    span = last_level * epsilon
    return Lemma(
        [
            z3.And(last_level >= 0, vertex_count >= 1, cost_ratio >= 1),
            power >= paper.reach(cost_ratio, vertex_count),
            z3.Implies(span <= 1, power <= 1 + span + span * span),
        ],
        claim=z3.And(span >= 1, power > vertex_count),
        variant=span >= 2,
    )


def time_unit_is_large() -> Lemma:
    """αL/ε is at least 3L, and 19 times that covers Φ^in for the 6L+1 edges that an update may turn."""
    unit = alpha * last_level / epsilon
    multiples = [times * alpha * last_level / epsilon == times * unit for times in (250, RISE)]
    turning = paper.incoming_rate * (6 * last_level + 1)
    return Lemma(
        [last_level * epsilon >= 1],
        claim=z3.And(last_level >= 3, unit >= 3 * last_level, turning <= 19 * unit, *multiples),
        variant=turning <= 18 * unit,
    )
