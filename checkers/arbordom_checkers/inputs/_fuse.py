"""Four more vertices, which settle Bounded δ,φ in any state and choose the level of its next rebuild.

The other invariants are local, and easy to satisfy. This one is a sum over the graph, and decides k:

- the *ballast* is so dear that its packing covers every error, so no low level calls for a rebuild;
- the *charge* stands at level k with dead weight that uses up nearly all that is left of the budget;
- the two ends of the *fuse* share an edge. Deleting it goes over the budget, and so causes Rebuild(k).
"""

from __future__ import annotations

from enum import Enum, auto
from fractions import Fraction
from itertools import accumulate

import attrs

from arbordom._for_checkers import StartVertex
from arbordom_checkers.inputs._start import levels_of, state_at_start
from arbordom_checkers.inputs.costs import NEAR_TIE_GAP
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_spec.exact import ceil_log, floor_log
from arbordom_spec.parameters import Parameters as Levels

EXTRA_VERTICES = 4


class Fuse(Enum):
    """What deleting the fuse does."""

    REBUILD = auto()  # Rebuild(k), as nearly any other error would
    TWO_REBUILDS = auto()  # Rebuild(0), and then a second that need not reach k
    TIE = auto()  # Bounded δ,φ holds with equality
    JUST_UNDER = auto()
    JUST_OVER = auto()


_OVERSHOOT = {Fuse.TIE: Fraction(0), Fuse.JUST_UNDER: -NEAR_TIE_GAP, Fuse.JUST_OVER: NEAR_TIE_GAP}


def draft_levels(alpha: int, epsilon: Fraction, costs: tuple[Fraction, ...]) -> Levels:
    """Return the levels of a draft with these costs. They allow for the vertices to come."""
    return levels_of(alpha, epsilon, len(costs) + EXTRA_VERTICES, min(costs))


def padded(draft: Trace) -> Trace:
    """Return the draft with four plain isolated vertices, which may leave Bounded δ,φ broken."""
    assert draft.start
    isolated = (StartVertex(0, 0, 0, ((draft.vertices + i, 0),)) for i in range(EXTRA_VERTICES))
    costs = draft.costs + (Fraction(1),) * EXTRA_VERTICES
    return attrs.evolve(draft, costs=costs, start=(*draft.start, *isolated))


def shifted(trace: Trace, rise: int) -> Trace:
    """Return the same state so many levels higher. Every cost, every value and L move with it."""
    assert trace.start
    start = tuple(
        vertex._replace(
            dom=vertex.dom + rise,
            lev=vertex.lev + rise,
            zlev=max(0, vertex.zlev + rise),
            views=tuple((u, level + rise) for u, level in vertex.views),
            lost=tuple((level + rise, times) for level, times in vertex.lost),
        )
        for vertex in trace.start
    )
    factor = (1 + trace.epsilon) ** -rise
    return attrs.evolve(trace, costs=tuple(cost * factor for cost in trace.costs), start=start)


def fused(draft: Trace, k: int, fuse: Fuse = Fuse.REBUILD) -> Trace:
    """Return a sound start whose one update deletes the fuse. The draft must satisfy the other invariants.

    The draft's levels, k among them, all rise to make room below for the ballast and the fuse.
    """
    p = draft_levels(draft.alpha, draft.epsilon, draft.costs)
    packed = p.error_budget(Fraction(0), p.lam)  # the budget of an isolated vertex at level 0
    allowance = p.error_budget(Fraction(1), Fraction(0))  # and of a tight vertex of cost 1
    propping = 2 * (p.gamma - allowance)  # what the fuse adds to the excess, for each unit of its cost

    excess = dict(state_at_start(padded(draft)).excess)
    excess[0] += EXTRA_VERTICES * packed
    above_k = sum((amount for level, amount in excess.items() if level > k), Fraction(0))
    # In the draft's units: the fuse outweighs the excess above k, and the ballast outweighs all.
    fuse_depth = ceil_log(p.growth, 2 + 2 * max(above_k, Fraction(0)))
    worst = max([Fraction(0), *accumulate(excess.values())])
    rise = ceil_log(p.growth, (worst + 3 * p.growth**fuse_depth) / packed)

    base, n = rise - fuse_depth, draft.vertices
    cost = p.growth**-base
    # An end of cost 1 breaks level 0 on its own, and one of half that is still too much once it is cleared.
    ends = [Fraction(1), Fraction(1, 2)] if fuse is Fuse.TWO_REBUILDS else [cost, cost]
    doms = [floor_log(p.growth, 1 / end) for end in ends]
    budget = packed * (1 + 2 / p.growth ** doms[1] + p.growth ** -(k + rise)) + allowance * cost
    budget -= sum(excess.values()) / p.growth**rise

    grain = base + ceil_log(p.growth, 1 / p.epsilon)
    value = p.value(p.growth**grain)
    if fuse in _OVERSHOOT:
        times = -((propping * cost - budget) // value)
        ends = [(budget - times * value + _OVERSHOOT[fuse]) / propping] * 2
    else:
        times = budget // value
    raised, level = shifted(draft, rise), k + rise
    assert raised.start
    fuse_views = ((n + 2, doms[1]), (n + 3, doms[1]))
    extra = (
        StartVertex(0, 0, 0, ((n, 0),)),
        StartVertex(level, level, level, ((n + 1, level),), lost=((grain, times),)),
        *(StartVertex(dom, doms[1], doms[1], fuse_views) for dom in doms),
    )
    return attrs.evolve(
        raised,
        costs=(*raised.costs, Fraction(1), cost, *ends),
        start=raised.start + extra,
        updates=(Update("-", n + 2, n + 3),),
    )
