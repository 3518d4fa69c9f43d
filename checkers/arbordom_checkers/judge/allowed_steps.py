"""Whether each Insert, Delete and Rebuild is a step that the spec's algorithm allows.

Only states are compared, so any implementation can be judged. The orders that the paper leaves open are read
off the state that a rebuild ends in. Where the rebuilds are not reported, they are searched for.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from arbordom_checkers.inputs.trace import Update
from arbordom_checkers.judge.findings import fail
from arbordom_spec import State
from arbordom_spec.algorithm import updates
from arbordom_spec.algorithm.main_loop import Order, rebuild, rebuild_level, steps_1_to_6
from arbordom_spec.algorithm.nearby import bottom
from arbordom_spec.algorithm.rebuild import Rebuild, dirty_level
from arbordom_spec.invariants import bounded_delta_phi
from arbordom_spec.rebuild import smallest_level

CLAIM = "Allowed Step"
_MOST_TRIES = 200


class ReportedRebuild(NamedTuple):
    """Rebuild(k), by the states just before and just after it."""

    k: int
    before: State
    after: State


def check_steps(
    before: State, update: Update, rebuilds: Sequence[ReportedRebuild] | None, after: State
) -> bool:
    """Require that the spec can go from a sound state to `after`, by this update and these rebuilds.

    `rebuilds` is None if they were not reported. The result is False only then, if the paper leaves too many
    orders open to try them all.
    """
    name, step = ("Insert", updates.insert) if update.op == "+" else ("Delete", updates.delete)
    last, expected = f"{name}({{{update.u}, {update.v}}})", step(before, update.u, update.v)
    if rebuilds is None:
        return _search(last, expected, after)
    for k, old, new in rebuilds:
        _require(last, expected, old)
        if not any(bounded_delta_phi(old)):
            fail(CLAIM, f"Rebuild({k}) follows {last}, though Bounded δ,φ holds")
        if any(smallest_level(old, k)):  # in one pass, where rebuild_level makes k
            fail(CLAIM, f"Rebuild({k}) follows {last}, where the spec has Rebuild({rebuild_level(old)})")
        last, expected = f"Rebuild({k})", rebuild(old, k, _order_towards(old, k, new))
    _require(last, expected, after)
    if any(bounded_delta_phi(after)):
        fail(CLAIM, f"nothing follows {last}, where the spec has Rebuild({rebuild_level(after)})")
    return True


def difference(expected: State, found: State) -> str | None:
    """Say where two states first differ. H′ is left to its own rule, and a needless mark may have gone."""
    if expected.vertices.keys() != found.vertices.keys():
        return "the vertices are not the same"
    if gone := expected.passive - found.passive:
        expected = updates.unmark(expected, gone)
    for v in expected.vertices:
        for name, ours, theirs in zip(_FIELDS, _fields(expected, v), _fields(found, v), strict=True):
            if ours != theirs:
                return f"{name} of vertex {v} is {_brief(theirs)}, where the spec has {_brief(ours)}"
    return None


_FIELDS = ("the cost", "N[v]", "dom", "lev", "zlev", "the dead weight", "F(v)", "the list of views")


def _fields(state: State, v: int) -> tuple[object, ...]:
    x = state.vertices[v]
    zlev = x.zlev if v in state.passive else "none (active)"
    return x.cost, x.neighbourhood, x.dom, x.lev, zlev, x.dead_weight, x.forgotten, x.views


def _brief(value: object) -> str:
    try:
        return str(sorted(value) if isinstance(value, set | frozenset) else value)[:120]
    except ValueError:  # Python will not print an integer of many thousand digits
        return "a very long number"


def _require(step: str, expected: State, found: State) -> None:
    if where := difference(expected, found):
        fail(CLAIM, f"after {step}, {where}")


def _order_towards(old: State, k: int, new: State) -> Order:
    """Return an order under which Rebuild(k) takes `old` to `new`, if any does."""
    if old.vertices.keys() != new.vertices.keys():
        return Order()
    unavoidable: list[Rebuild] = []

    def early(v: int, u: int) -> bool:
        was, now = old.vertices[u], new.vertices[u]
        if now.forgotten:
            return v in now.forgotten
        # u was either reset or left alone. If reset, the more requests the surer, so take all that can be.
        if not unavoidable:
            unavoidable.append(steps_1_to_6(old, k, Order().early))
        touched = unavoidable[0].requests[u] or was.views != now.views
        return bool(touched) and now.views.get(v) == old.vertices[v].lev

    def next_dirty(r: Rebuild) -> int:
        # Each vertex handled leaves the rest less room, so one that would stop in the right place may go now.
        for v in r.pending:
            if dirty_level(r, v) == max(new.vertices[v].lev, k + 1, bottom(old, v)):
                return v
        return min(r.pending)

    return Order(early, next_dirty)


class _Choices:
    """Makes every sequence of choices in turn, like an odometer."""

    def __init__(self) -> None:
        self._made: list[list[int]] = []  # each choice, and how many there were to choose from
        self._position = 0

    def among(self, count: int) -> int:
        if self._position == len(self._made):
            self._made.append([0, count])
        self._position += 1
        return self._made[self._position - 1][0]

    def advance(self) -> bool:
        self._position = 0
        while self._made and self._made[-1][0] + 1 == self._made[-1][1]:
            self._made.pop()
        if self._made:
            self._made[-1][0] += 1
        return bool(self._made)


def _search(step: str, updated: State, after: State) -> bool:
    choices = _Choices()
    any_order = Order(
        lambda _v, _u: choices.among(2) == 1, lambda r: sorted(r.pending)[choices.among(len(r.pending))]
    )
    first_difference = None
    for attempt in range(_MOST_TRIES):
        state = updated
        while any(bounded_delta_phi(state)):
            k = rebuild_level(state)
            if attempt:
                state = updates.unmark(state, {v for v in _needless_marks(state, k) if choices.among(2)})
            state = rebuild(state, k, any_order if attempt else _order_towards(state, k, after))
        if not (where := difference(state, after)):
            return True
        first_difference = first_difference or where
        if attempt and not choices.advance():
            fail(CLAIM, f"no order of rebuilds after {step} ends in this state; in one, {first_difference}")
    return False


def _needless_marks(state: State, k: int) -> list[int]:
    """The marks that may have been taken off, and that would change what Rebuild(k) does."""
    vertices = state.vertices
    return sorted(
        v for v in state.passive - state.passive_by_definition if vertices[v].zlev <= k < vertices[v].lev
    )
