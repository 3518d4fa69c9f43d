"""The search for a cheaper set once the last row is in."""

from __future__ import annotations

import time
from fractions import Fraction

from arbordom._dominating_set import DominatingSet
from arbordom._solving.solve import Report

# Each slice ends with a pass over the graph, so it grows with the graph.
_LEAST_SLICE, _SLICE_AN_ITEM = 400_000, 4
# Counted in steps, not seconds, so that the same file always gives the same set.
_STEPS_AN_ITEM = 20_000
_MOST_STEPS = 40_000_000


def search(ds: DominatingSet, bound: Fraction, seconds: float | None, report: Report) -> None:
    """Search for this long, or else for a fixed number of steps. A set that costs `bound` is optimal.

    `ds.improve(0)` must follow, to leave the set minimal and to collect the change.
    """
    items = ds.number_of_nodes() + ds.number_of_edges()
    budget = min(_STEPS_AN_ITEM * items, _MOST_STEPS)
    steps = min(max(_LEAST_SLICE, _SLICE_AN_ITEM * items), budget)
    limit = budget if seconds is None else seconds
    start, done = time.monotonic(), 0.0
    report("Improving", done, limit)
    while done < limit and ds.cost > bound and ds._improve_for_steps(steps):
        done = done + steps if seconds is None else time.monotonic() - start
        report("Improving", done, limit)
