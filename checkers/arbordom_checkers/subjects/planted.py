"""Planted bugs: the reference engine with one step made wrong. They show that the checkers can fail.

Each bug is a function that stands in for one method. It gets the true method as `step`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import attrs

from arbordom._for_checkers import Rebuild, ReferenceEngine, Scale, Vertex, WaterFilling

Step = Callable[..., Any]


@attrs.frozen
class PlantedBug:
    """A faulty engine, and the step of the paper in which its fault lies."""

    step: str
    engine_type: type[ReferenceEngine]


PLANTED: dict[str, PlantedBug] = {}


def _plant(step: str, owner: type, method: str) -> Callable[[Step], Step]:
    """Register a function as the engine in which it replaces `owner.method`."""

    def register(bug: Step) -> Step:
        def override(self: object, *arguments: object) -> object:
            return bug(self, partial(getattr(owner, method), self), *arguments)

        faulty: Any = type(bug.__name__, (owner,), {method: override})
        if owner is WaterFilling:
            faulty = type(bug.__name__, (Rebuild,), {"water_filling_type": faulty})
        if owner is not ReferenceEngine:
            faulty = type(bug.__name__, (ReferenceEngine,), {"rebuild_type": faulty})
        PLANTED[bug.__name__.replace("_", "-")] = PlantedBug(step, faulty)
        return bug

    return register


def _skipping(target: object, method: str) -> Any:
    return patch.object(target, method, lambda *_: None)


def _choosing_level(scale: Scale, choose: Callable[[int, Any], int]) -> Any:
    return patch.object(scale, "lowest_fit", choose)


_in_insert = _plant("Insert", ReferenceEngine, "insert_end")
_in_delete = _plant("Delete", ReferenceEngine, "delete_end")


@_in_insert
def insert_ignores_room(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with _choosing_level(self.scale, lambda floor, _: floor):
        step(v, u)


@_in_insert
def insert_ignores_reserve(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with patch.object(u, "forgotten", {}):
        step(v, u)


@_in_insert
def insert_ignores_dominating_level(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    fit = self.scale.lowest_fit
    with _choosing_level(self.scale, lambda _, room: fit(v.lev, room)):
        step(v, u)


@_in_insert
def insert_goes_one_level_too_high(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    fit = self.scale.lowest_fit
    with _choosing_level(self.scale, lambda floor, room: min(fit(floor, room) + 1, self.scale.top)):
        step(v, u)


@_in_insert
def insert_never_marks(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    step(v, u)
    self.set_lazy_level(v, v.lev)


@_in_insert
def insert_misses_new_tight_vertex(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with _skipping(self, "join_if_tight"):
        step(v, u)


@_in_insert
def insert_takes_tie_for_tight(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with patch.object(u, "price", attrs.evolve(u.price, tight_above=u.price.tight_above - 1)):
        step(v, u)


@_in_insert
def insert_allows_rounding_error(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    fit = self.scale.lowest_fit
    with _choosing_level(self.scale, lambda floor, room: fit(floor, room + u.price.cost // 2**100)):
        step(v, u)


@_in_insert
def insert_keeps_old_pick(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with _skipping(self, "refresh_pick"):
        step(v, u)


@_plant("Insert", ReferenceEngine, "raise_level")
def insert_hides_deviation(self: ReferenceEngine, step: Step, v: Vertex, lev: int, zlev: int) -> None:
    with patch.object(self.scale, "deviation", [0] * len(self.scale.deviation)):
        step(v, lev, zlev)


@_in_delete
def delete_does_not_compensate(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    before = v.dead_weight
    step(v, u)
    if v.dom > v.price.base:
        self.set_dead_weight(v, before)


@_in_delete
def delete_does_not_prop_up(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with patch.object(v, "price", attrs.evolve(v.price, tightening_weight=0)):
        step(v, u)


@_in_delete
def delete_props_up_twice(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    """Keeps every invariant, but is not the step that the paper gives."""
    with patch.object(v, "price", attrs.evolve(v.price, tightening_weight=2 * v.price.tightening_weight)):
        step(v, u)


@_in_delete
def delete_keeps_lazy_level(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    with _skipping(self, "set_lazy_level"):
        step(v, u)


@_in_delete
def delete_keeps_forgotten_neighbour(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    kept = {u: None} if u in v.forgotten else {}
    step(v, u)
    v.forgotten |= kept


@_in_delete
def delete_overlooks_cheaper_neighbour(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    if v.cheapest is u:
        v.cheapest = v
        self.refresh_pick(v)
    step(v, u)


@_in_delete
def delete_scans_neighbourhood(self: ReferenceEngine, step: Step, v: Vertex, u: Vertex) -> None:
    """Keeps every invariant, so only the amortised ledger can catch it."""
    step(v, u)
    self.steps += len(v.neighbours.order)
    v.cheapest = min([v, *v.neighbours.order], key=lambda u: u.price.cost)
    self.refresh_pick(v)


@_plant("Main loop", ReferenceEngine, "restore_bound")
def never_rebuilds(self: ReferenceEngine, step: Step) -> None:
    pass


@_plant("Main loop", ReferenceEngine, "restore_bound")
def rebuilds_at_most_once(self: ReferenceEngine, step: Step) -> None:
    if self.total_excess > 0:
        self.rebuild_type(self, self.smallest_violated_level(), self.forget_limit).run()


@_plant("Main loop", ReferenceEngine, "smallest_violated_level")
def rebuilds_one_level_too_high(self: ReferenceEngine, step: Step) -> int:
    return int(step()) + 1


@_plant("Rebuild step 1", Rebuild, "classify")
def overlooks_dirty_vertices(self: Rebuild, step: Step) -> None:
    step()
    self.dirty.clear()


@_plant("Rebuild step 1", Rebuild, "classify")
def overlooks_tight_vertices_at_k(self: Rebuild, step: Step) -> None:
    step()
    self.was_tight = [v for v in self.was_tight if v.dom < self.k or v.dead_weight]


@_plant("Rebuild step 2", Rebuild, "remove_dead_weight")
def keeps_dead_weight(self: Rebuild, step: Step) -> None:
    with _skipping(self.hierarchy, "set_dead_weight"):
        step()


@_plant("Rebuild step 3", Rebuild, "handle_outdated")
def keeps_outdated_copies_at_k(self: Rebuild, step: Step) -> None:
    with patch.object(self, "k", self.k - 1):
        step()


@_plant("Rebuild step 4", Rebuild, "handle_clean")
def leaves_clean_vertices_marked(self: Rebuild, step: Step) -> None:
    step()
    for v in self.clean:
        v.zlev = 0


@_plant("Rebuild step 4", Rebuild, "handle_clean")
def raises_clean_vertices_only_to_k(self: Rebuild, step: Step) -> None:
    with patch.object(self, "k", self.k - 1):
        step()


@_plant("Rebuild step 5", Rebuild, "cannot_vouch")
def trusts_slack_viewer(self: Rebuild, step: Step, u: Vertex) -> bool:
    return u.dom <= self.k


@_plant("Rebuild step 5", Rebuild, "filter_dirty")
def filter_keeps_lazy_level(self: Rebuild, step: Step) -> None:
    with _skipping(self.hierarchy, "set_lazy_level"):
        step()


@_plant("Rebuild step 6", Rebuild, "is_crowded")
def forgets_one_too_many(self: Rebuild, step: Step, u: Vertex, requests: int) -> bool:
    return bool(step(u, requests - 1))


@_plant("Rebuild step 6", Rebuild, "recall_all")
def rises_without_recalling(self: Rebuild, step: Step, u: Vertex) -> None:
    pass


@_plant("Rebuild step 6", Rebuild, "sparsify")
def sinks_below_base_level(self: Rebuild, step: Step) -> None:
    step()
    for u in self.reset:
        u.dom = self.k + 1


@_plant("Rebuild step 7", Rebuild, "handle_dirty")
def lowers_dirty_vertex_past_room(self: Rebuild, step: Step) -> None:
    with _choosing_level(self.hierarchy.scale, lambda floor, _: floor):
        step()


@_plant("Rebuild step 7", Rebuild, "handle_dirty")
def lowers_dirty_vertex_past_bottom(self: Rebuild, step: Step) -> None:
    fit = self.hierarchy.scale.lowest_fit
    with _choosing_level(self.hierarchy.scale, lambda _, room: fit(self.k + 1, room)):
        step()


@_plant("Rebuild step 7", Rebuild, "handle_dirty")
def unmarks_every_dirty_vertex(self: Rebuild, step: Step) -> None:
    step()
    for v in self.unfiltered:
        v.zlev = v.lev


@_plant("Rebuild step 7", Rebuild, "handle_dirty")
def stops_short_at_lazy_floor(self: Rebuild, step: Step) -> None:
    step()
    for v in self.unfiltered:
        v.zlev = max(self.k + 1, v.bottom)


@_plant("Rebuild step 7", Rebuild, "handle_dirty")
def heeds_only_two_viewers(self: Rebuild, step: Step) -> None:
    scale, unfiltered = self.hierarchy.scale, iter(self.unfiltered)
    fit = scale.lowest_fit

    def choose(floor: int, _: object) -> int:
        v = next(unfiltered)
        return fit(floor, min(u.room for u in list(v.viewers)[:2]) + scale.value[v.lev])

    with _choosing_level(scale, choose):
        step()


@_plant("Rebuild step 8", Rebuild, "choose_for_water_filling")
def leaves_slack_vertex_raised(self: Rebuild, step: Step) -> None:
    step()
    self.slack = [u for u in self.slack if any(u in v.viewers for v in self.undominated)]


@_plant("Rebuild step 8", Rebuild, "choose_for_water_filling")
def leaves_ignored_vertex_raised(self: Rebuild, step: Step) -> None:
    step()
    self.undominated = [v for v in self.undominated if v.viewers]


@_plant("Rebuild step 9", WaterFilling, "run")
def skips_water_filling(self: WaterFilling, step: Step) -> None:
    pass


@_plant("Rebuild step 9", Rebuild, "enlist_again")
def misses_new_heavy_vertices(self: Rebuild, step: Step) -> None:
    with _skipping(self.hierarchy, "refresh_pick"):
        step()


@_plant("WaterFilling", WaterFilling, "stop_full")
def stops_one_level_late(self: WaterFilling, step: Step, u: Vertex, level: int) -> None:
    step(u, level - 1)


@_plant("WaterFilling", WaterFilling, "stop_full")
def full_vertex_lets_others_sink(self: WaterFilling, step: Step, u: Vertex, level: int) -> None:
    u.dom = level


@_plant("WaterFilling", WaterFilling, "stop_full")
def full_vertex_sinks_on(self: WaterFilling, step: Step, u: Vertex, level: int) -> None:
    step(u, level)
    u.dom = u.price.base


@_plant("WaterFilling", WaterFilling, "release")
def never_reschedules(self: WaterFilling, step: Step) -> None:
    step()
    _skipping(self, "schedule").__enter__()


@_plant("WaterFilling", WaterFilling, "release")
def sinks_past_bottom_level(self: WaterFilling, step: Step) -> None:
    step()
    self.reach_bottom = [list(self.sinking), *([] for _ in range(self.k))]


@_plant("WaterFilling", WaterFilling, "release")
def top_level_has_a_value(self: WaterFilling, step: Step) -> None:
    scale = self.hierarchy.scale
    with patch.object(scale, "value", [*scale.value[:-1], scale.value[-2]]):
        step()


@_plant("WaterFilling", WaterFilling, "stop")
def leaves_views_above_level(self: WaterFilling, step: Step, v: Vertex, level: int) -> None:
    if v in self.sinking:
        step(v, level + 1)
        v.lev = v.zlev = level
