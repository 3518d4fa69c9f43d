"""For each rare case, a start that z3 finds and the one update that meets the case from there.

A goal is a condition on a star whose hub is vertex 0. It need only be enough for the case, not exact: the
reference engine confirms that the case was met.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import attrs
import z3

from arbordom_checkers.drivers._unknown_state import TOP, Term, UnknownState
from arbordom_checkers.inputs._fuse import Fuse, draft_levels, fused
from arbordom_checkers.inputs._start import fault_in_start
from arbordom_checkers.inputs.costs import NEAR_TIE_GAP
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.rare_cases import CountingEngine, Rare

Condition = Callable[[UnknownState], list[Term]]
_EPSILON = Fraction(1, 4)


@attrs.frozen
class _Goal:
    condition: Condition
    leaves: int = 1
    k: int | None = 2  # None is L
    update: Update | None = None  # else the fuse is deleted
    fuse: Fuse = Fuse.REBUILD
    alpha: int = 1


def _insert(condition: Callable[[UnknownState, Term], list[Term]]) -> _Goal:
    """Vertex 1 joins the hub. The condition is also given the value that it would bring, room allowing."""

    def on_arrival(s: UnknownState) -> list[Term]:
        return [s.lev[1] < TOP, *condition(s, s.value(z3.If(s.dom[0] > s.lev[1], s.dom[0], s.lev[1])))]

    return _Goal(on_arrival, leaves=6, update=Update("+", 0, 1))


def _delete(condition: Condition) -> _Goal:
    return _Goal(condition, update=Update("-", 0, 1))


def _views_of_hub(s: UnknownState) -> list[Term]:
    return [s.views(1, 0), s.views(2, 0), s.view[1, 0] < s.view[2, 0], s.view[2, 0] < s.lev[0]]


def _dirty(s: UnknownState, v: int, k: int) -> Term:
    return z3.And(s.zlev[v] <= k, s.lev[v] > k)


def _vouches(s: UnknownState, u: int, v: int, k: int) -> Term:
    return z3.And(s.views(u, v), s.tight[u], s.dom[u] > k)


def _filtered(s: UnknownState) -> list[Term]:
    return [_dirty(s, 0, 2), _vouches(s, 1, 0, 2)]


def _unfiltered(s: UnknownState, k: int) -> list[Term]:
    return [_dirty(s, 1, k), *(z3.Not(_vouches(s, u, 1, k)) for u in s.around[1])]


def _untouched(s: UnknownState, v: int, k: int) -> Term:
    """The rebuild leaves the hub's view of v as it is."""
    return z3.And(s.views(0, v), s.view[0, v] > k, s.zlev[v] > k)


def _stops_short(s: UnknownState) -> list[Term]:
    """In Rebuild(0), the hub has no room for vertex 1 at level 1."""
    others = [_untouched(s, v, 0) for v in s.around[0] if v != 1]
    no_room = s.room[0] + s.value(s.view[0, 1]) < s.value(1)
    return [*_unfiltered(s, 0), *others, s.views(0, 1), s.view[0, 1] > 0, s.dom[0] == s.base[1], no_room]


def _all_clean(s: UnknownState, k: int) -> list[Term]:
    return [z3.And(s.lev[v] <= k, s.views(0, v)) for v in s.around[0]]


def _water_filling(condition: Callable[[UnknownState, Term], list[Term]]) -> _Goal:
    """All eight vertices sink in Rebuild(4). The condition is also given the weight that fills the hub."""

    def sinking(s: UnknownState) -> list[Term]:
        slack = 8 * s.value(5) <= s.threshold[0]
        dear = [s.base[v] == 0 for v in s.vertices if v != 1]
        return [*_all_clean(s, 4), slack, *dear, *condition(s, s.cost[0] / s.p.growth)]

    return _Goal(sinking, leaves=7, k=4)


def _fills_later(s: UnknownState, full: Term) -> list[Term]:
    """It would fill at level 2, but the hub and vertex 1 stop at their bottom level, 3."""
    at_level = [6 * s.value(level) + 2 * s.value(3) for level in range(3)]
    return [
        s.base[1] == 3,
        8 * s.value(3) <= full,
        full < 8 * s.value(2),
        at_level[2] <= full,
        full < at_level[1],
    ]


def _raised(s: UnknownState) -> list[Term]:
    return [s.dom[0] > s.base[0]]


_GOALS: dict[Rare, _Goal] = {
    Rare.TOP_LEVEL: _insert(lambda s, x: [s.room[0] == 0]),
    Rare.MADE_PASSIVE: _insert(lambda s, x: [s.zlev[1] == s.lev[1], s.room[0] < x]),
    Rare.MADE_ACTIVE: _insert(lambda s, x: [s.zlev[1] < s.lev[1], s.lev[1] <= s.dom[0], x <= s.room[0]]),
    Rare.RESERVE_DECIDES: _insert(lambda s, x: [s.room[0] < x, x <= s.room[0] + s.reserve[0]]),
    Rare.ROOM_TIE: _insert(lambda s, x: [s.room[0] == x]),
    Rare.ROOM_NEAR_TIE: _insert(lambda s, x: [s.room[0] == x - NEAR_TIE_GAP]),
    Rare.TIGHT_TIE: _insert(lambda s, x: [z3.Not(s.dead[0]), s.weight[0] + x == s.threshold[0]]),
    Rare.TIGHT_NEAR_TIE: _insert(
        lambda s, x: [z3.Not(s.dead[0]), s.weight[0] + x == s.threshold[0] + NEAR_TIE_GAP]
    ),
    Rare.FORGOTTEN_DELETED: _delete(lambda s: [s.forgets[0, 1]]),
    Rare.SELF_RECALLED: _delete(lambda s: [s.forgets[0, 0]]),
    Rare.OUTDATED_COMPENSATED: _delete(lambda s: [*_raised(s), s.view[0, 1] < s.lev[1]]),
    Rare.TOP_LEVEL_DELETED: _delete(lambda s: [s.views(0, 1), s.view[0, 1] == TOP]),
    Rare.BOTTOM_FALLS: _delete(lambda s: [s.base[1] > s.base[0]]),
    Rare.BOUND_TIE: _Goal(_raised, fuse=Fuse.TIE),
    Rare.BOUND_NEAR_TIE: _Goal(_raised, fuse=Fuse.JUST_OVER),
    Rare.SEVERAL_REBUILDS: _Goal(_raised, fuse=Fuse.TWO_REBUILDS),
    Rare.LAST_LEVEL: _Goal(_raised, k=None),
    Rare.SEVERAL_COPIES: _Goal(lambda s: [*_views_of_hub(s), s.view[2, 0] <= 2], leaves=2),
    Rare.COPY_SURVIVES: _Goal(lambda s: [*_views_of_hub(s), s.view[1, 0] <= 2, s.view[2, 0] > 2], leaves=2),
    Rare.MARKED_AT_NEXT_LEVEL: _Goal(lambda s: [*_filtered(s), s.lev[0] == 3]),
    Rare.DIRTY_FILTERED: _Goal(_filtered),
    Rare.FILTERED_AFTER_MISS: _Goal(
        lambda s: [*_filtered(s), s.views(0, 0), s.dom[0] <= 2, s.view[0, 0] > 2, s.view[0, 0] < s.view[1, 0]]
    ),
    Rare.CROWDED_SLACK: _Goal(lambda s: [*_all_clean(s, 2), z3.Not(s.tight[0])]),
    Rare.RECALL: _Goal(lambda s: [s.tight[0], s.dom[0] <= 2, s.forgets[0, 1]]),
    Rare.FORGETS_ITSELF: _Goal(lambda s: [*_all_clean(s, 2), z3.Not(s.tight[0])], leaves=0),
    Rare.FORGETS_MORE_THAN_ALPHA: _Goal(lambda s: [*_all_clean(s, 2), z3.Not(s.tight[0])], leaves=4, alpha=4),
    Rare.LEFT_PASSIVE: _Goal(_stops_short, leaves=7, k=0),
    Rare.LEFT_AT_TOP: _Goal(lambda s: [*_stops_short(s), s.view[0, 1] == TOP, s.room[0] == 0], leaves=7, k=0),
    Rare.STOPS_AT_BOTTOM: _Goal(lambda s: [*_unfiltered(s, 2), s.base[1] > 3]),
    Rare.IGNORED_BY_ALL: _Goal(lambda s: [s.lev[0] <= 2, s.forgets[0, 0], z3.Not(s.tight[0])], leaves=0),
    Rare.STAYS_TIGHT: _Goal(
        lambda s: [s.dom[0] == 0, s.weight[0] > s.threshold[0], *(_untouched(s, v, 0) for v in s.around[0])],
        leaves=4,
        k=0,
    ),
    Rare.FILLS: _water_filling(lambda s, full: [s.base[1] == 0, 8 * s.value(1) > full]),
    Rare.RESCHEDULED: _water_filling(_fills_later),
    Rare.FULL_TIE: _water_filling(lambda s, full: [s.base[1] == 0, 8 * s.value(3) == full]),
    Rare.FULL_NEAR_TIE: _water_filling(
        lambda s, full: [s.base[1] == 0, 8 * s.value(3) == full + NEAR_TIE_GAP]
    ),
}


class UnsolvedError(Exception):
    """z3 gave no sound start from which the reference engine meets the case."""


@cache
def solved_start(case: Rare) -> Trace:
    """Return a trace with a sound start, whose one update meets the case."""
    goal = _GOALS[case]
    first_leaf = 2 if goal.update and goal.update.op == "+" else 1
    edges = [(0, leaf) for leaf in range(first_leaf, goal.leaves + 1)]
    state = UnknownState(goal.leaves + 1, edges, goal.alpha, _EPSILON)
    if (draft := state.solved(goal.condition(state))) is None:
        raise UnsolvedError(f"z3 found no start for the case: {case}")
    last = draft_levels(draft.alpha, draft.epsilon, draft.costs).last_level
    trace = fused(draft, last if goal.k is None else goal.k, goal.fuse)
    trace = attrs.evolve(trace, updates=(goal.update,) if goal.update else trace.updates, about=str(case))
    if fault := fault_in_start(trace):
        raise UnsolvedError(f"the start that z3 found is unsound: {fault}")
    engine = engines.start(CountingEngine, trace)
    engines.apply(engine, *trace.updates)
    if not engine.rare_cases[case]:
        raise UnsolvedError(f"the start that z3 found does not lead to the case: {case}")
    return trace
