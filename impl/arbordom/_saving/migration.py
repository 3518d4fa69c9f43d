"""Brings the saved state of an earlier release up to the present format."""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import Any

import numpy as np

from arbordom._arguments import DEFAULT_SWITCH_COST
from arbordom._engines.columns import NO_ID, NO_LEVEL, Columns, column, columns_of
from arbordom._native import DEFAULT_SLICE
from arbordom._saving.checksum import checksum
from arbordom._saving.state import State, plan_from


def migrated(pickle: dict[str, Any]) -> State:
    """Formats 1 and 2 were pickled lists, with a record for each vertex."""
    if pickle["checksum"] != checksum(pickle):
        raise ValueError("its checksum does not match")
    pickle = _from_format_1(pickle) if pickle["format"] == 1 else _from_format_2(pickle)
    keeper, engine = pickle["keeper"], pickle["engine"]
    if [(id, cost) for id, _, cost in keeper["vertices"]] != [record[:2] for record in engine["vertices"]]:
        raise ValueError("the engine's vertices are not the graph's")
    return {
        "labels": [label for _, label, _ in keeper["vertices"]],
        "costs": [cost for _, _, cost in keeper["vertices"]],
        "keeper": _in_columns(keeper),
        "engine": columns_of(plan_from(pickle["plan"]).parameters, engine, keeper["edges"]),
        "plan": pickle["plan"],
        "held_plan": pickle["held_plan"],
    }


def _in_columns(keeper: dict[str, Any]) -> Columns:
    ends = column(end for u, v in keeper["edges"] for end in (u, v))
    if keeper["refined"] is None:  # only the refiner had an order of edges
        adjacency = (np.argsort(ends, kind="stable")[: np.count_nonzero(ends != NO_ID)] // 2).tolist()
    else:
        adjacency = keeper["adjacency"]
    return keeper | {
        "vertices": column(id for id, _, _ in keeper["vertices"]),
        "unused_vertices": column(keeper["unused_vertices"]),
        "edges": ends,
        "unused_edges": column(keeper["unused_edges"]),
        "adjacency": column(adjacency),
        "refined": None if keeper["refined"] is None else column(keeper["refined"]),
        "refiner": column([], "int64"),  # the search was another, so it starts afresh from the set
        "switch_cost": DEFAULT_SWITCH_COST,
        "handover_cost": 0.0,
        "assignment": None,
    }


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    keeper = state["keeper"]
    refined, adjacency = _split_refiner(keeper, header=3)
    added = {"effort": 1.0, "float_costs": state["float_costs"], "slice": DEFAULT_SLICE}
    added |= {"refined": refined, "adjacency": adjacency}
    added |= {"compaction": None, "behind": None, "deferring": None}
    return {**state, "keeper": keeper | added, "held_plan": None}


def _from_format_2(state: dict[str, Any]) -> dict[str, Any]:
    keeper = state["keeper"]
    _, adjacency = _split_refiner(keeper, header=2)
    behind = None if keeper["delay"] is None else _behind(*keeper["delay"])
    added = {"adjacency": adjacency, "behind": behind}
    added |= {"deferring": keeper.get("postponement")}
    return {**state, "keeper": keeper | added}


def _behind(owed: int, calls: int, held_total: float, levels: list[int | None]) -> Columns:
    """There was no recent packing."""
    return {
        "owed": owed,
        "calls": calls,
        "held_total": held_total,
        "held_levels": column((NO_LEVEL if level is None else level for level in levels), "uint16"),
        "recent_total": 0.0,
        "recent_vertices": column([]),
        "recent_values": column([], "float64"),
        "recent_loads": column([], "float64"),
    }


def _split_refiner(keeper: dict[str, Any], header: int) -> tuple[list[int] | None, list[int]]:
    """The members, and the edges of each vertex in turn.

    The refiner once had a graph of its own, and saved each id's membership and edges after a header.
    """
    numbers = keeper["refiner"]
    if numbers is None:
        return None, []
    degrees = Counter(chain.from_iterable(keeper["edges"]))
    members, adjacency, at = [], [], header
    for v in range(len(keeper["vertices"]) + len(keeper["unused_vertices"])):
        if numbers[at]:
            members.append(v)
        adjacency += numbers[at + 1 : at + 1 + degrees[v]]
        at += 1 + degrees[v]
    return members, adjacency
