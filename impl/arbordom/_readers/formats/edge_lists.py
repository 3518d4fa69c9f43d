"""Tables with one edge or one update a row, and any labels: edge lists, CSV, and `+ u v` streams."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from arbordom._readers.graph.stream import INSERT, Stream, updates_of
from arbordom._readers.graph.timeline import Timed, in_order, windowed
from arbordom._readers.graph.window import parse_window
from arbordom._readers.tables.columns import OPERATIONS, Columns, is_edge_header, named_ends, parse_columns
from arbordom._readers.tables.doubts import (
    CommentWatch,
    doubt_counts,
    doubt_first_row,
    doubt_labels,
    doubt_two_kinds,
)
from arbordom._readers.tables.inference import infer_columns
from arbordom._readers.tables.layout import Layout, comment_cells, find_layout
from arbordom._readers.tables.notations import refuse_leading_counts, refuse_other_notations
from arbordom._readers.tables.separators import find_separator, named_separator
from arbordom._readers.tables.times import Clock, continuations
from arbordom._readers.text.messages import counted, shown
from arbordom._readers.text.rows import BLANKS, Integers, Rows, scan
from arbordom._scan import Labels


def edge_layout(stream: Stream) -> Layout:
    """Find the separator, the titles and the header of a table of edges."""
    given, spec = stream.options.get("separator"), stream.options.get("columns")
    separator = named_separator(given) if given else find_separator(stream.source)
    return find_layout(
        stream.source,
        separator,
        lambda cells, below: is_edge_header(cells, below, spec),
        stream.options.get("header"),
    )


def read_edge_list(stream: Stream) -> None:
    """Fill the stream from a table whose columns are named, given or inferred."""
    layout = edge_layout(stream)
    _align_header(layout)
    names = _column_names(layout)
    spec, window = stream.options.get("columns"), stream.options.get("window")
    updates = stream.format == "updates"
    if spec:
        columns = parse_columns(spec, names)
        if (window and columns.time is None) or (updates and columns.op is None):
            role = "time" if window and columns.time is None else "op"
            raise stream.source.error(f"--columns must also say which column is {shown(role)}")
        if split := {columns.u, columns.v}.intersection(continuations(layout)):
            problem = f"column {min(split) + 1} is part of a time, not a vertex; skip it in --columns with -"
            raise stream.source.error(problem, layout.body[0].line)
    else:
        refuse_other_notations(layout)
        columns = infer_columns(layout, names, updates=updates, timed=bool(window))
    if columns.op is not None:
        stream.format = "updates"
    elif not spec:
        doubt_two_kinds(layout, names, columns)
    stream.dynamic = columns.op is not None or bool(window)
    stream.notes += [*layout.report(), f"columns {columns}"]
    table = _Table(stream, layout, columns)
    if columns.time is None or not stream.dynamic:
        stream.batches = (updates for _, updates in table.read())
    else:
        stream.batches = by_time(stream, layout, table.read(), columns.time)


def by_time(
    stream: Stream, layout: Layout, batches: Iterator[tuple[Rows, Integers]], column: int
) -> Iterator[Integers]:
    """Order the updates by the times in their rows, and apply the window if there is one."""
    window = stream.options.get("window")
    wants_seconds = window is not None and parse_window(window)[1]
    clock = Clock(layout, column, order=stream.options.get("dates"), wants_seconds=wants_seconds)
    timed = in_order(stream, (Timed(updates, clock.read(rows)) for rows, updates in batches))
    return windowed(stream, timed, clock, window) if window else (batch.rows for batch in timed)


def read_operations(rows: Rows, column: int) -> Integers:
    """Return 1 for each insertion and 0 for each deletion."""
    ops = rows.keywords(column, OPERATIONS)
    rows.refuse(ops < 0, lambda cells: f"{shown(cells[column])} is no operation; write + or 1, - or 0")
    return ops


def _align_header(layout: Layout) -> None:
    """Give an empty name to a column that the header leaves out: a time of day, or R's row numbers."""
    if not layout.header or not layout.body or layout.counts:
        return
    names, missing = layout.header.cells, layout.body[0].width - layout.header.width
    quoted_numbers = layout.numbers_its_rows and '\n"1"' in layout.source.sample.text
    unnamed = [0] if missing == 1 and quoted_numbers else continuations(layout)
    if len(unnamed) == missing:
        for column in unnamed:
            names.insert(column, "")


def _column_names(layout: Layout) -> list[str]:
    if layout.header and not layout.counts:
        return layout.header.cells
    # As in SNAP's files, the last comment may be the header.
    for comment in layout.comments[-1:]:
        names = comment_cells(comment.cells[0], layout.separator)
        if named_ends(names) and all(len(names) == row.width for row in layout.body[:1]):
            return names
    return []


class _Table:
    """Turns rows into updates, and refuses any row that does not fit the columns."""

    def __init__(self, stream: Stream, layout: Layout, columns: Columns) -> None:
        self._stream = stream
        self._layout = layout
        self._columns = columns
        self._header = None if layout.counts else layout.header
        self._first = self._header or (layout.body[0] if layout.body else None)

    def read(self) -> Iterator[tuple[Rows, Integers]]:
        stream, layout, columns = self._stream, self._layout, self._columns
        watch = CommentWatch(layout)
        mentions = row_count = 0
        if stream.options.get("header") is None and not stream.options.get("columns"):
            refuse_leading_counts(layout)
        for rows in scan(
            stream.source, layout.separator, first_line=layout.first_line, on_comments=watch.see
        ):
            rows.refuse(rows.widths < columns.needed, self._too_short)
            rows = self._without_headers(rows)
            if not stream.options.get("columns"):
                self._refuse_uneven(rows)
            rows, updates = self._updates(rows)
            mentions += int(np.count_nonzero(updates[:, 1:] < 2))
            row_count += len(rows)
            yield rows, updates
        if not layout.header and stream.options.get("header") is None and columns == Columns(0, 1):
            doubt_first_row(stream, layout, row_count, recurs=mentions > 2)
        doubt_counts(stream, layout, row_count)
        doubt_labels(stream)

    def _updates(self, rows: Rows) -> tuple[Rows, Integers]:
        labels, columns = self._stream.labels, self._columns
        if columns.op is None:
            return rows, updates_of(self._ends(rows, add=True))
        ops = read_operations(rows, columns.op)
        if columns.time is not None and not self._stream.source.live:
            # A deletion may stand above its insertion and still come later in time.
            return rows, updates_of(self._ends(rows, add=True), ops)
        # A deletion creates no vertex, so one that names a vertex not met yet is dropped here.
        known = len(labels)
        self._ends(rows[ops == INSERT], add=True)
        ends = self._ends(rows, add=False)
        newest = np.maximum.accumulate(np.where(ops == INSERT, ends.max(axis=1), known - 1))
        kept = (ends.min(axis=1) >= 0) & (ends.max(axis=1) <= np.maximum(newest, known - 1))
        self._stream.dropped_deletions += len(rows) - int(kept.sum())
        return rows[kept], updates_of(ends[kept], ops[kept])

    def _ends(self, rows: Rows, *, add: bool) -> Integers:
        indices = rows.indices(self._columns.u, self._columns.v)
        ends = self._stream.labels.look_up(rows.fields, indices, add).reshape(-1, 2)
        if ends.size and ends.min() < 0:
            empty = np.array([not text for text in rows.fields.texts(indices)]).reshape(-1, 2)
            rows.refuse(empty[:, 0] | empty[:, 1], self._empty_end)
        return ends

    def _without_headers(self, rows: Rows) -> Rows:
        """Drop the copies of the header that joining several files leaves behind."""
        header = self._header
        if not header or len(header.cells) < self._columns.needed or self._stream.options.get("header"):
            return rows
        names = Labels()
        for column in (self._columns.u, self._columns.v):
            names.add(header.cells[column])
        found = names.look_up(rows.fields, rows.indices(self._columns.u, self._columns.v), False)
        return rows[(found[::2] != 0) | (found[1::2] != 1)]

    def _empty_end(self, cells: list[str]) -> str:
        return f"one end of the edge is empty in {shown(self._layout.separator.join(cells))}"

    def _too_short(self, cells: list[str]) -> str:
        found = f"{counted(len(cells), 'field')}: {shown(self._layout.separator.join(cells))}"
        return f"expected the columns {self._columns}, found {found}"

    def _refuse_uneven(self, rows: Rows) -> None:
        """An extra field may be half of a label or a further neighbour, so it cannot just be ignored."""
        first = self._first
        if first is None:
            return
        if first.width == 3 and first.cells[2].startswith("{"):
            return
        uneven = rows.filled > first.width
        if not self._header or self._layout.separator == BLANKS:
            uneven |= rows.widths < len(first.filled)
        fix = f"quote labels that hold the separator, or give --columns {self._columns} to ignore the rest"
        rows.refuse(
            uneven, lambda cells: f"has {len(cells)} fields but line {first.line} has {first.width}; {fix}"
        )
