"""The arithmetic of `arbordom_spec.orientation.fractional`: heights, the strain, and balls that grow."""

from types import SimpleNamespace
from typing import Any

import z3

from arbordom_checkers.proofs.kernel.lemma import Lemma, Term, alpha, epsilon, paper
from arbordom_spec.orientation import fractional

easy, rung, top, crumb, part = z3.Reals("easy rung top crumb part")


def _is_height(height: Term, out: Term) -> Term:
    rungs = (out - easy) / rung
    return height == z3.If(rungs <= 0, 0, z3.If(rungs <= top, rungs, top))


def _strain(height: Term, out: Term) -> Term:
    return 2 * height * (out - easy) - height * height * rung


def rungs_are_small() -> Lemma:
    """3L rungs reach the limit. Without its crumbs, a vertex above the ground has (1+ε/3)α."""
    last_level, vertex_count = z3.Reals("L n")
    p: Any = SimpleNamespace(
        alpha=alpha,
        epsilon=epsilon,
        out_degree_limit=paper.out_degree_limit,
        last_level=last_level,
        capacity=vertex_count,
    )
    ground, step, least = fractional.easy_degree(p), fractional.rung(p), fractional.crumb(p)
    rest = ground - vertex_count * least
    return Lemma(
        [last_level >= 1, vertex_count >= 1],
        claim=z3.And(
            z3.And(ground > 0, least > 0, least <= step / 4),
            (paper.out_degree_limit - ground) / step == 3 * last_level,
            rest >= (1 + epsilon / 3) * alpha,
        ),
        variant=rest >= (1 + epsilon / 2) * alpha,
    )


def more_rungs() -> Lemma:
    """A greater out-degree is more rungs up."""
    out, more = z3.Reals("out more")
    rungs, higher = (out - easy) / rung, (more - easy) / rung
    return Lemma(
        [rung > 0],
        claim=z3.And(z3.Implies(out <= more, rungs <= higher), z3.Implies(out <= easy, rungs <= 0)),
        variant=rungs <= higher,
    )


def strain_is_convex() -> Lemma:
    """It rises by at most twice the new height, for each unit of out-degree."""
    out, height, change, new_out, new_height = z3.Reals("out height change new_out new_height")
    rise = _strain(new_height, new_out) - _strain(height, out)
    return Lemma(
        [rung > 0, _is_height(height, out), new_out == out + change, new_height >= 0, new_height <= top],
        claim=rise <= 2 * new_height * change,
        variant=rise <= 2 * height * change,
    )


def strain_starts_at_0() -> Lemma:
    """There is none at height 0, and it is never negative."""
    out, height = z3.Reals("out height")
    strain = _strain(height, out)
    return Lemma(
        [rung > 0, top >= 0, _is_height(height, out)],
        claim=z3.And(strain >= 0, z3.Implies(height == 0, strain == 0)),
        variant=strain > 0,
    )


def one_edge_strains_little() -> Lemma:
    """An edge more costs at most twice the greatest height, and one less costs nothing."""
    height, change = z3.Reals("height change")
    rise = 2 * height * change
    return Lemma(
        [height >= 0, height <= top, change <= 1],
        claim=z3.And(rise <= 2 * top, z3.Implies(change <= 0, rise <= 0)),
        variant=rise <= top,
    )


def turning_moves_little() -> Lemma:
    """Either end moves by at most a quarter of the drop."""
    out, new_out, drop = z3.Reals("out new_out drop")
    move = (new_out - easy) / rung - (out - easy) / rung
    return Lemma(
        [rung > 0, part >= 0, part <= drop * rung / 4, z3.Or(new_out == out + part, new_out == out - part)],
        claim=z3.And(4 * move <= drop, -drop <= 4 * move),
        variant=8 * move <= drop,
    )


def turning_relieves() -> Lemma:
    """While the tail stays higher by 1/2, the strain falls by the part that is turned."""
    tail, head, loss = z3.Reals("tail head loss")
    rise = 2 * tail * loss + 2 * head * part
    return Lemma(
        [part >= 0, loss + part == 0, 2 * tail >= 2 * head + 1], rise <= -part, variant=rise <= -2 * part
    )


def a_crumb_is_progress() -> Lemma:
    """Counted in crumbs, the strain falls by at least 1."""
    strain, new_strain = z3.Reals("strain new_strain")
    return Lemma(
        [crumb > 0, strain >= 0, new_strain + crumb <= strain],
        claim=z3.And(strain / crumb >= 0, new_strain / crumb <= strain / crumb - 1),
        variant=new_strain / crumb <= strain / crumb - 2,
    )


def ball_grows() -> Lemma:
    """If (1+ε/3)α points from each vertex of a ball into a larger one, that is 1+ε/3 times as large."""
    ball, larger = z3.Reals("ball larger")
    return Lemma(
        [ball * ((1 + epsilon / 3) * alpha) <= (larger - 1) * alpha],
        claim=ball * (1 + epsilon / 3) <= larger,
        variant=ball * paper.growth <= larger,
    )


def three_balls_make_a_level() -> Lemma:
    """(1+ε/3)³ ≥ 1+ε."""
    power, *balls = z3.Reals("power ball_0 ball_1 ball_2 ball_3")
    growing = [balls[n] * (1 + epsilon / 3) <= balls[n + 1] for n in range(3)]
    return Lemma(
        [power >= 0, power <= balls[0], *growing],
        claim=power * paper.growth <= balls[3],
        variant=power * paper.growth <= balls[2],
    )


def whole_ball_grows() -> Lemma:
    """If α points from each vertex of a ball into a larger one, that has one more."""
    ball, larger = z3.Reals("ball larger")
    return Lemma([ball * alpha <= (larger - 1) * alpha], claim=ball + 1 <= larger, variant=ball + 2 <= larger)
