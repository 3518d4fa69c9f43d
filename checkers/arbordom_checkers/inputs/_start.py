"""The state that a trace begins in: as the spec reads it, and as an engine loads it.

The invariants are inductive, so any state that satisfies them is a fair start, reachable or not.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from arbordom._for_checkers import Parameters, SavedEngine, StartVertex, VertexRecord, snapshot_of
from arbordom_checkers.inputs.trace import Trace
from arbordom_spec import State, check_state, parse_snapshot
from arbordom_spec.parameters import Parameters as Levels

UNREACHABLE = "The start satisfies the invariants, but may not be reachable from the empty graph."


@lru_cache(maxsize=64)
def levels_of(alpha: int, epsilon: Fraction, vertices: int, least_cost: Fraction) -> Levels:
    """Return the spec's levels for these parameters."""
    return Levels(Fraction(alpha), epsilon, vertices, 1 / least_cost)


def levels_in(trace: Trace) -> Levels:
    """Return the spec's levels for this trace."""
    return levels_of(trace.alpha, trace.epsilon, trace.vertices, min(trace.costs))


@lru_cache(maxsize=4)
def state_at_start(trace: Trace) -> State:
    """Return the start as the spec reads it. It claims no set."""
    parameters = Parameters(trace.alpha, trace.epsilon, trace.vertices, min_cost=min(trace.costs))
    return parse_snapshot(snapshot_of(parameters, _unfiled(trace), set()))


def saved_start(trace: Trace) -> SavedEngine:
    """Return the start as an engine saves it. Where the paper leaves an order open, it is that of the ids."""
    saved, state = _unfiled(trace), state_at_start(trace)
    records = [VertexRecord(*record) for record in saved["vertices"]]
    outdated = [record for record in records if record.viewers and record.viewers[0][1] < record.lev]
    saved["by_lazy_level"] = [record.id for record in sorted(records, key=lambda record: record.zlev)]
    saved["tight"] = sorted(state.tight, key=lambda v: (records[v].dom, v))
    saved["outdated"] = [record.id for record in sorted(outdated, key=lambda record: record.viewers[0][1])]
    return saved


def _unfiled(trace: Trace) -> SavedEngine:
    assert trace.start
    levels, costs = levels_in(trace), trace.costs
    rank = {v: place for place, v in enumerate(sorted(range(trace.vertices), key=costs.__getitem__))}
    viewers: list[list[tuple[int, int]]] = [[] for _ in costs]
    for u, vertex in enumerate(trace.start):
        for v, level in vertex.views:
            viewers[v].append((u, level))
    records = []
    for v, vertex in enumerate(trace.start):
        by_cost = sorted(vertex.neighbourhood, key=rank.__getitem__)  # which is also a heap
        record = VertexRecord(
            id=v,
            cost=costs[v],
            dom=vertex.dom,
            lev=vertex.lev,
            zlev=vertex.zlev,
            dead_weight=_dead_weight(vertex, costs[v], levels).as_integer_ratio(),
            cheapest=by_cost[0],
            neighbours=[u for u in by_cost if u != v],
            viewers=sorted(viewers[v], key=lambda view: view[1]),
            forgotten=sorted(vertex.forgotten),
        )
        records.append(tuple(record))
    return {"vertices": records, "by_lazy_level": [], "tight": [], "outdated": [], "steps": 0}


def _dead_weight(vertex: StartVertex, cost: Fraction, levels: Levels) -> Fraction:
    if vertex.propped:
        return levels.gamma * cost
    return sum((levels.values[level] * times for level, times in vertex.lost), Fraction(0))


def fault_in_start(trace: Trace) -> str | None:
    """Return why the trace's start is no fair one, if it is not."""
    if not trace.start:
        return None
    levels = levels_in(trace)
    for v, vertex in enumerate(trace.start):
        if max(vertex.dom, vertex.lev, *(level for _, level in vertex.views)) > levels.top_level:
            return f"vertex {v} names a level above the top level, {levels.top_level}"
        if any(level > levels.last_level for level, _ in vertex.lost):
            return f"vertex {v} has lost a view above L, which is {levels.last_level}"
    state = state_at_start(trace)
    for v, vertex in enumerate(trace.start):
        # Delete gives dead weight in these two forms only, and the native engine can hold no other.
        at_base = vertex.dom == state.vertices[v].limits.base_level
        if vertex.lost if at_base else vertex.propped:
            return f"vertex {v} may be propped only at its base level, and have lost views only above it"
    broken = (found for found in check_state(state, ratio=False) if found.invariant != "Claimed Set")
    return next(map(str, broken), None)
