"""A whole run: any number of updates, from the graph with no edges. The update time is proved of this."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from attrs import frozen

from arbordom_spec.algorithm.main_loop import Order, restore_bound
from arbordom_spec.algorithm.updates import delete, insert, start
from arbordom_spec.orientation.fractional import no_edges, reorient
from arbordom_spec.parameters import Parameters
from arbordom_spec.state import State


@frozen
class Stream:
    """Update t is of the edge between ``first(t)`` and ``second(t)``, which differ."""

    first: Callable[[int], int]
    second: Callable[[int], int]


def update(state: State, u: int, v: int) -> State:
    """Delete the edge if it is there, and insert it if not."""
    if v in state.vertices[u].neighbourhood:
        return delete(state, u, v)
    return insert(state, u, v)


def run(p: Parameters, costs: Mapping[int, Fraction], stream: Stream, count: int, order: Order) -> State:
    """The state after so many updates. No step reads the orientation: it is kept for the analysis alone."""
    state = start(p, costs)
    shares = no_edges(state)
    t = 0
    while t < count:
        u, v = stream.first(t), stream.second(t)
        state = update(state, u, v)
        shares = reorient(p, shares, u, v)
        state = restore_bound(state, order)
        t = t + 1
    return state
