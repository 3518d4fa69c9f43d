"""The paper as printed: the reference engine with its repairs switched off (docs/errata.md)."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from arbordom._for_checkers import Rebuild, ReferenceEngine, Vertex, WaterFilling
from arbordom_checkers._failed_claim import fail


class _Unrepaired(ReferenceEngine):
    pass


def is_unrepaired(engine: object) -> bool:
    """Such an engine need not take the spec's steps: the question is whether it keeps the invariants."""
    return isinstance(engine, _Unrepaired)


class WithoutTopLevel(_Unrepaired):
    """Erratum 1: the levels end at L = ⌈log(Cn)⌉ + 1, and Insert trusts that one of them fits."""

    @cached_property
    def printed_max_level(self) -> int:
        reach = self.parameters.cost_ratio * self.parameters.capacity
        return 1 - self.parameters.base_level(*reach.as_integer_ratio())

    def insert_end(self, v: Vertex, u: Vertex) -> None:
        last = self.printed_max_level
        if u.room < self.scale.value[last]:
            share = Fraction(self.scale.value[0]) / u.room if u.room else None
            # The lowest level whose value fits is ⌈log(λ/room)⌉.
            needed = (
                f"level {-self.parameters.base_level(*share.as_integer_ratio())}" if share else "no level"
            )
            fail("Level Range", f"vertex {u.id} has room for vertex {v.id} at {needed}, and L is {last}")
        super().insert_end(v, u)


class WithoutSelfRecall(_Unrepaired):
    """Erratum 2: Delete makes a vertex tight, even one that has forgotten itself, and does no more."""

    def recall_self(self, v: Vertex) -> None:
        pass


class _CleanUpToNextLevel(Rebuild):
    def is_clean(self, v: Vertex) -> bool:
        return v.lev <= self.k + 1


class WithCleanNextLevel(_Unrepaired):
    """Erratum 3: Rebuild(k) takes a marked vertex at level k+1 for clean."""

    rebuild_type = _CleanUpToNextLevel


class _StrictFakeNeighbour(WaterFilling):
    def release(self) -> None:
        super().release()
        value = self.hierarchy.scale.value
        for v in self.sinking:
            # The fake neighbour costs (1+ε)λτ, and is not yet full at an exact tie.
            if v.bottom and value[v.bottom - 1] == v.cheapest.price.forget_reserve:
                self.reach_bottom[v.bottom].remove(v)
                self.reach_bottom[v.bottom - 1].append(v)


class _RebuildWithStrictFakeNeighbour(Rebuild):
    water_filling_type = _StrictFakeNeighbour


class WithStrictFakeNeighbour(_Unrepaired):
    """Erratum 8: a fake neighbour stops a vertex at its bottom level, by the test used for a true one."""

    rebuild_type = _RebuildWithStrictFakeNeighbour


class AsPrinted(WithoutTopLevel, WithoutSelfRecall, WithCleanNextLevel):
    """None of the repairs 1 to 3. Erratum 8 is left out: the paper says what the fake neighbour is to do."""
