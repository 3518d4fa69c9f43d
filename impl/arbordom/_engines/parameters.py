"""What the paper fixes before the first update, and the levels that follow from it."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property

import attrs

from arbordom._arguments import Cost


def _fraction(value: Cost) -> Fraction:
    return Fraction(value)


@attrs.frozen(slots=False)
class Parameters:
    """α, ε, the most vertices there will be, and the range of their costs in the caller's units."""

    alpha: int
    epsilon: Fraction = attrs.field(converter=_fraction)
    capacity: int
    min_cost: Fraction = attrs.field(default=Fraction(1), converter=_fraction)
    max_cost: Fraction = attrs.field(default=Fraction(1), converter=_fraction)

    @cached_property
    def cost_ratio(self) -> Fraction:
        """C."""
        return self.max_cost / self.min_cost

    @property
    def ratio(self) -> Fraction:
        """The approximation ratio of the theorem."""
        return 2 * (1 + 5 * self.epsilon) * (3 * self.alpha + 1)

    @property
    def forget_limit(self) -> int:
        """The most neighbours that a vertex may forget."""
        return math.floor((1 + self.epsilon) * self.alpha)

    @cached_property
    def max_level(self) -> int:
        """L = ⌈log(Cn/ε)⌉ + 1. One more level, of packing value 0, lies above it (erratum 1)."""
        reach = self.cost_ratio * max(self.capacity, 1) / self.epsilon
        return 1 - self._floor_log(reach.denominator, reach.numerator)

    def packing_value(self, level: int) -> Fraction:
        """x_i, in multiples of the greatest cost."""
        return 1 / ((3 * self.alpha + 1) * (1 + self.epsilon) ** (level + 2)) * (level <= self.max_level)

    @cached_property
    def log_growth(self) -> float:
        """ln(1+ε)."""
        return math.log1p(self.epsilon)

    @cached_property
    def _max_cost_parts(self) -> tuple[int, int]:
        return self.max_cost.as_integer_ratio()

    def normalised(self, cost: Cost) -> tuple[int, int]:
        """The paper's c_v, in (0, 1], as a numerator and a denominator that may share a factor."""
        numerator, denominator = cost.as_integer_ratio()
        max_numerator, max_denominator = self._max_cost_parts
        return numerator * max_denominator, denominator * max_numerator

    def base_level(self, numerator: int, denominator: int) -> int:
        """⌊log(1/c)⌋ for a normalised cost."""
        return self._floor_log(denominator, numerator)

    def _floor_log(self, numerator: int, denominator: int) -> int:
        """The exact floor of a logarithm to the base 1+ε."""
        estimate = (math.log(numerator) - math.log(denominator)) / self.log_growth
        nearest = round(estimate)
        if abs(estimate - nearest) > 1e-4:
            return math.floor(estimate)
        reached = (1 + self.epsilon) ** nearest * denominator <= numerator
        return nearest if reached else nearest - 1
