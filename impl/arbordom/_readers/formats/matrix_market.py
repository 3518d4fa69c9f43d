"""Matrix Market, coordinate form: a banner, `rows columns entries`, then `row column [value]`."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from arbordom._readers.graph.numbered import LEFT, RIGHT, check_count, refuse_widths, vertex_ids
from arbordom._readers.graph.stream import Stream, updates_of
from arbordom._readers.tables.layout import Row
from arbordom._readers.text.numbers import is_natural
from arbordom._readers.text.rows import BLANKS, Integers, Rows, scan, split

_BANNER = re.compile(r"^[ \t]*%+[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_ZERO = re.compile(r"[+-]?(0+\.?0*|\.0+)([eE][+-]?\d+)?")


def is_matrix_market(stream: Stream) -> bool:
    """Whether the banner is there, or the name says so."""
    return bool(_BANNER.search(stream.source.sample.text)) or stream.source.suffix == ".mtx"


def read_matrix_market(stream: Stream) -> None:
    """Fill the stream with an edge for each non-zero entry. A rectangular matrix is a bipartite graph."""
    source, text = stream.source, stream.source.sample.text
    banner = _BANNER.search(text)
    start = text.count("\n", 0, banner.start()) + 1 if banner else 1
    if banner and "array" in banner[1].lower():
        raise source.error("a dense (array) matrix is not read; save it in coordinate form", start)
    sample = split(source, text.split("\n", start - 1)[-1].encode(), BLANKS, line=start)
    if not len(sample):
        raise source.error("the size line `ROWS COLUMNS ENTRIES` is missing")
    size = Row(int(sample.lines[0]), sample.cells(0))
    if len(size.cells) == 3 and all(map(is_natural, size.cells)):
        stream.batches = _sized(stream, size)
    else:
        problem = "the size line `ROWS COLUMNS ENTRIES` is missing, so only vertices with an entry exist"
        source.warn(problem, size.line)
        stream.batches = _unsized(stream, size.line)


def _sized(stream: Stream, size: Row) -> Iterator[Integers]:
    height, width, stated = map(int, size.cells)
    if height == width:
        stream.declare(height, size.line)
    else:
        stream.declare(height, size.line, prefix=LEFT)
        stream.declare(width, size.line, prefix=RIGHT)
        stream.notes.append(f"not square, so rows are labelled {LEFT}N and columns {RIGHT}N")

    def batches() -> Iterator[Integers]:
        found = 0
        for rows in scan(stream.source, BLANKS, first_line=size.line + 1):
            found += len(rows)
            rows = _non_zero(stream, rows)
            columns = vertex_ids(rows, 1, width) + (0 if height == width else height)
            yield updates_of(np.column_stack([vertex_ids(rows, 0, height), columns]))
        check_count(stream.source, size.line, stated, found, "row")

    return batches()


def _unsized(stream: Stream, first_line: int) -> Iterator[Integers]:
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
        zero[unsure] = [bool(_ZERO.fullmatch(text)) for text in rows[unsure].texts(column)]
    if zero.any() and (note := "entries equal to 0 are not edges") not in stream.notes:
        stream.notes.append(note)
    return rows[~zero]
