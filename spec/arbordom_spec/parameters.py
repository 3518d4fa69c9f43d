"""The levels of one instance, and what a cost means on them."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, lru_cache

from attrs import frozen

from arbordom_spec.constants import Constants
from arbordom_spec.exact import Table, ceil_log, floor_log

_ZERO = Fraction(0)
# Most weights are the same from one state to the next, and reducing them is the slow part.
_reduced = lru_cache(maxsize=1 << 12)(Fraction)


@frozen(eq=False)
class Limits:
    """What depends on a vertex's cost alone."""

    base_level: int  # bs(v)
    tight_threshold: Fraction
    value_cap: Fraction
    weight_cap: Table[Fraction]  # by |F(v)|
    tight_excess: Fraction  # what the vertex adds to the excess while it is tight
    order: tuple[float, Fraction]  # sorts as the cost does, but sooner


@frozen(eq=False, slots=False)
class Parameters(Constants):
    """α and ε, with the n and C that fix the number of levels."""

    capacity: int
    cost_ratio: Fraction

    @cached_property
    def printed_last_level(self) -> int:
        """L as the paper prints it, ⌈log(Cn)⌉ + 1, which Insert can overrun."""
        return ceil_log(self.growth, self.printed_reach(self.cost_ratio, self.capacity))

    @cached_property
    def last_level(self) -> int:
        """L as repaired, ⌈log(Cn/ε)⌉ + 1."""
        return ceil_log(self.growth, self.reach(self.cost_ratio, self.capacity))

    @cached_property
    def top_level(self) -> int:
        """L+1, the level of value 0 that takes a vertex for which no other has room."""
        return self.last_level + 1

    @cached_property
    def levels(self) -> range:
        """0..L+1."""
        return range(self.top_level + 1)

    @cached_property
    def values(self) -> Table[Fraction]:
        """The packing value at each level."""
        return Table(lambda i: self.value(self.growth**i) if i < self.top_level else _ZERO)

    @cached_property
    def betas(self) -> Table[Fraction]:
        """β at each level."""
        return Table(lambda i: self.beta(self.growth**i))

    @cached_property
    def copy_excess(self) -> Table[Fraction]:
        """What an outdated copy at each level adds to the excess: Bounded δ,φ's left side less its right."""
        return Table(lambda i: self.error(self.values[i], _ZERO))

    @cached_property
    def packing_excess(self) -> Table[Fraction]:
        """What a vertex at each level adds to the excess."""
        return Table(lambda i: -self.error_budget(_ZERO, self.values[i]))

    def value_sum(self, levels: Iterable[int]) -> Fraction:
        """Return the sum of the packing values at these levels, added as integers for speed."""
        return _reduced(sum(map(self._numerators.__getitem__, levels)), self._denominator)

    def limits(self, cost: Fraction) -> Limits:
        """Return the base level and the thresholds of a vertex of this cost."""
        return Limits(
            base_level=floor_log(self.growth, 1 / cost),
            tight_threshold=self.tight_threshold(cost),
            value_cap=self.value_cap(cost),
            weight_cap=Table(lambda forgotten: self.weight_cap(cost, forgotten)),
            tight_excess=-self.error_budget(cost, _ZERO),
            order=(float(cost), cost),
        )

    @cached_property
    def _denominator(self) -> int:
        return self.lam.denominator * int(self.growth.numerator**self.last_level)

    @cached_property
    def _numerators(self) -> Table[int]:
        return Table(lambda i: int(self.values[i] * self._denominator))
