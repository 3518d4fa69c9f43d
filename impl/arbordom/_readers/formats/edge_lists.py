"""Tables with one edge or one update a row, and any labels: edge lists, CSV, and `+ u v` streams."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from arbordom._readers.graph.numbered import LEFT, RIGHT, SIDES_NOTE
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.graph.updates import Updates, updates_of
from arbordom._readers.tables import doubts, notations
from arbordom._readers.tables.columns import Columns, is_edge_header, parse_columns
from arbordom._readers.tables.evidence import Evidence
from arbordom._readers.tables.inference import infer_columns
from arbordom._readers.tables.layout import Layout, Row, comment_cells, find_layout
from arbordom._readers.tables.named_ends import MergeWatch
from arbordom._readers.tables.names import TIME, is_directed, named_ends, positions
from arbordom._readers.tables.operations import operations_among_vertices
from arbordom._readers.tables.separators import find_separator, given_separator
from arbordom._readers.tables.times import by_time, continuations, looks_like_times, with_times
from arbordom._readers.tables.update_rows import UpdateRows
from arbordom._readers.text.messages import counted, listed, shown
from arbordom._readers.text.numbers import is_numeric
from arbordom._readers.text.options import needs_times
from arbordom._readers.text.rows import BLANKS, Integers, Rows, scan
from arbordom._scan import Labels

_SAYS_DIRECTED = re.compile(r"(?<!not )\b(directed|asym)\b(?!\W*(no|false|0)\b)", re.IGNORECASE)


def edge_layout(stream: Stream) -> Layout:
    """Find the separator, the titles and the header of a table of edges."""
    spec = stream.options.get("columns")
    return find_layout(
        stream.source,
        given_separator(stream.source, stream.options) or find_separator(stream.source),
        lambda cells, others: is_edge_header(cells, others, spec),
        stream.options.get("header"),
    )


def read_edge_list(stream: Stream) -> None:
    """Fill the stream from a table whose columns are named, given or inferred."""
    layout, options = edge_layout(stream), stream.options
    _align_header(layout)
    names, evidence = _column_names(layout, options.get("columns")), Evidence(layout)
    if spec := options.get("columns"):
        columns = _given_columns(stream, layout, parse_columns(spec, names))
    elif (op := operations_among_vertices(layout)) is not None and not named_ends(names):
        # A column before the operation holds times, and so may a named one after the ends.
        time = next(iter(positions(TIME, names)), 0 if op and needs_times(options) else None)
        columns = _given_columns(stream, layout, Columns(op + 1, op + 2, time=time, op=op))
    else:
        if options.get("header") is None:
            notations.refuse_leading_counts(layout)
        if not options.get("separator"):
            notations.refuse_one_column(layout)
        notations.refuse_other_notations(layout)
        notations.refuse_second_table(layout)
        timed = needs_times(options)
        columns = infer_columns(evidence, names, updates=stream.format == "updates", timed=timed)
    if columns.op is not None:
        stream.format = "updates"
    elif not options.get("bipartite") and (names or not spec):
        doubts.doubt_two_kinds(evidence, names, columns)
    doubts.doubt_intervals(layout, names, columns)
    stream.dynamic = columns.op is not None or needs_times(options)
    stream.notes += [*layout.report(), f"columns {columns}", *[SIDES_NOTE] * bool(options.get("bipartite"))]
    _note_ignored(stream, layout, names, columns)
    watches = [doubts.DeletionWatch(evidence, names, columns).see]
    watches += [] if spec else [MergeWatch(evidence, names, columns).see]
    batches = _Table(stream, layout, columns, names).read(watches)
    if columns.time is None or not stream.dynamic:
        stream.batches = with_times(stream, layout, batches, _shown_time(layout, names, columns))
    else:
        stream.batches = by_time(stream, layout, batches, columns.time)


def _given_columns(stream: Stream, layout: Layout, columns: Columns) -> Columns:
    lacks_time = needs_times(stream.options) and columns.time is None
    if lacks_time or (stream.format == "updates" and columns.op is None):
        raise stream.source.error(
            f"--columns must also say which column is {shown('time' if lacks_time else 'op')}"
        )
    if split := {columns.u, columns.v}.intersection(continuations(layout)):
        problem = f"column {min(split) + 1} is part of a time, not a vertex; skip it in --columns with -"
        raise stream.source.error(problem, layout.body[0].line)
    longer = [row for row in layout.body if len(row.filled) > max(3, columns.needed)]
    if (
        longer
        and columns.op is None
        and len({row.width for row in layout.body}) > 1
        and (advice := notations.list_advice(layout))
    ):
        stream.source.warn(f"ignored the fields after the ends; {advice}", longer[0].line)
    return columns


def _note_ignored(stream: Stream, layout: Layout, names: list[str], columns: Columns) -> None:
    said = any(_SAYS_DIRECTED.search(row.cells[0]) for row in layout.comments + layout.titles)
    named = max(columns.u, columns.v) < len(names) and is_directed(names[columns.u], names[columns.v])
    first = [cell.lower() for row in layout.body[:1] for cell in row.cells]
    if said or (named and "undirected" not in first) or {"->", "-->", "=>", "→", "directed"} & set(first):
        stream.ignore(DIRECTIONS)
    used = {columns.u, columns.v, columns.op}
    if stream.dynamic and columns.time is not None:
        used |= {columns.time, *continuations(layout)}
    width = max((row.width for row in layout.body), default=0)
    unused = [column for column in range(width) if column not in used and layout.column(column)]
    if unused:
        titled = all(column < len(names) and names[column] for column in unused)
        which = (
            listed([names[c] for c in unused])
            if titled
            else listed([str(c + 1) for c in unused]).replace("'", "")
        )
        stream.ignore(f"column{'s' * (len(unused) > 1)} {which}")


def _shown_time(layout: Layout, names: list[str], columns: Columns) -> int | None:
    """Return the column that evidently holds each row's time, though the graph does not depend on it."""
    if columns.time is not None:
        return columns.time
    taken = {columns.u, columns.v, columns.op, *continuations(layout)}
    rest = [column for column in range(layout.body[0].width if layout.body else 0) if column not in taken]
    named = [column for column in positions(TIME, names) if column in rest]
    leading = [0] if columns.op == 1 and 0 in rest else []
    found = named or [column for column in rest if looks_like_times(layout.column(column))] or leading
    return found[0] if len(found) == 1 else None


def _align_header(layout: Layout) -> None:
    """Give an empty name to a column that the header leaves out: a time of day, or R's row numbers."""
    if not layout.header or not layout.body or layout.counts:
        return
    names, missing = layout.header.cells, layout.body[0].width - layout.header.width
    # R quotes its row numbers, and pandas indents its header.
    text = layout.source.sample.text
    indexed = layout.numbers_its_rows and ('\n"1"' in text or text.startswith("  "))
    unnamed = [0] if missing == 1 and indexed else continuations(layout)
    if len(unnamed) == missing:
        for column in unnamed:
            names.insert(column, "")


def _column_names(layout: Layout, spec: str | None) -> list[str]:
    header = layout.header.cells if layout.header and not layout.counts else []
    if named_ends(header):
        return header
    # As in SNAP's files and BioGRID's, the last comment may be the header.
    for text in [text for _, (text,) in layout.comments if text.strip("#% \t-=")][-1:]:
        for separator in (layout.separator, BLANKS):
            names = comment_cells(text, separator)
            # Prose has spaces too, and hashtags may be labels.
            tabular = separator != BLANKS and len(names) > 2 and not any(map(is_numeric, names))
            known = named_ends(names) or is_edge_header(names, layout.body, spec)
            fits = all(len(names) in (row.width, len(row.filled)) for row in layout.body[:1])
            if fits and (named_ends(names) if header else known or tabular):
                return names
    return header


def _is_about_edge(row: Row, columns: Columns) -> bool:
    return len(row.cells) >= columns.needed and row.cells[columns.op or 0] != "="


class _Table:
    """Turns rows into updates, and refuses any row that does not fit the columns."""

    def __init__(self, stream: Stream, layout: Layout, columns: Columns, names: list[str]) -> None:
        self._names = names
        self._update_rows = None if columns.op is None else UpdateRows(stream, layout, columns, names)
        self._stream = stream
        self._layout = layout
        self._columns = columns
        self._prefixes = (LEFT, RIGHT) if stream.options.get("bipartite") else ()
        self._first_lone: tuple[int, str] | None = None
        self._header = None if layout.counts else layout.header
        # The row that all others must be as wide as. A row about one vertex is no measure.
        whole = (row for row in layout.body if columns.op is None or _is_about_edge(row, columns))
        self._first = self._header or next(whole, None)

    def read(self, watches: Sequence[Callable[[Rows], None]]) -> Iterator[tuple[Rows, Updates]]:
        stream, layout, columns, names = self._stream, self._layout, self._columns, self._names
        comments = doubts.CommentWatch(
            layout, names if named_ends(names) or stream.options.get("columns") else None
        )
        mentions = row_count = 0
        last: Rows | None = None
        for rows in scan(
            stream.source, layout.separator, first_line=layout.first_line, on_comments=comments.see
        ):
            rows = self._without_headers(rows)
            lone = self._update_rows.about_vertices(rows) if self._update_rows else np.zeros(len(rows), bool)
            edges = rows[~lone] if lone.any() else rows
            edges.refuse(edges.widths < columns.needed, self._too_short)
            if not stream.options.get("columns"):
                self._refuse_uneven(edges)
            for see in watches:
                see(edges)
            last = rows[-1:] if len(rows) else last
            rows, updates = self._update_rows.read(rows, lone) if self._update_rows else self._edges(rows)
            stream.note_first_edge(updates.rows)
            if mentions <= 2:
                mentions += int(np.count_nonzero(updates.rows[:, 1:] < 2))
            row_count += len(rows)
            yield rows, updates
        if self._first_lone:
            line, label = self._first_lone
            more = f", as in {counted(stream.lone_rows - 1, 'more row')}" if stream.lone_rows > 1 else ""
            stream.source.warn(
                f"{shown(label)} has no other end{more}, so it adds a vertex and no edge", line
            )
        if not layout.header and stream.options.get("header") is None and columns == Columns(0, 1):
            doubts.doubt_first_row(stream, layout, row_count, recurs=mentions > 2)
        if last is not None:
            doubts.doubt_last_row(last, columns)
        doubts.doubt_counts(stream, layout, row_count)
        doubts.doubt_labels(stream)

    def _edges(self, rows: Rows) -> tuple[Rows, Updates]:
        indices = rows.indices(self._columns.u, self._columns.v)
        ends = self._stream.labels.look_up(rows.fields, indices, True, *self._prefixes).reshape(-1, 2)
        return rows, updates_of(self._with_lone(rows, ends))

    def _with_lone(self, rows: Rows, ends: Integers) -> Integers:
        """A row with one end stands for a vertex with no edge, and becomes a loop."""
        if not ends.size or ends.min() >= 0:
            return ends
        lone, vertices = ends.min(axis=1) < 0, ends.max(axis=1)
        never_filled = not (self._layout.column(self._columns.u) and self._layout.column(self._columns.v))
        rows.refuse(lone if never_filled else vertices < 0, self._empty_end)
        first = int(lone.argmax())
        self._first_lone = self._first_lone or (int(rows.lines[first]), self._stream.labels[vertices[first]])
        self._stream.lone_rows += int(lone.sum())
        return np.where(ends < 0, vertices[:, None], ends)

    def _without_headers(self, rows: Rows) -> Rows:
        """Drop the copies of the header that joining several files leaves behind."""
        header = self._header
        if not header or len(header.cells) < self._columns.needed or self._stream.options.get("header"):
            return rows
        names = Labels()
        for column in (self._columns.u, self._columns.v):
            names.add(header.cells[column])
        reaches = rows.widths >= self._columns.needed
        found = names.look_up(rows.fields, rows[reaches].indices(self._columns.u, self._columns.v), False)
        reaches[reaches] = (found[::2] == 0) & (found[1::2] == 1)
        return rows[~reaches]

    def _empty_end(self, cells: list[str]) -> str:
        return f"one end of the edge is empty in {shown(self._layout.separator.join(cells))}"

    def _too_short(self, cells: list[str]) -> str:
        found = f"{counted(len(cells), 'field')}: {shown(self._layout.separator.join(cells))}"
        wider = any(len(row.filled) > 2 for row in self._layout.body) and not self._header
        advice = notations.list_advice(self._layout) if wider else None
        return f"expected the columns {self._columns}, found {found}" + (f"; {advice}" if advice else "")

    def _refuse_uneven(self, rows: Rows) -> None:
        """An extra field may be half of a label or a further neighbour, so it cannot just be ignored."""
        first = self._first
        if first is None or (self._stream.source.origin and self._header):
            return
        if first.width == 3 and first.cells[2].startswith("{"):
            return
        uneven = rows.filled > first.width
        if not self._header or self._layout.separator == BLANKS:
            uneven |= rows.widths < len(first.filled)
        rows.refuse(
            uneven,
            lambda cells: (
                f"has {len(cells)} fields but line {first.line} has {first.width}; "
                + notations.uneven_advice(self._layout, self._columns, cells)
            ),
        )
