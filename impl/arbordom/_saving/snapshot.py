"""A keeper's state for the spec. Reading it changes nothing that later updates return."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from arbordom._engines.snapshot import rational_text
from arbordom._native import Keeper

_STATE_FORMAT = 3  # that of an engine that is not current

Packing = dict[int, Fraction]  # by id, in the caller's units. A vertex that is left out has 0


def snapshot(keeper: Keeper) -> dict[str, Any]:
    # This comes first, as it replaces an engine that is lost. One that is behind finishes its queue unseen.
    data = keeper.engine().snapshot()
    if (state := keeper.state) != "current":
        data |= {"format": _STATE_FORMAT, "state": state}
    if state == "behind":
        unit = keeper.plan.parameters.max_cost
        in_force = max(held_packing(keeper), recent_packing(keeper), key=lambda each: sum(each.values()))
        data["packing_in_force"] = [[v, rational_text(value / unit)] for v, value in sorted(in_force.items())]
    for vertex, label in zip(data["vertices"], keeper.labels(), strict=True):
        vertex["label"] = str(label)
    return data | {"reported": keeper.member_ids()}


def held_packing(keeper: Keeper) -> Packing:
    """What is left of the packing of an engine that has fallen behind. Empty unless it is behind."""
    if (held := keeper.held()) is None:
        return {}
    parameters, levels = held[0].parameters, held[1]
    value = {i: parameters.packing_value(i) * parameters.max_cost for i in set(levels) if i is not None}
    return {v: value[i] for v, i in zip(keeper.vertex_ids(), levels, strict=True) if i is not None}


def recent_packing(keeper: Keeper) -> Packing:
    """What has been packed since the engine fell behind."""
    return {v: Fraction(value) for v, value in keeper.recent()}
