"""Holds what a call did to the engine's mode and packings to the spec's `following`.

Only the two ends of a call can be seen, so the spec's steps must lead from one to the other.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

import attrs

from arbordom import DominatingSet
from arbordom._for_checkers import held_packing, keeper_of, recent_packing
from arbordom_checkers.judge.findings import fail, require_same
from arbordom_checkers.library.script import Call
from arbordom_spec import State, invariants
from arbordom_spec.algorithm import following
from arbordom_spec.algorithm.following import Behind, Graph, Packing
from arbordom_spec.state import Mode

_CLAIM = "Allowed Transition"
_ZERO = Fraction(0)


@attrs.frozen
class Sight:
    """A set between two calls. Compaction changes the ids of `state`, so `behind` has names of its own."""

    state: State
    plan: object  # each engine has its own
    name_of: Mapping[int, int]  # by id
    behind: Behind  # in the caller's units. If the engine is not behind, what it would fall behind with


class Watcher:
    """Follows one set from call to call."""

    def __init__(self) -> None:
        self._names: dict[str | None, int] = {}

    def look(self, ds: DominatingSet, state: State) -> Sight:
        """`state` is the snapshot of a twin, since taking one would let this engine work."""
        keeper, unit = keeper_of(ds), state.cost_unit
        require_same("True Answers", "the keeper's state and the snapshot's", keeper.state, state.mode)
        name_of = {v: self._name(vertex.label) for v, vertex in state.vertices.items()}

        def named(values: Packing, scale: Fraction = Fraction(1)) -> Packing:
            if strangers := values.keys() - name_of.keys():
                fail(_CLAIM, f"a packing gives a value to the unused id {min(strangers)}")
            return {name: values.get(v, _ZERO) * scale for v, name in name_of.items()}

        fallen = following.fall_behind(state)
        around = {name_of[v]: {name_of[u] for u in nearby} for v, nearby in fallen.graph.around.items()}
        graph = Graph(named(fallen.graph.costs, unit), around)
        if state.mode != Mode.BEHIND:
            behind = Behind(graph, named(fallen.held, unit), named(fallen.recent))
            return Sight(state, keeper.plan, name_of, behind)
        behind = Behind(graph, named(held_packing(keeper)), named(recent_packing(keeper)))
        for name, packing in ("held", behind.held), ("recent", behind.recent):
            if not following.is_feasible(graph, packing):
                fail("Held Packing", f"the {name} packing is not feasible")
        told = named(state.held_packing or {}, unit)
        require_same(
            "True Answers", "the packing in force and the snapshot's", following.in_force(behind), told
        )
        return Sight(state, keeper.plan, name_of, behind)

    def check(self, before: Sight, call: Call, after: Sight) -> None:
        """The call must have been a single update that was accepted."""
        modes = _modes_passed(before, after)
        for old, new in pairwise(modes):
            if old != new and (old, new) not in following.TRANSITIONS:
                fail(_CLAIM, f"the engine went from {old} to {new} on the way from {modes[0]} to {modes[-1]}")
        named = {self._name(str(v)) for v in call.arguments[: 2 if call.name.endswith("edge") else 1]}
        moved = {name for v, name in after.name_of.items() if before.name_of.get(v) != name}
        touched = named | moved
        if not call.name.endswith("edge"):
            touched.update(*(before.behind.graph.around.get(v, ()) for v in named))
        if modes[-1] == Mode.DEFERRING and len(modes) == 2:
            _check_no_rebuild(before, after, named | moved)
        elif modes[-1] == Mode.BEHIND:
            expected = _follow(before.behind, after.behind.graph)
            if len(modes) > 2:
                # An engine can be replaced while it is behind, and `recent` then stays.
                kept = {v: min(value, after.behind.recent[v]) for v, value in expected.recent.items()}
                expected = attrs.evolve(after.behind, recent=kept)
            elif modes[0] == Mode.DEFERRING:
                expected = attrs.evolve(expected, held=_deferred(before, after, touched))
            _check_packings(expected, after.behind, touched)

    def _name(self, label: str | None) -> int:
        return self._names.setdefault(label, len(self._names))


def _modes_passed(before: Sight, after: Sight) -> list[Mode]:
    """A rebuild that is due at the end rules out a spell in `current`, and a new plan means a new engine."""
    first, last = before.state.mode, after.state.mode
    is_due = last == Mode.DEFERRING and any(invariants.bounded_delta_phi(after.state))
    if before.plan is not after.plan:
        return [first, Mode.BEHIND, last] if is_due else [first, Mode.CURRENT, last]
    return [first, Mode.CURRENT, last] if last == Mode.DEFERRING and not is_due else [first, last]


def _check_no_rebuild(before: Sight, after: Sight, replaced: set[int]) -> None:
    """Insert and Delete lower no level, and change no dom."""
    for v, name in after.name_of.items():
        if name not in replaced:
            old, new = before.state.vertices[v], after.state.vertices[v]
            if new.lev < old.lev or new.dom != old.dom:
                fail(_CLAIM, f"vertex {new.label} was rebuilt, though a rebuild is still due")


def _deferred(before: Sight, after: Sight, touched: set[int]) -> Packing:
    """An engine that defers may take the update before it falls behind, which lowers some values."""
    old, new = before.behind.held, after.behind.held
    return {v: value if v in touched else min(value, old[v]) for v, value in new.items()}


def _edges(graph: Graph) -> Iterator[tuple[int, int]]:
    return ((u, v) for u, nearby in graph.around.items() for v in nearby if u < v)


def _follow(behind: Behind, goal: Graph) -> Behind:
    """Take the spec's steps to this graph."""
    old = behind.graph
    leaving = {v for v, cost in old.costs.items() if goal.costs.get(v) != cost}
    for u, v in _edges(old):
        if u in leaving or v in leaving or v not in goal.around[u]:
            behind = following.delete_behind(behind, u, v)
    for v in leaving:
        behind = following.remove_vertex_behind(behind, v)
    for v in goal.costs.keys() - behind.graph.costs.keys():
        behind = following.add_vertex_behind(behind, v, goal.costs[v])
    for u, v in _edges(goal):
        if v not in behind.graph.around[u]:
            behind = following.insert_behind(behind, u, v)
    return behind


def _check_packings(expected: Behind, found: Behind, touched: set[int]) -> None:
    """What was found must come of striking out, and of raising `recent` where the call touched the graph."""
    lowered = {v for v, value in found.recent.items() if value < expected.recent[v]}
    struck = lowered | {v for v, value in found.held.items() if value != expected.held[v]}
    behind = following.strike_out(expected, struck)
    require_same(_CLAIM, "the spec's held packing and the keeper's", behind.held, found.held)
    recent = behind.recent
    for v, value in found.recent.items():
        if amount := value - recent[v]:
            if v not in touched or not following.may_raise(behind.graph, recent, v, amount):
                fail(_CLAIM, f"the recent packing rose by {amount} at a vertex where it may not")
            recent = following.raised(recent, v, amount)
