"""A keeper's state for the spec. Reading it changes nothing that later updates return."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import Any

from arbordom._arguments import MAX_ALPHA
from arbordom._engines.plan import AnyEngine, Plan
from arbordom._engines.saved import VertexRecord
from arbordom._engines.snapshot import rational_text
from arbordom._native import Keeper

HELD_FORMAT = 2  # that of a snapshot with a held packing


def snapshot(keeper: Keeper) -> dict[str, Any]:
    engine, plan = keeper.engine(), keeper.plan
    if keeper.postpones:
        engine = type(engine).load(plan.parameters, engine.save())
        engine.restore_bound()
    data = engine.snapshot()
    served = keeper.member_ids()
    if keeper.is_behind or keeper.postpones:
        # The keeper looks at α only once the engine is level, and will then do the same.
        while (
            plan.adapts
            and plan.parameters.alpha < MAX_ALPHA
            and _cost(keeper, data["set"]) > _bound(plan, data)
        ):
            plan = plan.doubled()
            data = _engine_for(plan, keeper, data).snapshot()
        if _cost(keeper, served) > max(_bound(plan, data), _cost(keeper, data["set"])):
            unit = plan.parameters.max_cost
            held = [[v, rational_text(value / unit)] for v, value in (held_packing(keeper) or {}).items()]
            data |= {"format": HELD_FORMAT, "held_packing": held}
    for vertex, label in zip(data["vertices"], keeper.labels(), strict=True):
        vertex["label"] = str(label)
    return data | {"reported": served}


def held_packing(keeper: Keeper) -> dict[int, Fraction] | None:
    """What the lower bound rests on if not on a snapshot's own packing: by id, in the caller's units."""
    held = keeper.held()
    if keeper.postpones:
        held = keeper.plan, [VertexRecord(*record).lev for record in keeper.engine().save()["vertices"]]
    if held is None:
        return None
    parameters, levels = held[0].parameters, held[1]
    value = {i: parameters.packing_value(i) * parameters.max_cost for i in set(levels) if i is not None}
    return {v: value[i] for v, i in zip(keeper.vertex_ids(), levels, strict=True) if i is not None}


def _cost(keeper: Keeper, members: list[int]) -> Fraction:
    costs = dict(zip(keeper.vertex_ids(), keeper.costs(), strict=True))
    counts = Counter(costs[v] for v in members)
    return sum((Fraction(cost) * count for cost, count in counts.items()), Fraction(0))


def _bound(plan: Plan, data: dict[str, Any]) -> Fraction:
    known, counts = plan.parameters, Counter(vertex["lev"] for vertex in data["vertices"])
    return known.ratio * known.max_cost * sum(known.packing_value(i) * count for i, count in counts.items())


def _engine_for(plan: Plan, keeper: Keeper, data: dict[str, Any]) -> AnyEngine:
    engine = plan.new_engine()
    for v, cost in zip(keeper.vertex_ids(), keeper.costs(), strict=True):
        engine.add_vertex(v, cost)
    for u, v in data["edges"]:
        engine.insert(u, v)
    return engine
