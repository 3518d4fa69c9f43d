"""Applies a stream's updates to a DominatingSet, in order, and tells those who watch."""

from __future__ import annotations

from functools import reduce
from typing import Any, Protocol

import attrs
import numpy as np

from arbordom._change import NO_CHANGE, Change, merged
from arbordom._dominating_set import DominatingSet
from arbordom._errors import InputError
from arbordom._readers import Stream
from arbordom._readers.graph.updates import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, ExactCost, Updates
from arbordom._readers.text.messages import shown


@attrs.define
class Solved:
    """The set so far, and what became of the rows.

    Attributes
    ----------
    updates : int
        The rows that changed the graph.
    repeats, loops, absent : int
        The rows about edges that did not.
    time : float or None
        The time of the last row, if it had one.
    """

    ds: DominatingSet
    updates: int = 0
    repeats: int = 0
    loops: int = 0
    absent: int = 0
    time: float | None = None


class Watcher(Protocol):
    """Follows the set as the updates are applied."""

    def rows_until_due(self, updates: int) -> int:
        """Return how many more rows may be applied before it must be told."""

    def see(self, solved: Solved, change: Change) -> None:
        """Take note of the net change since the last call."""


class Follower:
    """Takes one batch of updates after another. Each row gives one net change.

    With --drop-isolated, a vertex comes with its first edge and leaves with its last, in the same change.
    """

    def __init__(self, stream: Stream, settings: dict[str, Any], watchers: list[Watcher]) -> None:
        self._stream = stream
        self._watchers = watchers
        self._drops = bool(stream.options.get("drop_isolated"))
        self._set_costs: dict[int, ExactCost] = {}
        self._neighbours: dict[int, set[int]] = {}  # Kept only if isolated vertices are dropped.
        self._declared = 0 if self._drops else stream.declared
        costs = list(map(stream.cost, range(self._declared))) if stream.has_costs else None
        self._ds = DominatingSet._from_arrays(self._declared, np.empty((0, 2), np.uint32), costs, **settings)
        self.solved = Solved(self._ds)
        if watchers:
            self._tell(Change(frozenset(self._ds), frozenset()))

    def take(self, updates: Updates) -> None:
        """Apply a batch."""
        self._add_declared()
        start = 0
        for row in self._rows_that_need_care(updates):
            if start < row:
                self._apply_edges(updates[start:row])
            self._apply_row(updates, row)
            start = row + 1
        self._apply_edges(updates[start:])

    def finish(self) -> Solved:
        """Return the outcome, once the stream has ended."""
        self._add_declared()
        self._stream.warn_of_waiting_costs([v for v in self._set_costs if not self._ds.has_node(v)])
        return self.solved

    def _add_declared(self) -> None:
        """A list of neighbours declares its vertices as it goes."""
        while not self._drops and self._declared < self._stream.declared:
            self._tell(self._add_vertex(self._declared))
            self._declared += 1

    def _rows_that_need_care(self, updates: Updates) -> list[int]:
        """Return the rows that `DominatingSet.apply` cannot take: it knows edges, and vertices of cost 1."""
        if self._drops:
            return list(range(len(updates)))
        ops, ends = updates.rows[:, 0], updates.rows[:, 1:]
        needs_care = ops > INSERT
        if self._stream.has_costs or self._set_costs or updates.costs is not None:
            missing = [v for v in np.unique(ends).tolist() if not self._ds.has_node(v)]
            may_arrive = np.concatenate([np.array(missing, dtype=np.int64), ends[ops == REMOVE_VERTEX, 0]])
            needs_care |= (ops == INSERT) & np.isin(ends, may_arrive).any(axis=1)
        rows: list[int] = np.flatnonzero(needs_care).tolist()
        return rows

    def _apply_edges(self, updates: Updates) -> None:
        solved, start = self.solved, 0
        while start < len(updates):
            due = (watcher.rows_until_due(solved.updates) for watcher in self._watchers)
            count = min([len(updates) - start, *due])
            change, skipped = self._ds._apply_skipping(updates.rows[start : start + count])
            start += count
            solved.updates += count - sum(skipped)
            solved.repeats += skipped.repeats
            solved.loops += skipped.loops
            solved.absent += skipped.absent
            if self._watchers:
                solved.time = updates.time(start - 1)
                self._tell(change)

    def _apply_row(self, updates: Updates, row: int) -> None:
        op, u, v = updates.rows[row].tolist()
        if op == INSERT:
            changes = self._insert(u, v)
        elif op == DELETE:
            changes = self._delete(u, v)
        elif op == ADD_VERTEX:
            changes = [] if self._drops or self._ds.has_node(u) else [self._add_vertex(u)]
        elif op == REMOVE_VERTEX:
            changes = self._remove_vertex(u)
        else:
            changes = self._set_cost(u, updates.cost(row))
        # Each of these makes no call for a row that changes nothing, save that a loop may bring its vertex.
        self.solved.updates += bool(changes) and (op, u) != (INSERT, v)
        if self._watchers:
            self.solved.time = updates.time(row)
            self._tell(reduce(merged, changes, NO_CHANGE))

    def _insert(self, u: int, v: int) -> list[Change]:
        if u == v:
            self.solved.loops += 1
            return [] if self._drops else [self._add_vertex(u)]
        if self._ds.has_edge(u, v):
            self.solved.repeats += 1
            return []
        changes = [self._add_vertex(u), self._add_vertex(v), self._ds.add_edge(u, v)]
        if self._drops:
            self._neighbours.setdefault(u, set()).add(v)
            self._neighbours.setdefault(v, set()).add(u)
        return changes

    def _delete(self, u: int, v: int) -> list[Change]:
        if not self._ds.has_edge(u, v):
            self.solved.absent += 1
            return []
        return [self._ds.remove_edge(u, v), self._part(u, v), self._part(v, u)]

    def _part(self, vertex: int, former: int) -> Change:
        """Drop a vertex if the neighbour that it has lost was its last."""
        if self._drops:
            self._neighbours[vertex].remove(former)
            if not self._neighbours[vertex]:
                del self._neighbours[vertex]
                return self._ds.remove_node(vertex)
        return NO_CHANGE

    def _add_vertex(self, vertex: int) -> Change:
        if self._ds.has_node(vertex):
            return NO_CHANGE
        return self._priced(vertex, self._set_costs.get(vertex) or self._stream.cost(vertex))

    def _remove_vertex(self, vertex: int) -> list[Change]:
        self._set_costs.pop(vertex, None)
        if not self._ds.has_node(vertex):
            self._stream.absent_removals += not self._drops
            return []
        changes = [self._ds.remove_node(vertex)]
        return changes + [self._part(other, vertex) for other in sorted(self._neighbours.pop(vertex, ()))]

    def _set_cost(self, vertex: int, cost: ExactCost) -> list[Change]:
        changes = [self._priced(vertex, cost)] if self._ds.has_node(vertex) else []
        self._set_costs[vertex] = cost
        return changes

    def _priced(self, vertex: int, cost: ExactCost) -> Change:
        """Add a vertex or change its cost. The set knows it by its number, and the user by its label."""
        try:
            return self._ds.add_node(vertex, cost)
        except InputError as error:
            label = shown(self._stream.labels[vertex])
            raise self._stream.source.error(f"the cost of {label} was refused: {error}") from None

    def _tell(self, change: Change) -> None:
        for watcher in self._watchers:
            watcher.see(self.solved, change)
