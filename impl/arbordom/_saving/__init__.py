"""The versioned form behind pickle and copy: built-in types, Fractions and the caller's labels."""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import Any

import attrs
import numpy as np

from arbordom._arguments import checked_effort
from arbordom._engines.native import NativeEngine
from arbordom._engines.parameters import Parameters
from arbordom._engines.plan import ENGINES, AnyEngine, Plan
from arbordom._errors import InputError
from arbordom._native import Keeper
from arbordom._saving.checksum import checksum

STATE_FORMAT = 2


def save(keeper: Keeper, *, float_costs: bool) -> dict[str, Any]:
    state = {
        "format": STATE_FORMAT,
        "keeper": keeper.save(),
        "engine": keeper.engine().save(),
        "plan": attrs.asdict(keeper.plan),
        "float_costs": float_costs,
    }
    return {**state, "checksum": checksum(state)}


def load(state: dict[str, Any]) -> Keeper:
    version = state.get("format")
    if version not in (1, STATE_FORMAT):
        raise InputError(
            f"the saved set has format {version!r}, and this arbordom reads formats 1 to {STATE_FORMAT}"
        )
    try:
        return _load(state)
    except (ValueError, TypeError, LookupError, RuntimeError, ArithmeticError) as error:
        raise InputError(f"the saved set is damaged: {error}") from error


def _load(state: dict[str, Any]) -> Keeper:
    # The engines rely on the invariants, which one changed number can break.
    if state["checksum"] != checksum(state):
        raise ValueError("its checksum does not match")
    if state["format"] == 1:
        state = _from_format_1(state)
    checked_effort(state["keeper"]["effort"])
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


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    """Of that refiner's numbers only the set is kept: after three figures, each id's membership and edges."""
    keeper, refined = state["keeper"], None
    if (numbers := keeper["refiner"]) is not None:
        degrees = Counter(chain.from_iterable(keeper["edges"]))
        refined, at = [], 3
        for v in range(len(keeper["vertices"]) + len(keeper["unused_vertices"])):
            if numbers[at]:
                refined.append(v)
            at += 1 + degrees[v]
    return {**state, "keeper": {**keeper, "effort": 1.0, "refined": refined, "refiner": None}}
