"""How far a run has read, so that a later run on the same file goes on from there."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from arbordom._readers.text.messages import counted
from arbordom._readers.text.rows import Floats, Integers
from arbordom._readers.text.source import Source
from arbordom._scan import Labels

_Hashes = NDArray[np.uint64]
_WORD = 1 << 64
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # Odd, and 2^64 over the golden ratio, so that it spreads the bits.


class Batch(Protocol):
    """Some rows of a file."""

    @property
    def times(self) -> Floats | None:
        """The time of each row."""

    def __len__(self) -> int: ...

    def __getitem__(self, which: slice | NDArray[Any]) -> Self: ...

    def content(self) -> tuple[Integers, Floats]:
        """Return a table of the vertices that each row names, and one of its numbers."""


B = TypeVar("B", bound=Batch)


def times_of(batch: Batch) -> Floats:
    """Return the times of rows that must have them."""
    assert batch.times is not None
    return batch.times


def sorted_by_time(batch: B) -> B:
    """Return the rows in order of time, and in the file's order among equals. If they are, it is `batch`."""
    times = times_of(batch)
    return batch[np.argsort(times, kind="stable")] if (np.diff(times) < 0).any() else batch


class Table(NamedTuple):
    """How a table was read. A pipe that goes on with it no longer shows the header."""

    separator: str
    width: int
    names: list[str]
    columns: str


@attrs.define
class Place:
    """The rows that were taken from one regular file.

    Attributes
    ----------
    first, digest : int
        The hash of the file's first row, and the sum of the hashes of those taken.
    bounds : list of int
        The numbers of rows that the file had when it was sorted. Rows that were appended later are sorted
        apart, or a late one would slip in among those that have been taken.
    declared : int
        The vertices that the file declares and that have been added.
    """

    name: str = ""
    taken: int = 0
    first: int = 0
    digest: int = 0
    bounds: list[int] = attrs.Factory(list)
    declared: int = 0


@attrs.define
class Bookmark:
    """Counts the rows that are handed on, and passes over those that an earlier run took from the same file.

    A file is known by its rows and not by its name, so it may grow, move, or be mended further down.

    Attributes
    ----------
    rows : int
        All the rows that were handed on, from any input.
    latest : float or None
        The latest time among them, where rows apply in order of time.
    is_same_file : bool
        Whether this input has turned out to be the file of `place`.
    piece_size : callable
        Returns how many rows to hand on next, so that there is a moment to save after them.
    """

    rows: int = 0
    place: Place = attrs.Factory(Place)
    table: Table | None = None
    date_order: str | None = None
    latest: float | None = None
    is_same_file: bool = False
    piece_size: Callable[[], int] = lambda: 1 << 15


class Gate:
    """The point in one stream at which a bookmark counts. It stands before any stage that has a memory."""

    def __init__(self, bookmark: Bookmark, source: Source, labels: Callable[[], Labels]) -> None:
        self.bookmark = bookmark
        self.resumes = bookmark.rows > 0
        self.is_placed = False
        self._source = source
        self._labels = labels
        self._label_hashes = np.empty(0, dtype=np.uint64)
        self._hashed = 0

    def untaken(self, batches: Iterator[B]) -> Iterator[B]:
        """Yield what is left of a file whose rows apply in the order in which they stand."""
        first = next((batch for batch in batches if len(batch)), None)
        if first is not None:
            yield from self._after_taken(first, chain([first], batches))

    def untaken_by_time(self, whole: B) -> Iterator[B]:
        """Yield what is left of a file whose rows apply in order of time."""
        if self._source.stopped:
            return
        place = self.bookmark.place
        bounds = sorted({0, *(bound for bound in place.bounds if bound < len(whole)), len(whole)})
        parts = (sorted_by_time(whole[start:stop]) for start, stop in pairwise(bounds))
        rest = self._after_taken(whole, parts)
        if self.bookmark.is_same_file:
            done = max(bound for bound in bounds if bound <= place.taken)
            place.bounds = [bound for bound in bounds if bound >= done]
            yield from rest
        elif not self._source.stopped:
            self.bookmark.place.bounds = [len(whole)]
            yield sorted_by_time(whole)

    def pieces(self, batches: Iterable[B], *, whole_ticks: bool = False) -> Iterator[B]:
        """Hand the rows on, and count each piece as it goes. A stop ends a file, while a pipe is drained."""
        bookmark, is_file = self.bookmark, not self._source.live
        for batch in batches:
            start = 0
            while start < len(batch):
                if is_file and self._source.stopped:
                    return
                stop = min(start + bookmark.piece_size(), len(batch))
                if whole_ticks:
                    times = times_of(batch)
                    stop = start + int(np.searchsorted(times[start:], times[stop - 1], side="right"))
                piece, start = batch[start:stop], stop
                bookmark.rows += len(piece)
                if is_file:
                    bookmark.place.taken += len(piece)
                    bookmark.place.digest = (bookmark.place.digest + self._digest(piece)) % _WORD
                yield piece

    def timed_pieces(self, batches: Iterable[B], *, whole_ticks: bool) -> Iterator[B]:
        """As `pieces`, for rows that apply in order of time. A tick is all the rows with one time."""
        bookmark = self.bookmark
        for piece in self.pieces(batches, whole_ticks=whole_ticks):
            latest = float(times_of(piece).max())
            bookmark.latest = latest if bookmark.latest is None else max(bookmark.latest, latest)
            yield piece

    def _after_taken(self, first: B, batches: Iterator[B]) -> Iterator[B]:
        """Return the rows after those taken, or else all of them, with a new place for another file."""
        source, place, first_hash = self._source, self.bookmark.place, self._digest(first[:1])
        # Under the same name, other rows are refused, so those passed over need not be kept.
        is_renamed = source.identity != place.name
        passed: list[B] = []
        if place.taken and first_hash == place.first:
            left, digest = place.taken, 0
            for batch in batches:
                if source.stopped:
                    return iter(())
                passed += [batch] if is_renamed else []
                digest += self._digest(batch[:left])
                if left <= len(batch) and digest % _WORD == place.digest:
                    self.bookmark.is_same_file = True
                    place.name = source.identity
                    return chain([batch[left:]], batches)
                left -= len(batch)
                if left <= 0:
                    break
            if not is_renamed:
                raise source.error(
                    f"has changed within the {counted(place.taken, 'row')} that the state took from it; "
                    "remove the state to start afresh, or pipe the file in to take all its rows as new"
                )
        self.bookmark.place = Place(source.identity, first=first_hash)
        return chain(passed, batches)

    def _digest(self, batch: Batch) -> int:
        vertices, numbers = batch.content()
        hashes = np.zeros(len(batch), dtype=np.uint64)
        for column in (*self._hashes_of(vertices).T, *numbers.view(np.uint64).T):
            hashes = (hashes ^ column) * _MIXER
            hashes ^= hashes >> np.uint64(32)
        return int(hashes.sum())

    def _hashes_of(self, vertices: Integers) -> _Hashes:
        """By their labels, since the numbers of the vertices differ from run to run."""
        labels, done = self._labels(), self._hashed
        if len(labels) > len(self._label_hashes):
            self._label_hashes = np.resize(self._label_hashes, 2 * len(labels))
        self._hashed = len(labels)
        new = [zlib.crc32(labels[vertex].encode()) + 1 for vertex in range(done, len(labels))]
        self._label_hashes[done : len(labels)] = new
        return self._label_hashes[vertices]
