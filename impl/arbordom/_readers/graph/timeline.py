"""From timestamped rows to updates in order of time, up to a moment and within a sliding window."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from arbordom._readers.graph.clock import Clock
from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.updates import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Updates, joined
from arbordom._readers.graph.window import parse_window
from arbordom._readers.text.rows import Floats

BATCH = 1 << 15
# A spreadsheet counts days from 1900. These are the years 1954 to 2091, and a span of twenty.
_SERIAL_DAYS, _SERIAL_SPAN = (20_000, 70_000), 7_300

_Edge = tuple[int, int]


def in_time(stream: Stream, batches: Iterable[Updates], clock: Clock) -> Iterator[Updates]:
    """Order the updates by their times, which the clock reads as they come, and apply --at and --window."""
    ordered = _in_order(stream, batches)
    first = next((batch for batch in ordered if len(batch)), None)
    if first is None:
        return
    ordered, stop = chain([first], ordered), clock.stop()
    if stop is not None:
        ordered = _until(ordered, stop)
    if window := stream.options.get("window"):
        expiry = _Expiry(_window_length(stream, clock, window))
        yield from map(expiry.advance, ordered)
        if stop is not None:
            yield expiry.wait_until(stop)
    else:
        yield from ordered


def _times(batch: Updates) -> Floats:
    assert batch.times is not None
    return batch.times


def _in_order(stream: Stream, batches: Iterable[Updates]) -> Iterator[Updates]:
    """Sort the rows by time, keeping the file's order among equals. A live pipe is taken as it comes."""
    if stream.source.live:
        yield from batches
        return
    whole = joined(batches)
    if len(whole) and (np.diff(_times(whole)) < 0).any():
        whole = whole[np.argsort(_times(whole), kind="stable")]
        stream.notes.append("sorted by time")
    for start in range(0, len(whole), BATCH):
        yield whole[start : start + BATCH]


def _until(batches: Iterator[Updates], stop: float) -> Iterator[Updates]:
    for batch in batches:
        if (later := _times(batch) > stop).any():
            yield batch[: int(later.argmax())]
            return
        yield batch


def _window_length(stream: Stream, clock: Clock, window: str) -> float:
    """Return the length in the unit of the times."""
    length, in_seconds = parse_window(window)
    if clock.has_dates and not in_seconds:
        raise stream.source.error(f"the times are dates, so --window needs a unit, as in {window}d")
    times = "dates" if clock.has_dates else f"Unix times in {clock.unit}" if clock.unit else "plain numbers"
    stream.notes.append(f"window {window} over {times}")
    if in_seconds and not clock.has_dates and not clock.unit:
        _doubt_seconds(stream, clock, length)
    return length * clock.ticks_a_second if in_seconds else length


def _doubt_seconds(stream: Stream, clock: Clock, seconds: float) -> None:
    source, (least, most) = stream.source, _SERIAL_DAYS
    doubt = "if they have another unit, give --window as a bare number of that unit"
    if least <= clock.earliest and clock.latest <= min(most, clock.earliest + _SERIAL_SPAN):
        days = np.format_float_positional(seconds / 86_400, precision=9, fractional=False, trim="-")
        doubt = (
            f"times like {clock.earliest:.10g} look like a spreadsheet's days; if so, give --window {days}, "
            "since a bare number is in the column's own unit"
        )
        # A window in which no edge ever expires is hardly what was meant. A pipe has yet to show that.
        if clock.latest - clock.earliest < seconds and not source.live:
            raise source.error(doubt)
    source.warn(f"{source.name}: the times are not Unix times, and were taken as seconds; {doubt}")


class _Expiry:
    """The edges seen in (now - length, now], where now is the latest time so far."""

    def __init__(self, length: float) -> None:
        self._length = length
        self._now = -math.inf
        self._last_seen: dict[_Edge, float] = {}
        # An edge is filed under a time at which it was seen, and refiled if it has been seen since.
        self._due: list[tuple[float, _Edge]] = []
        # Only one entry of an edge counts, however often it is deleted and inserted again.
        self._filed: dict[_Edge, float] = {}
        # Few streams remove vertices, so this is kept only from the first removal on.
        self._edges_at: defaultdict[int, set[_Edge]] | None = None

    def advance(self, batch: Updates) -> Updates:
        """Return what these rows do to the graph. An expiry has the time of the row that brings it about."""
        made: list[tuple[int, int, int]] = []
        made_by_then = []
        for (op, u, v), time in zip(batch.rows.tolist(), _times(batch).tolist(), strict=True):
            self._take(op, u, v, time, made)
            made_by_then.append(len(made))
        causes = batch[np.searchsorted(made_by_then, np.arange(len(made)), side="right")]
        return Updates(np.array(made, dtype=np.int64).reshape(-1, 3), causes.times, causes.costs)

    def wait_until(self, time: float) -> Updates:
        """Return the expiries up to a moment at which no row comes."""
        made: list[tuple[int, int, int]] = []
        self._expire(time, made)
        return Updates(np.array(made, dtype=np.int64).reshape(-1, 3), np.full(len(made), time))

    def _take(self, op: int, u: int, v: int, time: float, made: list[tuple[int, int, int]]) -> None:
        edge, last_seen = (u, v) if u < v else (v, u), self._last_seen
        if op == INSERT and edge in last_seen:
            # Before the clock moves, or an edge seen just in time would leave and come back.
            last_seen[edge] = max(last_seen[edge], time)
            self._expire(time, made)
            return
        self._expire(time, made)
        if op == INSERT and u != v and self._now - time >= self._length:
            # On a live pipe, a row can be too old by the time it arrives. Its ends still exist.
            made += [(ADD_VERTEX, u, u), (ADD_VERTEX, v, v)]
            return
        made.append((op, u, v))
        if op == INSERT and u != v:
            self._remember(edge, time)
        elif op == DELETE and edge in last_seen:
            self._forget(edge)
        elif op == REMOVE_VERTEX:
            for own in self._edges_of(u):
                self._forget(own)

    def _remember(self, edge: _Edge, time: float) -> None:
        self._last_seen[edge] = time
        if time < self._filed.get(edge, math.inf):
            self._file(edge, time)
        if self._edges_at is not None:
            for end in edge:
                self._edges_at[end].add(edge)

    def _forget(self, edge: _Edge) -> None:
        del self._last_seen[edge]
        if self._edges_at is not None:
            for end in edge:
                self._edges_at[end].remove(edge)
                if not self._edges_at[end]:
                    del self._edges_at[end]

    def _edges_of(self, vertex: int) -> list[_Edge]:
        if self._edges_at is None:
            self._edges_at = defaultdict(set)
            for edge in self._last_seen:
                for end in edge:
                    self._edges_at[end].add(edge)
        return list(self._edges_at.get(vertex, ()))

    def _file(self, edge: _Edge, time: float) -> None:
        self._filed[edge] = time
        heapq.heappush(self._due, (time, edge))

    def _expire(self, time: float, made: list[tuple[int, int, int]]) -> None:
        now = self._now = max(self._now, time)
        due = self._due
        while due and now - due[0][0] >= self._length:
            filed, edge = heapq.heappop(due)
            if self._filed.get(edge) != filed:
                continue
            del self._filed[edge]
            seen = self._last_seen.get(edge)
            if seen is not None and now - seen >= self._length:
                self._forget(edge)
                made.append((DELETE, *edge))
            elif seen is not None:
                self._file(edge, seen)
