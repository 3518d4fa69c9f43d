"""The arithmetic of the levels, and of what a step does to one vertex."""

import z3

from arbordom_checkers.proofs.kernel.lemma import Lemma, Term, epsilon, is_base_power, non_negative, paper

cost, weight, forgotten, power, base_power = z3.Reals("c weight forgotten power base_power")
cap, threshold = paper.weight_cap(cost, forgotten), paper.tight_threshold(cost)
vertex_count, cost_ratio = z3.Reals("n C")


def products_are_linear() -> Lemma:
    """What z3 is told of a product of two unknowns: it distributes, commutes and keeps order."""
    a, b, total, factor = z3.Reals("a b total factor")
    keeps_order = z3.Implies(a <= b, a * factor <= b * factor)
    return Lemma(
        [],
        claim=z3.And(
            z3.Implies(total == a + b, total * factor == a * factor + b * factor),
            z3.Implies(a == 0, a * factor == 0),
            z3.Implies(a == 1, a * factor == factor),
            z3.And(a * factor == factor * a, b * factor == factor * b),
            z3.Implies(factor >= 0, keeps_order),
        ),
        variant=keeps_order,
    )


def growth_raises() -> Lemma:
    """Multiplying by 1+ε does not lower a weight or a power."""
    return Lemma([weight >= 0], claim=weight * paper.growth >= weight, variant=weight * paper.growth > weight)


def values_fall() -> Lemma:
    """A higher level has a smaller value, by a factor 1+ε a level, and never 0."""
    higher = z3.Real("higher")
    value, less = paper.value(power), paper.value(higher)
    return Lemma(
        [power >= 1, higher >= power],
        claim=z3.And(
            less > 0, less <= value, z3.Implies(higher == power * paper.growth, value == less * paper.growth)
        ),
        variant=less * paper.growth <= value,
    )


def thresholds_are_in_order() -> Lemma:
    """0 < (1+ε)λc < γc/(1+ε) < γc < c, so dead weight of γc makes a vertex tight. A full vertex is tight."""
    share, full = paper.gamma * cost, paper.full_threshold(cost)
    one = paper.value_cap(cost)
    return Lemma(
        [cost_ratio >= 1, cost * cost_ratio >= 1],
        claim=z3.And(one > 0, one < threshold, threshold < share, share < cost, threshold < full),
        variant=share > full,
    )


def room_to_forget() -> Lemma:
    """With at most (1+ε)α neighbours forgotten, a vertex can still carry γc."""
    return Lemma(
        [cost > 0, forgotten <= paper.forget_limit],
        claim=cap >= paper.gamma * cost,
        variant=cap > paper.weight_cap(cost, paper.forget_limit),
    )


def raised_level_makes_tight() -> Lemma:
    """If the level below does not fit, in Insert or for a dirty vertex, the neighbour is tight."""
    value = z3.Real("value")
    return Lemma(
        [non_negative(weight, value), weight + value * paper.growth > paper.gamma * cost],
        claim=weight + value > threshold,
        variant=weight + value > paper.gamma * cost,
    )


def top_level_makes_tight() -> Lemma:
    """If the repaired level L does not fit, the neighbour is tight already. The printed L is too low."""
    printed = z3.And(_instance(), power >= paper.printed_reach(cost_ratio, vertex_count))
    return Lemma(
        [weight + paper.value(power) > paper.gamma * cost],
        claim=z3.Implies(_reaches_last_level(), weight > threshold),
        variant=z3.Implies(printed, weight > threshold),
    )


def last_level_is_slack() -> Lemma:
    """n neighbours viewed at level L make no vertex tight, so no dominating level passes L."""
    most = vertex_count * paper.value(power)
    return Lemma([_reaches_last_level()], claim=most <= threshold, variant=most <= threshold * epsilon / 4)


def base_levels_are_in_range() -> Lemma:
    """Every base level is below L."""
    return Lemma(
        [_reaches_last_level(), is_base_power(base_power, cost)],
        claim=base_power < power,
        variant=base_power * 5 < power,
    )


def water_filling_step() -> Lemma:
    """A vertex at or below c/(1+ε) keeps Bounded Weight one level down, but only if it forgets no one."""
    return Lemma(
        [cost > 0, weight <= paper.full_threshold(cost)],
        claim=weight * paper.growth <= cost,
        variant=weight * paper.growth <= paper.weight_cap(cost, 1),
    )


def fake_neighbour_needs_equality() -> Lemma:
    """The fake neighbour first reaches c/(1+ε) at the bottom level. As printed it must exceed it."""
    stop = paper.value_cap(cost) / paper.growth
    return Lemma(
        [is_base_power(base_power, cost)],
        claim=z3.And(paper.value(base_power) >= stop, paper.value(base_power * paper.growth) < stop),
        variant=paper.value(base_power) > stop,
    )


def fake_neighbour_is_tight_early() -> Lemma:
    """By the definition of tight, with γ, the fake neighbour is tight one level above the bottom level."""
    fake_threshold = paper.tight_threshold(paper.value_cap(cost))
    return Lemma(
        [is_base_power(base_power, cost)],
        claim=paper.value(base_power * paper.growth) > fake_threshold,
        variant=paper.value(base_power * paper.growth * paper.growth) > fake_threshold,
    )


def _reaches_last_level() -> Term:
    return z3.And(_instance(), power >= paper.reach(cost_ratio, vertex_count))


def _instance() -> Term:
    return z3.And(vertex_count >= 1, cost_ratio >= 1, cost * cost_ratio >= 1, cost <= 1)
