"""What ties an engine to the theorem on the update time: its steps are within the spec's cost model."""

from collections.abc import Iterator
from fractions import Fraction

from arbordom_checkers.ledger.bounds import Bound, K
from arbordom_checkers.ledger.participants import find_participants
from arbordom_spec import State
from arbordom_spec.algorithm import costs
from arbordom_spec.algorithm.main_loop import steps_1_to_6
from arbordom_spec.parameters import Parameters

STEPS_PER_UNIT = 2
"""The native engine counts each of its passes over a list, and makes up to twice as many as the model."""


def for_insert(p: Parameters, rise: Fraction, steps: int) -> Iterator[Bound]:
    yield Bound("Insert: steps", "steps ≤ cost", steps, costs.insert_cost(p))
    yield _rise("Insert", p, rise)


def for_delete(p: Parameters, rise: Fraction, steps: int) -> Iterator[Bound]:
    """The model allows a heap L levels, which for a small ε would hide a scan."""
    allowed = min(costs.delete_cost(p), K * p.capacity.bit_length())
    yield Bound("Delete: steps", f"steps ≤ min(cost, {K}(⌊log₂ n⌋ + 1))", steps, allowed)
    yield _rise("Delete", p, rise)


def _rise(update: str, p: Parameters, rise: Fraction) -> Bound:
    return Bound(f"{update}: Φ", f"rise ≤ {costs.RISE}αL/ε", rise, costs.RISE * costs.time_unit(p))


def for_rebuild(before: State, k: int, after: State, rise: Fraction, steps: int) -> Iterator[Bound]:
    """No snapshot shows how far Step 5 scanned, so it is charged the longest scan that fits the outcome."""
    asked = find_participants(before, after, k).requests
    cost = costs.rebuild_cost(before, steps_1_to_6(before, k, lambda v, u: v in asked.get(u, ())), after)
    rate = costs.UNITS_PER_POTENTIAL
    yield Bound("Rebuild: steps", f"steps ≤ {STEPS_PER_UNIT}·cost", steps, STEPS_PER_UNIT * cost)
    yield Bound("Rebuild: Φ", f"cost ≤ {rate}·fall", cost, -rate * rise)
