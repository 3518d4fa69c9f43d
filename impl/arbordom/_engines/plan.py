"""The paper wants n, the cost range and α in advance. A plan guesses them, and says what to try next."""

from __future__ import annotations

import sys
import traceback
import warnings
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import attrs

from arbordom._arguments import MAX_ALPHA, MAX_COST_RATIO, Cost, brief, checked_alpha, checked_epsilon
from arbordom._engines.native import NativeEngine
from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom._errors import ArboricityWarning, InputError

AnyEngine: TypeAlias = NativeEngine | ReferenceEngine
ENGINES: dict[str, type[AnyEngine]] = {"native": NativeEngine, "reference": ReferenceEngine}

# A new plan costs n + m updates, but headroom only adds to the number of levels, by its logarithm.
VERTEX_HEADROOM = 256
COST_HEADROOM = 16
MAX_CAPACITY = 2**31 - 1
# A plan keeps room for costs that have left, so that they can come back, as far as fixed point stays precise.
NARROW_SPAN = MAX_COST_RATIO * COST_HEADROOM**2
MAX_SPAN = 10**21
MAX_LEVEL = 65_000


@attrs.frozen(kw_only=True)
class Limits:
    """What the keeper holds an engine to. It reads these fields by name."""

    capacity: int
    max_cost: float
    ratio: float
    steps_per_update: float  # what each update earns; α doubles once the engine takes more. 0 if it cannot
    first_value: float  # x_0
    growth: float  # 1+ε
    max_level: int  # L
    least_share: float  # a set that costs less, in multiples of max_cost, calls for a narrower plan
    watches_ratio: bool


@attrs.frozen(slots=False)
class Plan:
    """Never changed, so that a refused or interrupted update leaves the old plan in force."""

    parameters: Parameters
    engine: str
    adapts: bool  # α doubles when it proves too small
    warned: bool = False

    @classmethod
    def first(cls, alpha: object, epsilon: object, engine: str) -> Plan:
        if not isinstance(engine, str) or engine not in ENGINES:
            raise InputError(f"engine must be 'native' or 'reference', not {brief(engine)}")
        parameters = Parameters(1 if alpha is None else checked_alpha(alpha), checked_epsilon(epsilon), 1)
        return cls(parameters, engine, adapts=alpha is None)

    def new_engine(self) -> AnyEngine:
        return ENGINES[self.engine](self.parameters)

    @property
    def limits(self) -> Limits:
        known = self.parameters
        can_double = self.adapts and known.alpha < MAX_ALPHA
        # What one update may add to the passive potential, the largest term of the amortised bound.
        work_rate = float(18 * known.alpha * known.max_level / known.epsilon) if can_double else 0.0
        return Limits(
            capacity=known.capacity,
            max_cost=float(known.max_cost),
            ratio=float(known.ratio),
            steps_per_update=work_rate,
            first_value=float(known.packing_value(0)),
            growth=float(1 + known.epsilon),
            max_level=known.max_level,
            least_share=1 / (2 * NARROW_SPAN),
            watches_ratio=not self.warned,
        )

    @cached_property
    def _sure_range(self) -> tuple[float, float]:
        """Costs strictly within it need no further check."""
        known = self.parameters
        return (float(known.min_cost), float(known.max_cost)) if known.cost_ratio <= NARROW_SPAN else (0, 0)

    def fitted(self, costs: Sequence[Cost]) -> Plan:
        """For exactly these vertices, unless their costs lie too far apart."""
        return self.refitted(_checked_range(costs) if costs else (), len(costs))

    def refitted(self, bounds: Sequence[Cost], vertex_count: int) -> Plan:
        """For so many vertices, and the bounds on their costs if any. An α that adapts starts from 1."""
        low, high = bounds or (1, 1)
        alpha = 1 if self.adapts else self.parameters.alpha
        return self._with(alpha=alpha, capacity=_capacity(vertex_count), min_cost=low, max_cost=high)

    def widened(self, cost: Cost, others: Sequence[float], vertex_count: int) -> Plan:
        """With room for so many vertices, and for this cost beside the bounds of the others. Often itself."""
        known, (low, high) = self.parameters, self._sure_range
        # The floats settle most cases at a fraction of the time.
        is_sure = low < float(cost) < high or (low > 0 and known.min_cost <= cost <= known.max_cost)
        if is_sure and vertex_count <= known.capacity:
            return self
        if not others:
            return self.refitted((cost, cost), 1)
        capacity = known.capacity if vertex_count <= known.capacity else _capacity(known.capacity)
        if is_sure:
            return self._with(capacity=capacity)
        least, greatest = _checked_range([cost, *others])
        wider = self._with(
            capacity=capacity,
            min_cost=known.min_cost if known.min_cost <= cost else least / COST_HEADROOM,
            max_cost=known.max_cost if known.max_cost >= cost else greatest * COST_HEADROOM,
        )
        if wider == self:
            return self
        if wider.parameters.cost_ratio <= MAX_SPAN and wider.parameters.max_level <= MAX_LEVEL:
            return wider
        return wider._with(min_cost=least / COST_HEADROOM, max_cost=greatest * COST_HEADROOM)

    def doubled(self) -> Plan:
        return self._with(alpha=2 * self.parameters.alpha)

    def silenced(self) -> Plan:
        return attrs.evolve(self, warned=True)

    def warn(self) -> None:
        warnings.warn(
            f"the graph's arboricity exceeds alpha={self.parameters.alpha}. The set and its lower bound stay "
            "correct, but the ratio and the update time are no longer guaranteed. Raise alpha, or leave it "
            "out so that it adapts.",
            ArboricityWarning,
            stacklevel=_depth_of_caller(),
        )

    def _with(self, **changes: Any) -> Plan:
        return attrs.evolve(self, parameters=attrs.evolve(self.parameters, **changes))


def _depth_of_caller() -> int:
    """The stack level of the first frame outside the library."""
    frames = enumerate(traceback.walk_stack(sys._getframe(1)), start=1)
    library = ("arbordom", __package__)
    outside = (depth for depth, (frame, _) in frames if frame.f_globals.get("__package__") not in library)
    return next(outside, 1)


def _capacity(vertex_count: int) -> int:
    return min(max(vertex_count, 1) * VERTEX_HEADROOM, MAX_CAPACITY)


def _checked_range(costs: Sequence[Cost]) -> tuple[Fraction, Fraction]:
    low, high = Fraction(min(costs)), Fraction(max(costs))
    # The slack lets floats such as 1e-12 and 1 through.
    if high > low * (MAX_COST_RATIO + 1):
        raise InputError(
            f"costs would range from {float(low):g} to {float(high):g}, "
            f"but the greatest may be at most {MAX_COST_RATIO:.0e} times the least"
        )
    return low, high
