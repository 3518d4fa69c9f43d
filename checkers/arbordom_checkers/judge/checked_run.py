"""Engines running under the spec. Every checker drives one of these, so all check the same things."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

import attrs

from arbordom._for_checkers import snapshot_of
from arbordom_checkers.inputs.arboricity import Edge
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge.findings import (
    ViolationError,
    crashes_found,
    fail,
    located,
    require_none,
    require_same,
)
from arbordom_checkers.judge.state_checks import (
    check_against_optimum,
    check_cached_totals,
    edges_of,
    parse,
    settled_violations,
)
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.engines import Capture, Engine
from arbordom_checkers.subjects.rare_cases import CountingEngine
from arbordom_checkers.subjects.subject import Subject
from arbordom_spec import State, check_rebuild, check_state


class Depth(Enum):
    """How closely one update is examined."""

    UNCHECKED = auto()
    SPEC = auto()  # the whole spec on its outcome, and lockstep
    AUDIT = auto()  # also each of its rebuilds, the cached totals and the exact optimum


class _Recorder:
    """Watches one engine through one update. Judging waits until it is over, outside the engine's frames."""

    def __init__(self, engine: Engine, capturing: bool) -> None:
        self._engine = engine
        self._capturing = capturing
        self.levels: list[int] = []
        self.captures: list[Capture] = []  # before each rebuild and after it, in turn

    def before_rebuild(self, k: int) -> None:
        # A rebuild leaves no error up to its level. This also ends a faulty engine's endless loop.
        if self.levels and k <= self.levels[-1]:
            fail("Rebuilds Ascend", f"Rebuild({k}) follows Rebuild({self.levels[-1]}) in one update")
        self.levels.append(k)
        self.after_rebuild(k, None)

    def after_rebuild(self, k: int, rebuild: object) -> None:
        if self._capturing:
            self.captures.append(Capture.of(self._engine))


class CheckedRun:
    """Applies updates to engines in lockstep, and raises `ViolationError` at the first claim that fails.

    The spec examines the first engine. The other must be in the very same state at the same moments.

    Attributes
    ----------
    capture, snapshot, state
        The latest state that was checked: as the engines hold it, as JSON data, and as the spec reads it.
    """

    capture: Capture | None = None
    snapshot: dict[str, Any]
    state: State

    def __init__(self, so_far: Trace, running: Sequence[Engine], tally: Tally) -> None:
        self.engines = running
        self.tally = tally
        self._setting = so_far
        self._parameters = engines.parameters_of(so_far)
        self._costs = dict(enumerate(so_far.costs))
        self._updates = list(so_far.updates)
        self._edges: set[Edge] = set()
        for update in so_far.updates:
            self._edges ^= {update.edge}
        for engine in running:
            if isinstance(engine, CountingEngine):
                engine.rare_cases = tally.rare_cases

    @classmethod
    def start(cls, setting: Trace, subject: Subject, tally: Tally) -> CheckedRun:
        """Start on the vertices of `setting` with no edges, and check the initial state."""
        empty = attrs.evolve(setting, updates=())
        with located(0, "in the initial state"):
            with crashes_found():
                running = [engines.start(engine_type, empty) for engine_type in subject.engine_types]
            run = cls(empty, running, tally)
            run._check_settled()
            run._audit()
        tally.runs += 1
        return run

    @property
    def trace(self) -> Trace:
        """The run so far, up to and including an update that failed."""
        return attrs.evolve(self._setting, updates=tuple(self._updates))

    def apply(self, update: Update, depth: Depth = Depth.AUDIT) -> None:
        """Make one legal update, and examine it."""
        self._updates.append(update)
        self._edges ^= {update.edge}
        with located(len(self._updates), "during the update"):
            first, *others = [self._record(engine, update, depth is Depth.AUDIT) for engine in self.engines]
            self._check_rebuilds(first)
            for other in others:
                for ours, theirs in zip(first.captures, other.captures, strict=False):
                    _require_lockstep(ours, theirs)
                require_same("Lockstep", "the levels of the rebuilds", first.levels, other.levels)
        with located(len(self._updates), "after the update"):
            if depth is not Depth.UNCHECKED:
                self._check_settled()
                self.tally.updates += 1
            if depth is Depth.AUDIT:
                self._audit()
                self.tally.audits += 1

    def _record(self, engine: Engine, update: Update, capturing: bool) -> _Recorder:
        recorder = engine.observer = _Recorder(engine, capturing)
        try:
            with crashes_found():
                engines.apply(engine, update)
        except ViolationError:
            self._check_rebuilds(recorder)  # an unsound state that came before the crash is the better clue
            raise
        finally:
            engine.observer = None
        return recorder

    def _check_rebuilds(self, recorder: _Recorder) -> None:
        for index, capture in enumerate(recorder.captures):
            k, finished = recorder.levels[index // 2], index % 2
            with located(len(self._updates), f"{'after' if finished else 'before'} Rebuild({k})"):
                before, state = self.state if finished else None, self._read(capture)
                violations = check_state(state, mid_update=True)
                require_none(violations + (check_rebuild(before, state, k) if before else []))
            self.tally.rebuilds += finished

    def _check_settled(self) -> None:
        with crashes_found():
            first, *others = map(Capture.of, self.engines)
        state = self._read(first)
        require_none(settled_violations(state, self.tally))
        # The spec judges the graph in the snapshot, so that must be the graph that was asked for.
        costs = {v: vertex.cost for v, vertex in state.vertices.items()}
        require_same("Same Graph", "the costs given and the snapshot's", self._costs, costs)
        if wrong := self._edges.symmetric_difference(edges_of(state)):
            fail("Same Graph", f"the snapshot is wrong about the edge {min(wrong)}")
        for other in others:
            _require_lockstep(first, other)

    def _audit(self) -> None:
        with crashes_found():
            audits = [engine.audit() for engine in self.engines]
        for audit in audits:
            check_cached_totals(audit, self.state)
        check_against_optimum(self.state, self.tally)

    def _read(self, capture: Capture) -> State:
        # The state after a rebuild comes round again, before the next one or at the end of the update.
        if capture != self.capture:
            with crashes_found():
                self.snapshot = snapshot_of(self._parameters, *capture)
            self.capture, self.state = capture, parse(self.snapshot)
        return self.state


def _require_lockstep(first: Capture, second: Capture) -> None:
    if first != second:
        require_same(
            "Lockstep", "the reference and the native engine", first.spelled_out(), second.spelled_out()
        )
