"""The order of the steps: one rebuild, and the rebuilds of one update.

Each loop here runs a step that is proved to keep an invariant and to bring the loop nearer its end.
"""

from collections.abc import Callable
from fractions import Fraction
from operator import itemgetter

from attrs import frozen

from arbordom_spec.algorithm import rebuild as steps
from arbordom_spec.algorithm.rebuild import Rebuild, ScanOrder
from arbordom_spec.algorithm.water_filling import descend
from arbordom_spec.invariants import bounded_delta_phi
from arbordom_spec.logic import each, lowest, sum_over, those
from arbordom_spec.state import State


@frozen
class Order:
    """The two orders that the paper leaves open. Any will do, and the defaults are one."""

    early: ScanOrder = lambda _v, _u: False
    next_dirty: Callable[[Rebuild], int] = lambda r: min(r.pending)  # any pending vertex, for Step 7


def steps_1_to_6(state: State, k: int, early: ScanOrder) -> Rebuild:
    """Rebuild(k) up to and including Sparsification."""
    r = steps.classify(state, k)
    r = steps.remove_dead_weight(r)
    r = steps.handle_outdated(r)
    r = steps.handle_clean(r)
    r = steps.filter_dirty(r, early)
    return steps.sparsify(r)


def rebuild(state: State, k: int, order: Order) -> State:
    """Rebuild(k)."""
    r = steps_1_to_6(state, k, order.early)
    while r.pending:
        r = steps.handle_dirty(r, order.next_dirty(r))
    water = steps.choose_for_water_filling(r)
    while water.filling or water.sinking:
        water = descend(water)
    return water.state


def sums_up_to(state: State, k: int) -> tuple[Fraction, Fraction, Fraction, Fraction]:
    """δ, φ, c(T) and Σx, of the levels up to k alone."""
    vertices, copies = state.vertices, those(state.outdated_copies, lambda copy: copy[1] <= k)
    low = those(vertices, lambda v: vertices[v].dom <= k)
    return (
        state.parameters.value_sum(each(copies, itemgetter(1))),
        sum_over(low, lambda v: vertices[v].dead_weight),
        state.cost(low & state.tight),
        state.packed_by(those(vertices, lambda v: vertices[v].lev <= k)),
    )


def calls_for_rebuild(state: State, k: int) -> bool:
    """Whether the levels up to k, taken alone, break Bounded δ,φ."""
    p, (deviation, dead_weight, tight_cost, packing) = state.parameters, sums_up_to(state, k)
    return p.error(deviation, dead_weight) > p.error_budget(tight_cost, packing)


def rebuild_level(state: State) -> int:
    """k, the smallest level that calls for a rebuild."""
    return lowest(state.parameters.levels, lambda k: calls_for_rebuild(state, k))


def restore_bound(state: State, order: Order) -> State:
    """What follows each Insert and Delete: rebuild until Bounded δ,φ holds."""
    while any(bounded_delta_phi(state)):
        state = rebuild(state, rebuild_level(state), order)
    return state
