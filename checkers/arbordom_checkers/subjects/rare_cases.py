"""The algorithm's rare cases, and a reference engine that counts them. A campaign that misses one fails."""

from __future__ import annotations

from collections import Counter
from enum import StrEnum

from arbordom._for_checkers import (
    Exact,
    Hierarchy,
    Parameters,
    Rebuild,
    ReferenceEngine,
    Vertex,
    WaterFilling,
)


class Rare(StrEnum):
    """A case that few runs reach."""

    TOP_LEVEL = "Insert: only the top level fits"
    MADE_PASSIVE = "Insert: lack of room makes a vertex passive"
    MADE_ACTIVE = "Insert: a passive vertex becomes active"
    RESERVE_DECIDES = "Insert: the reserve for F(u) decides the level"
    ROOM_TIE = "Insert: the room is used up exactly"
    ROOM_NEAR_TIE = "Insert: the room is used up, or missed, by a hair"
    TIGHT_TIE = "Insert: a weight lands exactly on the tightness threshold"
    TIGHT_NEAR_TIE = "Insert: a weight lands a hair from the tightness threshold"
    FORGOTTEN_DELETED = "Delete: the neighbour was forgotten"
    SELF_RECALLED = "Delete: a vertex recalls itself"
    OUTDATED_COMPENSATED = "Delete: dead weight replaces an outdated view"
    TOP_LEVEL_DELETED = "Delete: the neighbour was viewed at the top level"
    BOTTOM_FALLS = "Delete: the bottom level falls"
    BOUND_TIE = "Main loop: Bounded δ,φ holds with equality"
    BOUND_NEAR_TIE = "Main loop: Bounded δ,φ holds, or fails, by a hair"
    SEVERAL_REBUILDS = "Main loop: several rebuilds in one update"
    LAST_LEVEL = "Main loop: Rebuild(L)"
    SEVERAL_COPIES = "Rebuild: a vertex loses several outdated copies"
    COPY_SURVIVES = "Rebuild: a vertex loses one outdated copy and keeps another"
    MARKED_AT_NEXT_LEVEL = "Rebuild: a marked vertex at level k+1 has a tight viewer there"
    DIRTY_FILTERED = "Rebuild: a dirty vertex is filtered"
    FILTERED_AFTER_MISS = "Rebuild: a dirty vertex is filtered after a miss"
    CROWDED_SLACK = "Rebuild: a vertex of S lies outside T′"
    RECALL = "Rebuild: forgotten neighbours are recalled"
    FORGETS_ITSELF = "Rebuild: a vertex forgets itself"
    FORGETS_MORE_THAN_ALPHA = "Rebuild: a vertex forgets more than α neighbours"
    LEFT_PASSIVE = "Rebuild: a dirty vertex is left passive"
    LEFT_AT_TOP = "Rebuild: a dirty vertex is left at the top level"
    STOPS_AT_BOTTOM = "Rebuild: a dirty vertex stops at a bottom level above k+1"
    IGNORED_BY_ALL = "Rebuild: every neighbour ignores a vertex of V′"
    STAYS_TIGHT = "Rebuild: a vertex is tight at level k+1"
    FILLS = "WaterFilling: a vertex fills"
    RESCHEDULED = "WaterFilling: a vertex fills later than first scheduled"
    FULL_TIE = "WaterFilling: a weight lands exactly on the stopping threshold"
    FULL_NEAR_TIE = "WaterFilling: a weight lands a hair from the stopping threshold"


# A margin this small a share of the largest cost is past the native engine's fixed point.
_NEAR_TIE_BITS = 110


class _CountingWaterFilling(WaterFilling):
    def __init__(self, hierarchy: Hierarchy, k: int, slack: list[Vertex], undominated: list[Vertex]) -> None:
        super().__init__(hierarchy, k, slack, undominated)
        assert isinstance(hierarchy, CountingEngine)
        self.engine = hierarchy
        self.times_scheduled: Counter[Vertex] = Counter()

    def schedule(self, u: Vertex) -> None:
        self.times_scheduled[u] += 1
        self.note_tie(u, u.price.base + 1)
        super().schedule(u)

    def stop_full(self, u: Vertex, level: int) -> None:
        self.engine.note(Rare.FILLS, True)
        self.engine.note(Rare.RESCHEDULED, self.times_scheduled[u] > 1)
        self.note_tie(u, level)
        self.note_tie(u, level + 1)
        super().stop_full(u, level)

    def note_tie(self, u: Vertex, level: int) -> None:
        if level <= self.k and self.sinking_count[u]:
            weight = u.viewed_weight + self.sinking_count[u] * self.hierarchy.scale.value[level]
            self.engine.note_margin(
                Rare.FULL_TIE, Rare.FULL_NEAR_TIE, self.engine.above(weight, u.price.cost)
            )


class _CountingRebuild(Rebuild):
    water_filling_type = _CountingWaterFilling

    def __init__(self, hierarchy: Hierarchy, k: int, forget_limit: int) -> None:
        super().__init__(hierarchy, k, forget_limit)
        assert isinstance(hierarchy, CountingEngine)
        hierarchy.rebuilds += 1
        self.note = hierarchy.note
        self.alpha = hierarchy.parameters.alpha
        self.note(Rare.LAST_LEVEL, k == hierarchy.parameters.max_level)

    def handle_outdated(self) -> None:
        for v in (v for level, filed in self.hierarchy.outdated.items() if level <= self.k for v in filed):
            outdated = [level for level in v.copies if level < v.lev]
            self.note(Rare.SEVERAL_COPIES, len(outdated) > 1 and outdated[1] <= self.k)
            self.note(Rare.COPY_SURVIVES, outdated[-1] > self.k)
        super().handle_outdated()

    def filter_dirty(self) -> None:
        viewers_before = {v: len(v.viewers) for v in self.dirty}
        super().filter_dirty()
        for v in self.dirty:
            self.note(Rare.DIRTY_FILTERED, bool(v.viewers))
            self.note(Rare.FILTERED_AFTER_MISS, 0 < len(v.viewers) < viewers_before[v])
            self.note(Rare.MARKED_AT_NEXT_LEVEL, bool(v.viewers) and v.lev == self.k + 1)

    def recall_all(self, u: Vertex) -> None:
        self.note(Rare.RECALL, bool(u.forgotten))
        super().recall_all(u)

    def sparsify(self) -> None:
        super().sparsify()
        self.note(Rare.CROWDED_SLACK, not set(self.crowded) <= set(self.was_tight))
        for v, viewers in self.requests:
            self.note(Rare.FORGETS_ITSELF, v in v.forgotten and v in viewers)
        for u in self.request_count:
            self.note(Rare.FORGETS_MORE_THAN_ALPHA, len(u.forgotten) > self.alpha)

    def handle_dirty(self) -> None:
        super().handle_dirty()
        for v in self.unfiltered:
            self.note(Rare.LEFT_PASSIVE, v.zlev < v.lev)
            self.note(Rare.LEFT_AT_TOP, v.lev == self.hierarchy.scale.top)
            self.note(Rare.STOPS_AT_BOTTOM, v.lev == v.bottom > self.k + 1)

    def choose_for_water_filling(self) -> None:
        super().choose_for_water_filling()
        self.note(Rare.IGNORED_BY_ALL, any(not v.viewers for v in self.undominated))
        self.note(Rare.STAYS_TIGHT, any(u.tight and u.dom == self.k + 1 for u in self.reset))


class CountingEngine(ReferenceEngine):
    """The reference engine, unchanged in what it does, with a count of the rare cases that it meets."""

    rebuild_type = _CountingRebuild

    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.rare_cases: Counter[Rare] = Counter()
        self.rebuilds = 0

    def note(self, case: Rare, met: bool) -> None:
        if met:
            self.rare_cases[case] += 1

    def note_margin(self, tie: Rare, near_tie: Rare, margin: Exact) -> None:
        near_tie_gap = self.scale.denominator >> _NEAR_TIE_BITS
        self.note(near_tie if margin else tie, -near_tie_gap <= margin <= near_tie_gap)

    def above(self, weight: int, cost: Exact) -> Exact:
        """A multiple of weight − cost/(1+ε). The engine's rounded thresholds would hide a near tie."""
        p, q = self.parameters.epsilon.as_integer_ratio()
        return weight * (p + q) - cost * q

    def insert_end(self, v: Vertex, u: Vertex) -> None:
        was_passive, floor, room = v.zlev < v.lev, max(u.dom, v.lev), u.room
        reserve = len(u.forgotten) * u.price.forget_reserve
        level_without_reserve = self.scale.lowest_fit(floor, room + reserve)
        super().insert_end(v, u)
        self.note(Rare.TOP_LEVEL, floor < v.lev == self.scale.top)
        self.note(Rare.MADE_PASSIVE, not was_passive and v.zlev < v.lev)
        self.note(Rare.MADE_ACTIVE, was_passive and v.zlev == v.lev)
        self.note(Rare.RESERVE_DECIDES, level_without_reserve < v.lev)
        for level in range(max(floor, v.lev - 1), min(v.lev + 1, self.scale.top)):
            self.note_margin(Rare.ROOM_TIE, Rare.ROOM_NEAR_TIE, room - self.scale.value[level])
        if not u.dead_weight and v.lev < self.scale.top:
            self.note_margin(
                Rare.TIGHT_TIE, Rare.TIGHT_NEAR_TIE, self.above(u.viewed_weight, u.price.tightening_weight)
            )

    def delete_end(self, v: Vertex, u: Vertex) -> None:
        bottom, view = v.bottom, u.viewers.get(v)
        self.note(Rare.FORGOTTEN_DELETED, view is None)
        self.note(Rare.SELF_RECALLED, v in v.forgotten)
        self.note(Rare.OUTDATED_COMPENSATED, v.dom > v.price.base and view is not None and view < u.lev)
        self.note(Rare.TOP_LEVEL_DELETED, view == self.scale.top)
        super().delete_end(v, u)
        self.note(Rare.BOTTOM_FALLS, v.bottom < bottom)

    def restore_bound(self) -> None:
        before = self.rebuilds
        self.note_margin(Rare.BOUND_TIE, Rare.BOUND_NEAR_TIE, self.total_excess)
        super().restore_bound()
        self.note(Rare.SEVERAL_REBUILDS, self.rebuilds > before + 1)
