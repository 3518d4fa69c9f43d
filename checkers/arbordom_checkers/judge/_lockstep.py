"""The two engines must be in the same state. All of it can be compared in O(n + m), and a glance in O(1)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from arbordom._for_checkers import PRIME, Exact, NativeEngine, ReferenceEngine
from arbordom_checkers.inputs.trace import Update
from arbordom_checkers.judge.findings import require_same
from arbordom_checkers.subjects.engines import Capture, Engine

_ENGINES = "the reference and the native engine"


def require_lockstep(first: Capture, second: Capture) -> None:
    """Require that two captures be the same, down to the order of their lists."""
    if first != second:
        require_same("Lockstep", _ENGINES, first.spelled_out(), second.spelled_out())


class Glance:
    """Compares the two ends of an update, and two totals to which every vertex adds: Σx and the excess.

    Weights are compared by their exact residues, so a single vertex on a wrong level shows at once.
    """

    def __init__(self, reference: ReferenceEngine, native: NativeEngine) -> None:
        self._reference, self._native = reference, native
        self._inverse = pow(reference.scale.denominator, -1, PRIME)

    @classmethod
    def of(cls, running: Sequence[Engine]) -> Glance | None:
        """Return a glance, if these are the two engines."""
        match running:
            case [ReferenceEngine() as reference, NativeEngine() as native]:
                return cls(reference, native)
        return None

    def agrees(self, update: Update) -> bool:
        return self._at_reference(update) == self._native._glance(update.u, update.v)

    def require(self, update: Update) -> None:
        names = ("Σx", "excess", update.u, update.v)
        sides = self._at_reference(update), self._native._glance(update.u, update.v)
        require_same("Lockstep", _ENGINES, *(dict(zip(names, side, strict=True)) for side in sides))

    def _at_reference(self, update: Update) -> tuple[Any, ...]:
        engine, residue = self._reference, self._residue
        ends = [
            (v.dom, v.lev, v.zlev, v.cheapest.id, len(v.forgotten), v.is_member, residue(v.viewed_weight))
            for v in (engine.vertices[update.u], engine.vertices[update.v])
        ]
        return residue(engine.packing_total), residue(engine.total_excess), *ends

    def _residue(self, amount: Exact) -> int:
        if not isinstance(amount, int):
            amount = amount.numerator * pow(amount.denominator, -1, PRIME)
        return amount % PRIME * self._inverse % PRIME
