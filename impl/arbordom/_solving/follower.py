"""Applies a stream's updates to a DominatingSet, in order, and tells those who watch."""

from __future__ import annotations

from collections import defaultdict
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
from arbordom._solving.naming import ByLabel, ByNumber
from arbordom._solving.settings import Settings
from arbordom._solving.start import read_start, restarted

# A pipe that has been quiet for this long has brought the graph that --start is meant for.
_SECONDS_AFTER_OPENING = 1


@attrs.define
class Progress:
    """What became of the rows.

    Attributes
    ----------
    updates : int
        The rows that changed the graph.
    repeats, loops, absent : int
        The rows about edges that did not.
    time : float or None
        The time of the last row, if it had one.
    set_costs : dict
        The costs that rows have set, also for vertices that are not there.
    """

    updates: int = 0
    repeats: int = 0
    loops: int = 0
    absent: int = 0
    time: float | None = None
    set_costs: dict[Any, ExactCost] = attrs.Factory(dict)


@attrs.define
class Solved:
    """The set so far, and what it calls the vertices."""

    ds: DominatingSet
    naming: ByNumber
    progress: Progress


class Watcher(Protocol):
    """Follows the set as the updates are applied."""

    def rows_until_due(self, updates: int) -> int:
        """Return how many more rows may be applied before it must be told."""

    def begin(self, solved: Solved) -> None:
        """Take note of a new set."""

    def see(self, solved: Solved, change: Change) -> None:
        """Take note of the net change since the last call."""


class Follower:
    """Takes one batch of updates after another. Each row gives one net change.

    With --drop-isolated, a vertex comes with its first edge and leaves with its last, in the same change.
    Neither the naming nor the batches' sizes have any effect on the set.

    Attributes
    ----------
    is_opening : bool
        Whether --start still waits for its graph, which is what the rows build before anything leaves.
    """

    def __init__(
        self,
        stream: Stream,
        naming: ByNumber,
        settings: Settings,
        watchers: list[Watcher],
        resumed: Solved | None = None,
    ) -> None:
        self._stream = stream
        self._key = naming.key
        self._settings = settings
        self._has_costs = stream.has_costs
        self._drops = bool(stream.options.get("drop_isolated"))
        self._declared = 0 if self._drops or resumed else stream.declared
        self.is_opening = settings.start is not None and not resumed
        self._all_watchers = watchers
        self._watchers = [] if self.is_opening else watchers
        self.solved = resumed or Solved(self._first_set(naming), naming, Progress())
        self._ds, self._progress = self.solved.ds, self.solved.progress
        # Kept only if isolated vertices are dropped.
        self._neighbours: defaultdict[Any, set[Any]] = defaultdict(set)
        for u, v in self._ds.edges() if self._drops else ():
            self._link(u, v)
        if isinstance(naming, ByLabel):
            stream.labels_in_use = lambda: [*self._ds.nodes(), *self._progress.set_costs]
        stream.source.on_pause(self._use_pause)
        for watcher in () if resumed else self._watchers:
            watcher.begin(self.solved)

    def take(self, updates: Updates) -> None:
        """Apply a batch."""
        self._add_declared()
        if self._stream.gate and not self._stream.source.live:
            self._stream.gate.bookmark.place.declared = self._declared
        if self.is_opening and (leaves := np.isin(updates.rows[:, 0], (DELETE, REMOVE_VERTEX))).any():
            first = int(leaves.argmax())
            self._apply(updates[:first])
            self._end_opening()
            updates = updates[first:]
        self._apply(updates)

    def finish(self) -> Solved:
        """Return the outcome, once the stream has ended or been stopped."""
        if not self._stream.source.stopped:
            self._add_declared()
        if self.is_opening:
            self._end_opening()
        waiting = [self.solved.naming.label(v) for v in self._progress.set_costs if not self._ds.has_node(v)]
        self._stream.warn_of_waiting_costs(waiting)
        return self.solved

    def _first_set(self, naming: ByNumber) -> DominatingSet:
        stream, arguments = self._stream, self._settings.arguments(self._stream.stated)
        if self.is_opening:
            arguments["effort"] = 0  # This set only collects the graph.
        vertices = range(self._declared)
        if isinstance(naming, ByLabel):
            return DominatingSet(weight={naming.key(v): stream.cost(v) for v in vertices}, **arguments)
        costs = list(map(stream.cost, vertices)) if stream.has_costs else None
        return DominatingSet._from_arrays(len(vertices), np.empty((0, 2), np.uint32), costs, **arguments)

    def _use_pause(self, seconds: float) -> None:
        if self.is_opening and seconds >= _SECONDS_AFTER_OPENING and self._ds.number_of_nodes():
            self._end_opening()

    def _end_opening(self) -> None:
        assert self._settings.start is not None
        stream, key = self._stream, self._key
        members = read_start(self._settings.start, stream, lambda vertex: self._ds.has_node(key(vertex)))
        arguments = self._settings.arguments(stream.stated)
        self._ds = self.solved.ds = restarted(self._ds, list(map(key, members)), arguments)
        self.is_opening, self._watchers = False, self._all_watchers
        for watcher in self._watchers:
            watcher.begin(self.solved)

    def _add_declared(self) -> None:
        """A list of neighbours declares its vertices as it goes."""
        gate = self._stream.gate
        if gate and gate.bookmark.is_same_file:
            self._declared = max(self._declared, gate.bookmark.place.declared)
        while not self._drops and self._declared < self._stream.declared:
            self._tell(reduce(merged, self._add_vertex(self._declared), NO_CHANGE))
            self._declared += 1

    def _apply(self, updates: Updates) -> None:
        rows = self._rows_that_need_care(updates)
        start = 0
        for row, (op, u, v) in zip(rows, updates.rows[rows].tolist(), strict=True):
            if start < row:
                self._apply_edges(updates[start:row])
            try:
                self._apply_row(updates, row, op, u, v)
            except InputError as error:
                self._stream.source.skip(error)
            start = row + 1
        self._apply_edges(updates[start:])
        if len(updates):
            self._progress.time = updates.time(len(updates) - 1)

    def _rows_that_need_care(self, updates: Updates) -> list[int]:
        """Return the rows that `DominatingSet.apply` cannot take: it knows edges, and vertices of cost 1."""
        if self._drops or isinstance(self.solved.naming, ByLabel):
            return list(range(len(updates)))
        ops, ends = updates.rows[:, 0], updates.rows[:, 1:]
        needs_care = ops > INSERT
        if self._has_costs or self._progress.set_costs or updates.costs is not None:
            missing = [v for v in np.unique(ends).tolist() if not self._ds.has_node(v)]
            may_arrive = np.concatenate([np.array(missing, dtype=np.int64), ends[ops == REMOVE_VERTEX, 0]])
            needs_care |= (ops == INSERT) & np.isin(ends, may_arrive).any(axis=1)
        rows: list[int] = np.flatnonzero(needs_care).tolist()
        return rows

    def _apply_edges(self, updates: Updates) -> None:
        progress, start = self._progress, 0
        while start < len(updates):
            due = (watcher.rows_until_due(progress.updates) for watcher in self._watchers)
            count = min([len(updates) - start, *due])
            change, skipped = self._ds._apply_skipping(updates.rows[start : start + count])
            start += count
            progress.updates += count - sum(skipped)
            progress.repeats += skipped.repeats
            progress.loops += skipped.loops
            progress.absent += skipped.absent
            if self._watchers:
                progress.time = updates.time(start - 1)
                self._tell(change)

    def _apply_row(self, updates: Updates, row: int, op: int, u: int, v: int) -> None:
        if op == INSERT:
            changes = self._insert(u, v)
        elif op == DELETE:
            changes = self._delete(self._key(u), self._key(v))
        elif op == ADD_VERTEX:
            changes = [] if self._drops else self._add_vertex(u)
        elif op == REMOVE_VERTEX:
            changes = self._remove_vertex(self._key(u))
        else:
            changes = self._set_cost(self._key(u), updates.cost(row))
        # Each of these makes no call for a row that changes nothing, save that a loop may bring its vertex.
        self._progress.updates += bool(changes) and (op, u) != (INSERT, v)
        if self._watchers:
            self._progress.time = updates.time(row)
            self._tell(reduce(merged, changes, NO_CHANGE))

    def _insert(self, first: int, second: int) -> list[Change]:
        if first == second:
            changes = [] if self._drops else self._add_vertex(first)
            self._progress.loops += 1
            return changes
        u, v = self._key(first), self._key(second)
        if self._ds.has_edge(u, v):
            self._progress.repeats += 1
            return []
        changes = self._add_priced_ends(first, second) if self._has_costs or self._progress.set_costs else []
        changes.append(self._ds.add_edge(u, v))
        if self._drops:
            self._link(u, v)
        return changes

    def _add_priced_ends(self, *ends: int) -> list[Change]:
        """An end of cost 1 comes with its edge, as it does in `DominatingSet.apply`."""
        costs = {self._key(end): self._cost(end) for end in ends if not self._ds.has_node(self._key(end))}
        changes: list[Change] = []
        try:
            for key, cost in costs.items():
                changes += [] if cost == 1 else [self._priced(key, cost)]
        except InputError:
            # The row is refused as a whole.
            changes += [self._ds.remove_node(key) for key in costs if self._ds.has_node(key)]
            self._tell(reduce(merged, changes, NO_CHANGE))
            raise
        return changes

    def _link(self, u: Any, v: Any) -> None:
        self._neighbours[u].add(v)
        self._neighbours[v].add(u)

    def _delete(self, u: Any, v: Any) -> list[Change]:
        if not self._ds.has_edge(u, v):
            self._progress.absent += 1
            return []
        return [self._ds.remove_edge(u, v), *self._part(u, v), *self._part(v, u)]

    def _part(self, key: Any, former: Any) -> list[Change]:
        """Drop a vertex if the neighbour that it has lost was its last."""
        if self._drops:
            self._neighbours[key].remove(former)
            if not self._neighbours[key]:
                del self._neighbours[key]
                return [self._ds.remove_node(key)]
        return []

    def _cost(self, vertex: int) -> ExactCost:
        return self._progress.set_costs.get(self._key(vertex)) or self._stream.cost(vertex)

    def _add_vertex(self, vertex: int) -> list[Change]:
        key = self._key(vertex)
        return [] if self._ds.has_node(key) else [self._priced(key, self._cost(vertex))]

    def _remove_vertex(self, key: Any) -> list[Change]:
        self._progress.set_costs.pop(key, None)
        if not self._ds.has_node(key):
            self._stream.absent_removals += not self._drops
            return []
        changes = [self._ds.remove_node(key)]
        for other in sorted(self._neighbours.pop(key, ()), key=self.solved.naming.label):
            changes += self._part(other, key)
        return changes

    def _set_cost(self, key: Any, cost: ExactCost) -> list[Change]:
        changes = [self._priced(key, cost)] if self._ds.has_node(key) else []
        self._progress.set_costs[key] = cost
        return changes

    def _priced(self, key: Any, cost: ExactCost) -> Change:
        """Add a vertex or change its cost. The set may know it by its number, and the user by its label."""
        try:
            return self._ds.add_node(key, cost)
        except InputError as error:
            label = shown(self.solved.naming.label(key))
            raise self._stream.source.error(f"the cost of {label} was refused: {error}") from None

    def _tell(self, change: Change) -> None:
        for watcher in self._watchers:
            watcher.see(self.solved, change)
