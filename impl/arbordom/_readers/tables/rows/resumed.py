"""A table that goes on from an earlier run, and no longer shows its header."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arbordom._readers.graph.bookmark import Table
from arbordom._readers.graph.stream import Stream
from arbordom._readers.tables.layout import Layout
from arbordom._readers.tables.operations import OPERATIONS, VERTEX_OPERATIONS
from arbordom._readers.text.messages import shown
from arbordom._readers.text.rows import split
from arbordom._readers.text.source import Source

# If more lines than these are unlike the last table, the pipe brings another one.
_MOST_LEADING_STRAYS = 3


def earlier_table(stream: Stream, layout: Layout) -> Table | None:
    """Return how the last table was read, if these rows have no header and are of the same shape."""
    table = stream.gate.bookmark.table if stream.gate else None
    if table is None or layout.header or (layout.body and layout.separator != table.separator):
        return None
    roles, rows = table.columns.split(","), [row.cells for row in layout.body]
    if "op" in roles:
        op = roles.index("op")
        fitting = sum(len(row) > op and row[op].lower() in OPERATIONS for row in rows)
    else:
        fitting = sum(len(row) == table.width and row[0].lower() not in VERTEX_OPERATIONS for row in rows)
    return table if 2 * fitting >= len(rows) else None


def note_table(stream: Stream, layout: Layout, names: list[str], columns: str) -> None:
    """Keep the reading for a later run. `columns` is spelled as for --columns."""
    if stream.gate and (layout.body or layout.header):
        width = layout.usual_width or len(names)
        stream.gate.bookmark.table = Table(layout.separator, width, names, columns)


def skip_leading_strays(stream: Stream) -> None:
    """A slow pipe's format is told from its first line, so a bad one there would spoil all that follow."""
    source, table = stream.source, stream.gate.bookmark.table if stream.gate else None
    if table and source.live and source.bad_rows:
        source.rewrite(lambda blocks: _from_first_fit(source, table, blocks))


def _from_first_fit(source: Source, table: Table, blocks: Iterator[bytes]) -> Iterator[bytes]:
    number = strays = 0
    for block in blocks:
        lines = block.split(b"\n")
        for index, line in enumerate(lines[:-1]):
            number += 1
            rows = split(source, line + b"\n", table.separator)
            if not len(rows) and rows.fields.consumed:
                continue  # It is blank, or a comment.
            fits = len(rows) and rows.widths[0] == table.width
            if fits or _announces_itself(line) or strays == _MOST_LEADING_STRAYS:
                yield b"\n".join(lines)
                yield from blocks
                return
            source.skip(source.error(f"{shown(line.decode())} is unlike the rows of the last run", number))
            lines[index] = b""
            strays += 1
        yield b"\n".join(lines)


def _announces_itself(line: bytes) -> bool:
    words = re.split(r"[\s,;|]+", line.decode().lower())
    return line.startswith((b"{", b"[", b"<")) or any(word in VERTEX_OPERATIONS for word in words[:2])
