"""DynGraphLab's .seq: `# vertices updates`, then `1 u v` to insert and `0 u v` to delete, with ids from 0."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from arbordom._readers.formats.edge_lists import edge_layout, read_edge_list
from arbordom._readers.graph.numbered import check_count, refuse_widths, vertex_ids
from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.updates import Updates, updates_of
from arbordom._readers.tables.layout import Layout
from arbordom._readers.tables.operations import read_operations
from arbordom._readers.text.rows import Rows, scan, sparing

_HEADER = re.compile(r"#[\s,;]*(\d{1,100})[\s,;]+(\d{1,100})[\s,;]*")


def _header(layout: Layout) -> tuple[int, int, int] | None:
    """Return the header's line and its two counts."""
    for line, (text,) in layout.comments:
        if counts := _HEADER.fullmatch(text):
            return line, int(counts[1]), int(counts[2])
    return None


def is_seq(stream: Stream) -> bool:
    """Whether the header is there and the rows start with 0 or 1, or else the name says so."""
    if stream.source.suffix == ".seq":
        return True
    if not re.search(r"^[ \t]*#[\s,;]*\d", stream.source.sample.text, re.MULTILINE):
        return False
    layout = edge_layout(stream)
    updates = sum(len(row.filled) == 3 and row.cells[0] in ("0", "1") for row in layout.body)
    return _header(layout) is not None and updates >= 0.9 * len(layout.body) - (updates > 1)


def read_seq(stream: Stream) -> None:
    """Fill the stream from a .seq file. Without its header, that is a plain list of updates."""
    layout = edge_layout(stream)
    header = _header(layout)
    if header is None:
        stream.format = "updates"
        read_edge_list(stream)
        return
    line, vertices, stated = header
    stream.declare(vertices, line, first=0)
    stream.dynamic = True
    stream.notes += layout.report()[1:]

    def updates(rows: Rows) -> Updates:
        refuse_widths(rows, 3, 3, "1 u v` or `0 u v")
        ops = read_operations(rows, 0)
        ends = [vertex_ids(rows, column, vertices, first=0) for column in (1, 2)]
        return updates_of(np.column_stack(ends), ops)

    def batches() -> Iterator[Updates]:
        found = 0
        for rows in scan(stream.source, layout.separator, first_line=layout.first_line):
            found += len(rows)
            yield from sparing(rows, updates)
        # Published files often hold more updates than they declare.
        if not stream.source.stopped:
            check_count(stream, line, stated, min(found, stated), "update")

    stream.batches = batches()
