"""The exact arithmetic behind the native engine: its tables, its prices, and its close calls."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import attrs

from arbordom._arguments import Cost
from arbordom._engines.parameters import Parameters
from arbordom._native import FRACTION_BITS, PRIME

# The high and low halves of ⌊x·2^FRACTION_BITS⌋, and x modulo PRIME.
Encoded: TypeAlias = tuple[int, int, int]
LostViews: TypeAlias = list[tuple[int, int]]

_GUARD_BITS = 32  # keep the error of a whole table below one more unit in the last place


@lru_cache(maxsize=1024)
def _inverse(denominator: int) -> int:
    return pow(denominator, -1, PRIME)


def _encode(fixed: int, residue: int) -> Encoded:
    return fixed >> 64, fixed & (2**64 - 1), residue % PRIME


@attrs.frozen(eq=False)
class Enclosure:
    """A cached figure. It equals a `Fraction` that lies within its rounding error and has its residue."""

    encoded: Encoded
    error: int

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, int | Fraction):
            return NotImplemented
        high, low, residue = self.encoded
        numerator, denominator = other.as_integer_ratio()
        distance = abs(((high << 64) + low) * denominator - (numerator << FRACTION_BITS))
        return distance <= self.error * denominator and (residue * denominator - numerator) % PRIME == 0


class FixedPoint:
    """What the native engine reads and calls. A unit is c/((p+q)(3α+1)), with ε = p/q."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self.alpha = parameters.alpha
        self.p, self.q = parameters.epsilon.as_integer_ratio()
        self.equal_costs = parameters.cost_ratio == 1
        self._units_per_cost = (self.p + self.q) * (3 * self.alpha + 1)
        self._shrink = Fraction(self.q, self.p + self.q)
        self._first_value = self._shrink**2 / (3 * self.alpha + 1)

    # The engine reads each table once. Keeping them here would double the memory of a small set.

    @property
    def value(self) -> list[Encoded]:
        return self._table(self._first_value)

    @property
    def deviation(self) -> list[Encoded]:
        return self._table((self.alpha + 1) * self._first_value)

    @property
    def allowance(self) -> list[Encoded]:
        return self._table(self._parameters.epsilon * (self.alpha + 1) * self._first_value)

    def _table(self, first: Fraction) -> list[Encoded]:
        fixed = (first.numerator << FRACTION_BITS + _GUARD_BITS) // first.denominator
        residue = first.numerator * _inverse(first.denominator)
        step = self.q * _inverse(self.p + self.q)
        table = []
        for _ in range(self._parameters.max_level + 1):
            table.append(_encode(fixed >> _GUARD_BITS, residue))
            fixed, residue = fixed * self.q // (self.p + self.q), residue * step % PRIME
        return [*table, _encode(0, 0)]

    def price(self, cost: Cost) -> tuple[Encoded, int]:
        """The unit of this cost, and its base level."""
        numerator, denominator = self._parameters.normalised(cost)
        base = self._parameters.base_level(numerator, denominator)
        denominator *= self._units_per_cost
        return _encode((numerator << FRACTION_BITS) // denominator, numerator * _inverse(denominator)), base

    def is_positive(self, values: LostViews, units: list[tuple[Cost, int]]) -> bool:
        """Whether these multiples of the levels' values and of the costs' units have a positive sum."""
        costs = sum(Fraction(cost) * times * count for (cost, times), count in Counter(units).items())
        return self.total_value(values) + costs / self._parameters.max_cost / self._units_per_cost > 0

    def total_value(self, views: LostViews) -> Fraction:
        times = [0] * (self._parameters.max_level + 2)
        for level, count in views:
            times[level] += count
        return self._first_value * sum(
            count * self._shrink**level for level, count in enumerate(times[:-1]) if count
        )

    def dead_weight(self, cost: Cost, propped: bool, lost: LostViews) -> tuple[int, int]:
        if propped:
            gamma = Fraction(2 * self.alpha + 1, 3 * self.alpha + 1)
            return (gamma * Fraction(*self._parameters.normalised(cost))).as_integer_ratio()
        return self.total_value(lost).as_integer_ratio() if lost else (0, 1)

    def split_dead_weight(self, cost: Cost, dom: int, dead_weight: tuple[int, int]) -> tuple[bool, LostViews]:
        """Undo `dead_weight`."""
        if not dead_weight[0]:
            return False, []
        if dom == self.price(cost)[1]:
            return True, []
        # Since (p+q)·x_i = q·x_(i-1), any sum of values has one form with fewer than p+q of each but x_0.
        p, q = self.p, self.q
        deepest = self._parameters.max_level
        rest = int(Fraction(*dead_weight) / self._first_value * (p + q) ** deepest)
        lost = []
        for level in range(deepest, 0, -1):
            if count := rest * pow(q, -level, p + q) % (p + q):
                lost.append((level, count))
            rest = (rest - count * q**level) // (p + q)
        return False, [*lost, (0, rest)]
