"""Brings the saved state of an earlier release up to the present format."""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import Any

from arbordom._native import DEFAULT_SLICE


def migrated(state: dict[str, Any]) -> dict[str, Any]:
    if state["format"] == 1:
        state = _from_format_1(state)
    elif state["format"] == 2:
        state = _from_format_2(state)
    return state


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    """That search was another, so only its set is kept."""
    keeper = state["keeper"]
    refined, adjacency, _ = _split_refiner(keeper, header=3)
    added = {"effort": 1.0, "float_costs": state["float_costs"], "slice": DEFAULT_SLICE}
    added |= {"refined": refined, "adjacency": adjacency, "refiner": []}
    added |= {"compaction": None, "behind": None, "deferring": None}
    return {**state, "keeper": keeper | added, "held_plan": None}


def _from_format_2(state: dict[str, Any]) -> dict[str, Any]:
    keeper = state["keeper"]
    _, adjacency, search = _split_refiner(keeper, header=2)
    no_recent_packing: tuple[float, list[Any]] = (0.0, [])
    behind = None if keeper["delay"] is None else (*keeper["delay"], *no_recent_packing)
    added = {"adjacency": adjacency, "refiner": search, "behind": behind}
    added |= {"deferring": keeper.get("postponement")}
    return {**state, "keeper": keeper | added}


def _split_refiner(keeper: dict[str, Any], header: int) -> tuple[list[int] | None, list[int], list[int]]:
    """The members, the edges of each vertex in turn, and the search's own numbers.

    The refiner once had a graph of its own, and saved each id's membership and edges after a header.
    """
    numbers = keeper["refiner"]
    if numbers is None:
        return None, [], []
    degrees = Counter(chain.from_iterable(keeper["edges"]))
    members, adjacency, at = [], [], header
    for v in range(len(keeper["vertices"]) + len(keeper["unused_vertices"])):
        if numbers[at]:
            members.append(v)
        adjacency += numbers[at + 1 : at + 1 + degrees[v]]
        at += 1 + degrees[v]
    return members, adjacency, numbers[:header] + numbers[at:]
