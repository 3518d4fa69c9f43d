"""Drives a DominatingSet with a stream."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import chain
from typing import Any, Protocol

import attrs
import numpy as np

from arbordom._change import Change, merged
from arbordom._dominating_set import DominatingSet
from arbordom._readers import Stream
from arbordom._readers.graph.edges import arboricity_bound, isolated, simple_edges
from arbordom._readers.graph.stream import DELETE, INSERT
from arbordom._readers.text.rows import Integers

# Is given what is being done, how much of it is done, and how much there is (None if that is unknown).
Report = Callable[[str, float, float | None], None]


class Watcher(Protocol):
    """Follows the set as the updates are applied."""

    def rows_until_due(self, updates: int) -> int:
        """Return how many more rows may be applied before it must be told."""

    def see(self, ds: DominatingSet, change: Change, updates: int) -> None:
        """Take note of the net change since the last call."""


@attrs.define
class Solved:
    """The set after the last row, and what became of the rows."""

    ds: DominatingSet
    rows: int = 0
    repeats: int = 0
    loops: int = 0
    absent: int = 0

    @property
    def updates(self) -> int:
        """The rows that changed the graph."""
        return self.rows - self.repeats - self.loops - self.absent


def solve(stream: Stream, settings: dict[str, Any], watchers: list[Watcher], report: Report) -> Solved:
    """Build a fixed graph in one go. Apply the rows in turn if edges can leave, or if someone is watching."""
    drops = stream.options.get("drop_isolated")
    if stream.dynamic or watchers:
        follower = _Follower(stream, settings, watchers)
        return follower.follow_dropping(report) if drops else follower.follow(report)
    edges, repeats, loops = simple_edges(reported(stream, report, "Reading"))
    report("Solving", 0, None)
    # An α that adapts stays as low as it can, for the live bound's sake, and that takes several times longer.
    settings = settings | {"alpha": settings["alpha"] or arboricity_bound(edges)}
    ds = DominatingSet._from_arrays(stream.vertex_count, edges, stream.costs(), **settings)
    if drops:
        for vertex in isolated(stream.vertex_count, edges):
            ds.remove_node(vertex)
    return Solved(ds, len(edges) + repeats + loops, repeats, loops)


def reported(stream: Stream, report: Report, stage: str) -> Iterator[Integers]:
    """Yield the stream's rows, and report how far through the file they are."""
    source = stream.source
    report(stage, 0, source.size)
    for rows in stream:
        yield rows
        # A file that was read ahead in full says nothing of the work that is left.
        report(stage, source.position, source.size if source.position != source.size else None)


class _Follower:
    def __init__(self, stream: Stream, settings: dict[str, Any], watchers: list[Watcher]) -> None:
        self._stream = stream
        self._settings = settings
        self._watchers = watchers

    def follow(self, report: Report) -> Solved:
        stream = self._stream
        batches = reported(stream, report, "Updating")
        # Sorting by time declares more vertices, so the first rows are fetched before the start.
        first = [] if stream.source.live else [next(batches, np.empty((0, 3), dtype=np.int64))]
        costs = [stream.cost(v) for v in range(stream.declared)] if stream.has_costs else None
        ds = DominatingSet._from_arrays(stream.declared, np.empty((0, 2), np.uint32), costs, **self._settings)
        solved = Solved(ds)
        if self._watchers:
            self._tell(solved, Change(frozenset(ds), frozenset()))
        for rows in chain(first, batches):
            start = 0
            self._add_declared(solved)
            for stop, newest in self._arrivals(rows, ds.number_of_nodes()):
                self._apply(solved, rows[start:stop])
                for vertex in range(ds.number_of_nodes(), newest + 1):
                    self._tell(solved, ds.add_node(vertex, stream.cost(vertex)))
                start = stop
            self._apply(solved, rows[start:])
        self._add_declared(solved)
        return solved

    def follow_dropping(self, report: Report) -> Solved:
        """A vertex comes with its first edge and leaves with its last, within the same change."""
        ds = DominatingSet(**self._settings)
        solved, cost = Solved(ds), self._stream.cost
        degrees: Counter[int] = Counter()
        for rows in reported(self._stream, report, "Updating"):
            for op, u, v in rows.tolist():
                solved.rows += 1
                if u == v or ds.has_edge(u, v) == (op == INSERT):
                    solved.absent += op == DELETE
                    solved.loops += op == INSERT and u == v
                    solved.repeats += op == INSERT and u != v
                    continue
                changes = [ds.add_node(end, cost(end)) for end in (u, v) if not degrees[end]]
                changes.append(ds.add_edge(u, v) if op == INSERT else ds.remove_edge(u, v))
                for end in (u, v):
                    degrees[end] += 1 if op == INSERT else -1
                    if not degrees[end]:
                        del degrees[end]
                        changes.append(ds.remove_node(end))
                if self._watchers:
                    self._tell(solved, reduce(merged, changes))
        return solved

    def _add_declared(self, solved: Solved) -> None:
        """A list of neighbours declares its vertices as it goes."""
        for vertex in range(solved.ds.number_of_nodes(), self._stream.declared):
            self._tell(solved, solved.ds.add_node(vertex, self._stream.cost(vertex)))

    def _arrivals(self, rows: Integers, vertex_count: int) -> Iterator[tuple[int, int]]:
        """Yield each row that brings a vertex which applying it would not create, or not at its cost."""
        newest = np.maximum.accumulate(np.concatenate([[vertex_count - 1], rows[:, 1:].max(axis=1)]))
        arrives = (newest[1:] > newest[:-1]) & (self._stream.has_costs | (rows[:, 0] == DELETE))
        return zip(np.flatnonzero(arrives).tolist(), newest[1:][arrives].tolist(), strict=True)

    def _apply(self, solved: Solved, rows: Integers) -> None:
        while len(rows):
            count = min([len(rows), *(watcher.rows_until_due(solved.updates) for watcher in self._watchers)])
            change, skipped = solved.ds._apply_skipping(rows[:count])
            rows = rows[count:]
            solved.rows += count
            solved.repeats += skipped.repeats
            solved.loops += skipped.loops
            solved.absent += skipped.absent
            self._tell(solved, change)

    def _tell(self, solved: Solved, change: Change) -> None:
        for watcher in self._watchers:
            watcher.see(solved.ds, change, solved.updates)
