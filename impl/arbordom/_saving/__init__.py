"""The versioned form behind pickle and copy: built-in types, Fractions and the caller's labels."""

from __future__ import annotations

import operator
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from arbordom._arguments import (
    MAX_COST,
    MIN_COST,
    checked_alpha,
    checked_cost,
    checked_effort,
    checked_epsilon,
)
from arbordom._engines.native import NativeEngine
from arbordom._engines.parameters import Parameters
from arbordom._engines.plan import COST_HEADROOM, ENGINES, MAX_CAPACITY, MAX_SPAN, AnyEngine, Plan
from arbordom._engines.saved import SavedEngine
from arbordom._errors import InputError
from arbordom._native import Keeper
from arbordom._saving.checksum import checksum
from arbordom._saving.migration import migrated

STATE_FORMAT = 3


def save(keeper: Keeper) -> dict[str, Any]:
    saved, held = keeper.save(), keeper.held()
    state = {
        "format": STATE_FORMAT,
        "keeper": saved,
        "engine": keeper.engine().save(),
        "plan": attrs.asdict(keeper.plan),
        "held_plan": held and attrs.asdict(held[0]),
    }
    return {**state, "checksum": checksum(state)}


def load(state: dict[str, Any]) -> Keeper:
    version = state.get("format")
    if version not in range(1, STATE_FORMAT + 1):
        raise InputError(
            f"the saved set has format {version!r}, and this arbordom reads formats 1 to {STATE_FORMAT}"
        )
    try:
        return _load(state)
    except (ValueError, TypeError, LookupError, AttributeError, RuntimeError, ArithmeticError) as error:
        raise InputError(f"the saved set is damaged: {error}") from error


def _load(state: dict[str, Any]) -> Keeper:
    # The engines rely on the invariants, which one changed number can break.
    if state["checksum"] != checksum(state):
        raise ValueError("its checksum does not match")
    state = migrated(state)
    checked_effort(state["keeper"]["effort"])
    plan = _plan(state["plan"])
    ends = [operator.index(end) for u, v in state["keeper"]["edges"] for end in (u, v)]
    edges = np.array(ends, dtype=np.uint32).reshape(-1, 2)
    engine = _engine(plan, state["engine"], state["keeper"], edges)
    keeper = Keeper()
    keeper.load(state["keeper"], edges, plan, engine, state["held_plan"] and _plan(state["held_plan"]))
    return keeper


def _plan(saved: dict[str, Any]) -> Plan:
    given = saved["parameters"]
    alpha, epsilon = checked_alpha(given["alpha"]), checked_epsilon(given["epsilon"])
    known = Parameters(
        alpha, epsilon, operator.index(given["capacity"]), given["min_cost"], given["max_cost"]
    )
    if not (
        MIN_COST / COST_HEADROOM**2 <= known.min_cost <= known.max_cost <= MAX_COST * COST_HEADROOM**2
        and known.cost_ratio <= MAX_SPAN
        and 0 < known.capacity <= MAX_CAPACITY
        and saved["engine"] in ENGINES
    ):
        raise ValueError("its plan is out of range")
    return Plan(known, saved["engine"], bool(saved["adapts"]), bool(saved["warned"]))


def _engine(plan: Plan, saved: SavedEngine, keeper: dict[str, Any], edges: NDArray[np.uint32]) -> AnyEngine:
    """An engine trusts its state, so that is first held to the graph and to the invariants."""
    known, vertices = plan.parameters, [(id, cost) for id, _, cost in keeper["vertices"]]
    limit = len(vertices) + len(keeper["unused_vertices"])
    if vertices != [record[:2] for record in saved["vertices"]] or any(id >= limit for id, _ in vertices):
        raise ValueError("the engine's vertices are not the graph's")
    costs = [checked_cost(cost, "in the file") for _, cost in {(type(cost), cost) for _, cost in vertices}]
    if costs and not (
        known.min_cost <= min(costs) and max(costs) <= known.max_cost and len(vertices) <= known.capacity
    ):
        raise ValueError("its plan has no room for its vertices")
    native = NativeEngine.load(known, saved, edges)
    native._require_sound()
    return native if plan.engine == "native" else ENGINES[plan.engine].load(known, saved)
