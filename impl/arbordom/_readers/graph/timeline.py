"""From timestamped rows to updates in order of time, with a sliding window if one is asked for."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arbordom._readers.graph.stream import DELETE, INSERT, Stream
from arbordom._readers.graph.window import DATES, TimeUnit, parse_window
from arbordom._readers.text.rows import Integers

_BATCH = 1 << 15
# A spreadsheet counts days from 1900. These are the years 1954 to 2091, and a span of twenty.
_SERIAL_DAYS, _SERIAL_SPAN = (20_000, 70_000), 7_300


class Timed(NamedTuple):
    """Updates (op, u, v), and the time of each."""

    rows: Integers
    times: NDArray[np.float64]


def in_order(stream: Stream, batches: Iterable[Timed]) -> Iterator[Timed]:
    """Sort the rows by time, keeping the file's order among equals. A live pipe is taken as it comes."""
    if stream.source.live:
        yield from batches
        return
    parts = list(batches)
    if not parts:
        return
    rows, times = (
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.times for part in parts]),
    )
    del parts
    if (times[1:] < times[:-1]).any():
        order = np.argsort(times, kind="stable")
        rows, times = rows[order], times[order]
        stream.notes.append("sorted by time")
        # The ids no longer follow the order of first mention.
        stream.declared = stream.vertex_count
    for start in range(0, len(rows), _BATCH):
        yield Timed(rows[start : start + _BATCH], times[start : start + _BATCH])


def windowed(stream: Stream, batches: Iterator[Timed], clock: TimeUnit, window: str) -> Iterator[Integers]:
    """Insert each edge when it is seen, and delete it once it has gone unseen for the window's length."""
    length, in_seconds = parse_window(window)
    first = next((batch for batch in batches if len(batch.rows)), None)
    if first is None:
        return
    if clock.unit == DATES and not in_seconds:
        raise stream.source.error(f"the times are dates, so --window needs a unit, as in {window}d")
    times = DATES if clock.unit == DATES else f"Unix times in {clock.unit}" if clock.unit else "plain numbers"
    stream.notes.append(f"window {window} over {times}")
    if in_seconds and not clock.unit:
        _refuse_serial_days(stream, clock, length)
        stream.source.warn(
            f"{stream.source.name}: the times are not Unix times, and were taken as seconds; "
            "if they have another unit, give --window as a bare number of that unit"
        )
    expiry = _Expiry(length * clock.ticks_a_second if in_seconds else length)
    for batch in chain([first], batches):
        yield np.array(expiry.advance(batch), dtype=np.int64).reshape(-1, 3)


def _refuse_serial_days(stream: Stream, clock: TimeUnit, seconds: float) -> None:
    least, most = _SERIAL_DAYS
    if least <= clock.earliest and clock.latest <= min(most, clock.earliest + _SERIAL_SPAN):
        days = np.format_float_positional(seconds / 86_400, trim="-")
        raise stream.source.error(
            f"times like {clock.earliest:.10g} look like a spreadsheet's days; if so, give --window {days}, "
            "since a bare number is in the column's own unit"
        )


class _Expiry:
    """The edges seen in (now - length, now], where now is the latest time so far."""

    def __init__(self, length: float) -> None:
        self._length = length
        self._now = -math.inf
        self._last_seen: dict[tuple[int, int], float] = {}
        # An edge is filed under a time at which it was seen, and refiled if it has been seen since.
        self._due: list[tuple[float, tuple[int, int]]] = []
        # Only one entry of an edge counts, however often it is deleted and inserted again.
        self._filed: dict[tuple[int, int], float] = {}

    def advance(self, batch: Timed) -> list[tuple[int, int, int]]:
        updates: list[tuple[int, int, int]] = []
        last_seen = self._last_seen
        for (op, u, v), time in zip(batch.rows.tolist(), batch.times.tolist(), strict=True):
            edge = (u, v) if u < v else (v, u)
            if op == INSERT and edge in last_seen:
                # Before the clock moves, or an edge seen just in time would leave and come back.
                last_seen[edge] = max(last_seen[edge], time)
                self._expire(time, updates)
                continue
            self._expire(time, updates)
            updates.append((op, u, v))
            if op == DELETE:
                last_seen.pop(edge, None)
            elif u != v:
                last_seen[edge] = time
                if time < self._filed.get(edge, math.inf):
                    self._file(edge, time)
                # On a live pipe, a row can be too old by the time it arrives.
                self._expire(time, updates)
        return updates

    def _file(self, edge: tuple[int, int], time: float) -> None:
        self._filed[edge] = time
        heapq.heappush(self._due, (time, edge))

    def _expire(self, time: float, updates: list[tuple[int, int, int]]) -> None:
        now = self._now = max(self._now, time)
        due = self._due
        while due and now - due[0][0] >= self._length:
            filed, edge = heapq.heappop(due)
            if self._filed.get(edge) != filed:
                continue
            del self._filed[edge]
            seen = self._last_seen.get(edge)
            if seen is not None and now - seen >= self._length:
                del self._last_seen[edge]
                updates.append((DELETE, *edge))
            elif seen is not None:
                self._file(edge, seen)
