"""`improve`: the search of the whole graph, against the clock."""

import time
from collections.abc import Callable
from fractions import Fraction

from arbordom._native import Keeper

SLICE = 400_000  # steps between looks at the clock: a few milliseconds
# The sharp bound takes about as long as this many steps of search, and more for each vertex and edge.
_BOUND_STEPS, _BOUND_STEPS_AN_ITEM = 2_000_000, 20


def improve_until(
    keeper: Keeper, deadline: float, exact_cost: Callable[[], Fraction], sharp_bound: Callable[[], Fraction]
) -> None:
    """Search until the deadline, or until the set meets the bound. The change is left for `take_change`.

    The bound is computed once the search has gone without a gain for as long as that takes, if there is time.
    """
    patience = _BOUND_STEPS + _BOUND_STEPS_AN_ITEM * (keeper.vertex_count + keeper.edge_count)
    cost, bound = exact_cost(), Fraction(0)
    idle_steps, idle_since = 0, time.monotonic()
    while time.monotonic() < deadline and cost > bound and keeper.improve(SLICE):
        idle_steps += SLICE
        now = time.monotonic()
        if (latest := exact_cost()) < cost:
            cost, idle_steps, idle_since = latest, 0, now
        elif not bound and idle_steps >= patience and deadline - now > now - idle_since:
            bound = sharp_bound()
    keeper.improve(0)
