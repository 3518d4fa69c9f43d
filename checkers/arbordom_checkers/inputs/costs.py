"""Vertex costs chosen to sit on, and a hair to either side of, every comparison that the algorithm makes."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random

import attrs

from arbordom_spec.constants import Constants

CHEAP_FEW = 4  # in the styles that have them, the vertices below this number are the cheap ones
NEAR_TIE_GAP = Fraction(1, 10**40)
EPSILONS = tuple(Fraction(text) for text in ("1/4", "1/10", "3/10", "1/5", "33/100", "2/7"))


@attrs.frozen(eq=False)
class _Setting(Constants):
    vertices: int
    random: Random

    def beside(self, tie: Fraction) -> Fraction:
        """The tie itself, or a hair above or below."""
        return min(Fraction(1), tie + NEAR_TIE_GAP * self.random.choice((0, 0, 0, 1, 1, -1, -1)))

    def from_palette(self, colour: Callable[[], Fraction]) -> list[Fraction]:
        """Few distinct costs, so that equal costs and equal levels meet often."""
        palette = [colour() for _ in range(self.random.randint(1, 4))]
        return [self.random.choice(palette) for _ in range(self.vertices)]


def _equal(setting: _Setting) -> list[Fraction]:
    return [Fraction(1)] * setting.vertices


def _small(setting: _Setting) -> list[Fraction]:
    return [Fraction(setting.random.randint(1, 10), 10) for _ in range(setting.vertices)]


def _close(setting: _Setting) -> list[Fraction]:
    """A few levels apart, so that rebuilds above level 0 come early and still reach the dearer vertices."""
    cheap = setting.growth ** -setting.random.randint(1, 4) * Fraction(99, 100)
    return [setting.random.choice((Fraction(1), Fraction(1), cheap)) for _ in range(setting.vertices)]


def _level_boundaries(setting: _Setting) -> list[Fraction]:
    return setting.from_palette(lambda: setting.beside(setting.growth ** -setting.random.randint(0, 6)))


def _weight_ties(setting: _Setting) -> list[Fraction]:
    """Costs at which a few packing values exactly make a vertex tight, fill it, or use up its room."""
    random, growth = setting.random, setting.growth
    base = random.choice((0, 0, 1, 5))

    def tie() -> Fraction:
        one_forgotten = 1 - growth * setting.lam
        share = random.choice((Fraction(1), one_forgotten, setting.gamma / growth, 1 / growth))
        # WaterFilling stops a vertex only above its base level.
        rise = random.choice((1, 1, 2) if share == 1 / growth else (0, 0, 0, 1))
        value = setting.lam / growth ** (base + rise)
        # As many values as keep the cost at its base level.
        return setting.beside(math.floor(share / growth**base / value) * value / share)

    return setting.from_palette(tie)


def _rebuild_ties(setting: _Setting) -> list[Fraction]:
    """Vertices 0 and 1, once propped up by the first deletion, meet Bounded δ,φ with equality."""
    growth, allowance = setting.growth, setting.epsilon * (setting.alpha + 1) * setting.lam
    excess_per_cost = setting.gamma - allowance * growth
    for base in range(100):
        cost = allowance * (setting.vertices - 2 + 2 / growth**base) / (2 * excess_per_cost)
        if 1 / growth < cost * growth**base <= 1:
            return [setting.beside(cost)] * 2 + [Fraction(1)] * (setting.vertices - 2)
    return _weight_ties(setting)


def _with_cheap_few(style: Callable[[_Setting], list[Fraction]]) -> Callable[[_Setting], list[Fraction]]:
    """Dead weight on the cheap ones calls for a rebuild high enough to let the others sink far."""

    def costs(setting: _Setting) -> list[Fraction]:
        dear = style(setting)
        cheap = min(dear) * Fraction(setting.random.randint(35, 65), 100)
        return [cheap if v < CHEAP_FEW else cost for v, cost in enumerate(dear)]

    return costs


def _full_ties(setting: _Setting) -> list[Fraction]:
    """One cost, at which WaterFilling finds a vertex exactly at its threshold on level 1 or 2."""
    value = setting.lam / setting.growth ** setting.random.randint(1, 2)
    cost = setting.beside(math.floor(1 / setting.growth / value) * value * setting.growth)
    return [cost] * setting.vertices


def _spread(ratio: int) -> Callable[[_Setting], list[Fraction]]:
    def costs(setting: _Setting) -> list[Fraction]:
        digits = len(str(ratio)) - 1
        random = setting.random
        drawn = [random.randint(1, 10) * 10 ** random.randrange(digits) for _ in range(setting.vertices - 2)]
        drawn += [1, ratio]
        return [Fraction(cost, ratio) for cost in random.sample(drawn, setting.vertices)]

    return costs


STYLES: dict[str, Callable[[_Setting], list[Fraction]]] = {
    "equal": _equal,
    "small": _small,
    "close": _close,
    "level boundaries": _level_boundaries,
    "weight ties": _weight_ties,
    "rebuild ties": _rebuild_ties,
    "equal, a few cheap": _with_cheap_few(_equal),
    "close, a few cheap": _with_cheap_few(_close),
    "full ties, a few cheap": _with_cheap_few(_full_ties),
    "spread to 10^2": _spread(10**2),
    "spread to 10^6": _spread(10**6),
    "spread to 10^9": _spread(10**9),
}


def draw_costs(
    style: str, vertices: int, alpha: int, epsilon: Fraction, random: Random
) -> tuple[Fraction, ...]:
    """Return a cost in (0, 1] for each vertex, in one of the `STYLES`."""
    return tuple(STYLES[style](_Setting(Fraction(alpha), epsilon, vertices, random)))
