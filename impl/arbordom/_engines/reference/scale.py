"""Exact arithmetic on integers: every weight is held as a multiple of 1/denominator."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TypeAlias

import attrs

from arbordom._arguments import Cost
from arbordom._engines.parameters import Parameters

# A Fraction appears only for a cost whose denominator the scale does not cover.
Exact: TypeAlias = int | Fraction


@attrs.frozen
class Price:
    """A cost c, and each multiple of it that the algorithm uses."""

    given: Cost  # in the caller's units
    base: int
    cost: Exact
    forget_reserve: Exact  # (1+ε)λc, kept free for each forgotten neighbour
    tightening_weight: Exact  # γc, the dead weight that makes a vertex tight
    allowance: Exact  # εξc
    # Rounded down, which changes no comparison with a viewed weight.
    tight_above: int  # γc/(1+ε)
    full_above: int  # c/(1+ε), where WaterFilling stops


class Scale:
    """The packing value of each level, and what a level adds to each side of Bounded δ,φ."""

    def __init__(self, parameters: Parameters, max_level: int) -> None:
        self._parameters = parameters
        alpha = parameters.alpha
        p, q = parameters.epsilon.as_integer_ratio()
        # Enough to cover every float between the least cost and the greatest.
        float_bits = max(0, 53 - math.frexp(parameters.min_cost)[1]) if parameters.cost_ratio > 1 else 0
        self._unit: int = (p + q) ** (max_level + 1) * parameters.max_cost.numerator << float_bits
        self.denominator: int = self._unit * (p + q) * (3 * alpha + 1)

        self.value: list[int] = [self._unit * q * q // (p + q)]
        for _ in range(max_level):
            self.value.append(self.value[-1] * q // (p + q))
        self.top = len(self.value)
        self.value.append(0)
        self.deviation = [(alpha + 1) * value for value in self.value]
        self.allowance = [deviation * p // q for deviation in self.deviation]
        self._log_first_value = math.log(self.value[0])

    def price(self, cost: Cost) -> Price:
        alpha = self._parameters.alpha
        p, q = self._parameters.epsilon.as_integer_ratio()
        numerator, denominator = self._parameters.normalised(cost)
        whole, remainder = divmod(self._unit * numerator, denominator)
        unit = Fraction(self._unit * numerator, denominator) if remainder else whole
        return Price(
            given=cost,
            base=self._parameters.base_level(numerator, denominator),
            cost=unit * (p + q) * (3 * alpha + 1),
            forget_reserve=unit * q,
            tightening_weight=unit * (p + q) * (2 * alpha + 1),
            allowance=unit * p * (alpha + 1),
            tight_above=unit * q * (2 * alpha + 1) // 1,
            full_above=unit * q * (3 * alpha + 1) // 1,
        )

    def lowest_fit(self, floor: int, room: Exact) -> int:
        """The lowest level from `floor` up whose value is at most `room`; the top level always fits. O(1)."""
        value = self.value
        if value[floor] <= room:
            return floor
        if value[self.top - 1] > room:
            return self.top
        # The estimate is off by far less than a level, so the answer is its floor or just above.
        level = int((self._log_first_value - math.log(room // 1)) / self._parameters.log_growth)
        while value[level] > room:
            level += 1
        return level

    def fraction(self, amount: Exact) -> Fraction:
        return Fraction(amount, self.denominator)
