"""What the formats with numbered vertices share: a header that counts them, and ids that must fit it."""

from __future__ import annotations

from arbordom._readers.graph.stream import Stream
from arbordom._readers.text.messages import counted, shown
from arbordom._readers.text.rows import Integers, Rows

# A bipartite file numbers each side from 1, so the labels say which side is meant.
LEFT, RIGHT = "left:", "right:"
SIDES_NOTE = f"the two sides are labelled {LEFT} and {RIGHT}"
# So many vertices cost little enough to be taken on a header's word.
TRUSTED_VERTICES = 1_000_000


def vertex_ids(rows: Rows, column: int, count: int | None = None, first: int = 1) -> Integers:
    """Return a column of vertex numbers, less `first`. They must lie within the count, if any."""
    ids = rows.fields.naturals(rows.indices(column)) - first
    if count is None:
        rows.refuse(
            ids < 0, lambda cells: f"expected a vertex number from {first}, found {shown(cells[column])}"
        )
    else:
        span = f"from {first} to {first + count - 1:,}, as the header declares"
        rows.refuse(
            (ids < 0) | (ids >= count),
            lambda cells: f"expected a vertex {span}, found {shown(cells[column])}",
        )
    return ids


def refuse_widths(rows: Rows, least: int, most: int, form: str) -> None:
    """Refuse a row that has too few or too many fields for its form."""
    bad = (rows.filled < least) | (rows.filled > most)
    rows.refuse(bad, lambda cells: f"expected `{form}`, found {shown(' '.join(cells))}")


def check_count(stream: Stream, line: int, stated: int, found: int, noun: str) -> None:
    """Warn if the file holds another number of rows than its header says."""
    if found == stated:
        return
    problem = f"the header declares {counted(stated, noun)}, but the file has {found:,}"
    if found < stated and stream.declared > TRUSTED_VERTICES + 2 * found:
        raise stream.source.error(f"{problem}, too few to bear out its {stream.declared:,} vertices", line)
    stream.source.warn(problem + ("; it may be cut short" if found < stated else ""), line)
