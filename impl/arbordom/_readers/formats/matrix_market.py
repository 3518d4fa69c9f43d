"""Matrix Market: a banner, `rows columns entries`, then `row column [value]`; or a dense array."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from arbordom._readers.graph.numbered import LEFT, RIGHT, check_count, refuse_widths, vertex_ids
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.graph.updates import Updates, updates_of
from arbordom._readers.tables.layout import Row
from arbordom._readers.text.numbers import is_natural, is_zero
from arbordom._readers.text.rows import BLANKS, Rows, scan, split

_BANNER = re.compile(r"^[ \t]*%+[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)


def is_matrix_market(stream: Stream) -> bool:
    """Whether the banner is there, or the name says so."""
    return bool(_BANNER.search(stream.source.sample.text)) or stream.source.suffix == ".mtx"


def read_matrix_market(stream: Stream) -> None:
    """Fill the stream with an edge for each non-zero entry. A rectangular matrix is a bipartite graph."""
    source, text = stream.source, stream.source.sample.text
    banner = _BANNER.search(text)
    start = text.count("\n", 0, banner.start()) + 1 if banner else 1
    kind = set(banner[1].lower().split()) if banner else set()
    if kind & {"vector", "tensor"}:
        raise source.error("this is a Matrix Market vector or tensor; a graph needs a matrix", start)
    sample = split(source, text.split("\n", start - 1)[-1].encode(), BLANKS, line=start)
    if not len(sample):
        raise source.error("the size line `ROWS COLUMNS ENTRIES` is missing")
    size = Row(int(sample.lines[0]), sample.cells(0))
    if len(size.cells) == 3 - ("array" in kind) and all(map(is_natural, size.cells)):
        height, width = map(int, size.cells[:2])
        offset = _declare(stream, height, width, size.line)
        if "general" in kind and not offset:
            stream.ignore(DIRECTIONS)
        if "pattern" not in kind:
            stream.ignore("edge weights")
        stream.batches = (
            _array(stream, size, offset, kind) if "array" in kind else _sized(stream, size, offset)
        )
    elif "array" in kind:
        raise source.error("the size line `ROWS COLUMNS` is missing", size.line)
    else:
        problem = "the size line `ROWS COLUMNS ENTRIES` is missing, so only vertices with an entry exist"
        source.warn(problem, size.line)
        stream.batches = _unsized(stream, size.line)


def _declare(stream: Stream, height: int, width: int, line: int) -> int:
    """Create the vertices, and return the one that stands for the first column."""
    if height == width and not stream.options.get("bipartite"):
        stream.declare(height, line)
        return 0
    stream.declare(height, line, prefix=LEFT)
    stream.declare(width, line, prefix=RIGHT)
    stream.notes.append(
        "not square, so " * (height != width) + f"rows are labelled {LEFT}N and columns {RIGHT}N"
    )
    return height


def _sized(stream: Stream, size: Row, offset: int) -> Iterator[Updates]:
    height, width, stated = map(int, size.cells)
    found = 0
    for rows in scan(stream.source, BLANKS, first_line=size.line + 1):
        found += len(rows)
        rows = _non_zero(stream, rows)
        yield updates_of(np.column_stack([vertex_ids(rows, 0, height), vertex_ids(rows, 1, width) + offset]))
    check_count(stream, size.line, stated, found, "row")


def _array(stream: Stream, size: Row, offset: int, kind: set[str]) -> Iterator[Updates]:
    height, width = map(int, size.cells)
    parts = [np.empty(0, dtype=np.bool_)]
    for rows in scan(stream.source, BLANKS, first_line=size.line + 1):
        parts.append(rows.non_zero(*rows.tails(0)))
    entries = np.concatenate(parts)
    # A symmetric array holds only its lower triangle, and a skew one not even the diagonal.
    triangle, skew = bool(kind & {"symmetric", "hermitian", "skew-symmetric"}), "skew-symmetric" in kind
    cells = height * (height + 1 - 2 * skew) // 2 if triangle else height * width
    numbers = 1 + ("complex" in kind)
    if len(entries) != cells * numbers or (triangle and height != width):
        problem = f"an array of this size has {cells * numbers:,} numbers, but the file has {len(entries):,}"
        raise stream.source.error(problem, size.line)
    places = np.flatnonzero(entries.reshape(-1, numbers).any(axis=1))
    tops = np.arange(width) + skew if triangle else np.zeros(width, dtype=np.int64)
    starts = np.cumsum(height - tops) - (height - tops)
    columns = np.searchsorted(starts, places, side="right") - 1
    yield updates_of(np.column_stack([places - starts[columns] + tops[columns], columns + offset]))


def _unsized(stream: Stream, first_line: int) -> Iterator[Updates]:
    for rows in scan(stream.source, BLANKS, first_line=first_line):
        rows = _non_zero(stream, rows)
        numbers = np.column_stack([vertex_ids(rows, column, first=0) for column in (0, 1)])
        yield updates_of(stream.labels.add_numbers(numbers.ravel()))


def _non_zero(stream: Stream, rows: Rows) -> Rows:
    refuse_widths(rows, 2, 4, "row column [value]")
    zero = rows.widths > 2
    for column in (2, 3):
        unsure = zero & (rows.widths > column)
        # Most values are plainly above zero, and need no second look.
        plain = rows.fields.numbers(rows[unsure].indices(column)) > 0
        zero[np.flatnonzero(unsure)[plain]] = False
        unsure &= zero
        zero[unsure] = list(map(is_zero, rows[unsure].texts(column)))
    if zero.any() and (note := "entries equal to 0 are not edges") not in stream.notes:
        stream.notes.append(note)
    return rows[~zero]
