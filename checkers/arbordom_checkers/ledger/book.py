"""Run an engine and hold each update and each rebuild to the cost model."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, Protocol

from attrs import Factory, define

from arbordom_checkers.ledger import _entries
from arbordom_checkers.ledger.bounds import Bound
from arbordom_checkers.ledger.orientation import FractionalOrientation, Update
from arbordom_spec import Violation, parse_snapshot
from arbordom_spec.potentials import measure_potentials


class Engine(Protocol):
    """What the ledger needs of an engine."""

    observer: Any

    @property
    def steps(self) -> int: ...
    def insert(self, u: int, v: int, /) -> None: ...
    def delete(self, u: int, v: int, /) -> None: ...
    def snapshot(self) -> dict[str, Any]: ...


@define
class LedgerReport:
    """What a run came to.

    Attributes
    ----------
    updates, rebuilds
        How many were applied. The run stops at the first violation, which may be in mid-update.
    violations
        The bounds that the last update broke.
    usage
        For each bound that was met with a positive right side, the largest ratio of left side to right.
    """

    updates: int = 0
    rebuilds: int = 0
    violations: list[Violation] = Factory(list)
    usage: dict[str, Fraction] = Factory(dict)


def keep_ledger(engine: Engine, updates: Sequence[Update]) -> LedgerReport:
    """Apply the updates to an engine that has its vertices and has seen no edge, checking the analysis.

    Each update and each rebuild costs a snapshot, so O(n + m).

    Raises
    ------
    ValueError
        If the engine has edges, an update is illegal, or the graph is too dense for the engine's α.
    """
    book = _Book(engine, updates)
    displaced, engine.observer = engine.observer, book
    try:
        for update in updates:
            book.apply(update)
            if book.report.violations:
                break
    finally:
        engine.observer = displaced
    return book.report


class _OverdrawnError(Exception):
    """Stops an engine in mid-update: once rebuilds release too little, nothing says that they end."""


class _Book:
    """The running account. It is also the engine's observer."""

    def __init__(self, engine: Engine, updates: Sequence[Update]) -> None:
        self.engine = engine
        self.report = LedgerReport()
        self.state = parse_snapshot(engine.snapshot())
        if any(len(vertex.neighbourhood) > 1 for vertex in self.state.vertices.values()):
            raise ValueError("the ledger starts from a graph with no edges")
        if unknown := {v for update in updates for v in update[1:]} - self.state.vertices.keys():
            raise ValueError(f"the engine has no vertex {min(unknown)}")
        p = self.parameters = self.state.parameters
        self.orientation = FractionalOrientation(updates, int(p.alpha), p.epsilon)
        self.potential = measure_potentials(self.state, self.orientation.share).total
        self.steps = engine.steps
        self.open_op: int | None = None  # an Insert or Delete that is not in the book yet
        self.record([Bound("Start: Φ", "|Φ| ≤ 0", abs(self.potential), 0)])

    def apply(self, update: Update) -> None:
        self.open_op, u, v = update
        self.orientation.advance()
        with suppress(_OverdrawnError):
            (self.engine.insert if self.open_op else self.engine.delete)(u, v)
        self.close_update()
        self.report.updates += 1

    def before_rebuild(self, k: int) -> None:
        self.close_update()
        if self.report.violations:
            raise _OverdrawnError

    def after_rebuild(self, k: int, rebuild: object) -> None:
        before = self.state
        rise, steps = self.measure()
        self.record(_entries.for_rebuild(before, k, self.state, rise, steps))
        self.report.rebuilds += 1

    def close_update(self) -> None:
        if self.open_op == 1:
            self.record(_entries.for_insert(self.parameters, *self.measure()))
        elif self.open_op == 0:
            self.record(_entries.for_delete(self.parameters, *self.measure()))
        self.open_op = None

    def measure(self) -> tuple[Fraction, int]:
        """Return the rise in the potential, and the steps taken, since the last entry."""
        old_potential, old_steps = self.potential, self.steps
        self.state, self.steps = parse_snapshot(self.engine.snapshot()), self.engine.steps
        self.potential = measure_potentials(self.state, self.orientation.share).total
        return self.potential - old_potential, self.steps - old_steps

    def record(self, entries: Iterable[Bound]) -> None:
        usage = self.report.usage
        for bound in entries:
            if not bound.left <= bound.right:
                violation = Violation(bound.name, bound.vertex, bound.claim, bound.left, bound.right)
                self.report.violations.append(violation)
            elif bound.right > 0:
                usage[bound.name] = max(usage.get(bound.name, Fraction(0)), Fraction(bound.left, bound.right))
