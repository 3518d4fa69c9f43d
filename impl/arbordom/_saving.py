"""The versioned form behind pickle and copy: built-in types, Fractions and the caller's labels."""

from __future__ import annotations

import struct
import zlib
from typing import Any

import attrs
import numpy as np

from arbordom._engines.native import NativeEngine
from arbordom._engines.parameters import Parameters
from arbordom._engines.plan import ENGINES, AnyEngine, Plan
from arbordom._errors import InputError
from arbordom._native import Keeper

STATE_FORMAT = 1


def save(keeper: Keeper) -> dict[str, Any]:
    state = {
        "format": STATE_FORMAT,
        "keeper": keeper.save(),
        "engine": keeper.engine().save(),
        "plan": attrs.asdict(keeper.plan),
    }
    return {**state, "checksum": _checksum(state)}


def load(state: dict[str, Any]) -> Keeper:
    version = state.get("format")
    if version != STATE_FORMAT:
        raise InputError(
            f"the saved set has format {version!r}, and this arbordom reads format {STATE_FORMAT}"
        )
    try:
        return _load(state)
    except (ValueError, TypeError, LookupError, RuntimeError, ArithmeticError) as error:
        raise InputError(f"the saved set is damaged: {error}") from error


def _load(state: dict[str, Any]) -> Keeper:
    # The engines rely on the invariants, which one changed number can break.
    if state["checksum"] != _checksum(state):
        raise ValueError("its checksum does not match")
    plan = Plan(**{**state["plan"], "parameters": Parameters(**state["plan"]["parameters"])})
    edges = np.array(state["keeper"]["edges"], dtype=np.uint32).reshape(-1, 2)
    engine: AnyEngine
    if plan.engine == "native":
        engine = NativeEngine.load(plan.parameters, state["engine"], edges)
    else:
        engine = ENGINES[plan.engine].load(plan.parameters, state["engine"])
    keeper = Keeper()
    keeper.load(state["keeper"], edges, plan, engine)
    return keeper


def _checksum(state: dict[str, Any]) -> int:
    """Covers all but the labels, whose hashes may differ from one process to the next."""
    unlabelled = [(id, cost) for id, _, cost in state["keeper"]["vertices"]]
    return _digest([{**state["keeper"], "vertices": unlabelled}, state["engine"], state["plan"]])


def _digest(value: Any) -> int:
    kind = type(value)
    if kind is list or kind is tuple:
        # Python defines the hash of a number, so it is the same in every process.
        parts = [hash(item) if type(item) is int else _digest(item) for item in value]
        return zlib.crc32(struct.pack(f"<q{len(parts)}q", len(parts), *parts))
    if kind is dict:
        return _digest(list(value.items()))
    return zlib.crc32(str(value).encode()) if value is None or kind is str else hash(value)
