"""METIS: `n m [fmt [ncon]]`, then one line for each vertex with its neighbours, numbered from 1."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from arbordom._errors import InputError
from arbordom._readers.graph.numbered import check_count
from arbordom._readers.graph.stream import MOST_VERTICES, Stream
from arbordom._readers.graph.updates import updates_of
from arbordom._readers.text.messages import shown
from arbordom._readers.text.rows import BLANKS, Integers, Rows, scan, split
from arbordom._readers.text.source import Source

# A title may stand above the header, but no line that starts with a digit.
_HEADER = re.compile(
    r"(?:[ \t]*+(?:[^\d\n].*)?\n)*+"
    r"[ \t]*(\d{1,100})[ \t]+(\d{1,100})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,9}))?)?[ \t]*(?:[%#].*)?$",
    re.MULTILINE | re.ASCII,
)
_SUFFIXES = (".graph", ".metis", ".mgraph")
_MOST_DROPPED_LINES = 10_000


class _Header(NamedTuple):
    line: int
    vertices: int
    edges: int
    sizes: int  # How many numbers stand before a vertex's weights,
    weights: int  # how many weights follow,
    stride: int  # and how many numbers each neighbour takes.


class _Lists(NamedTuple):
    arcs: Integers  # (vertex, neighbour), from 0
    costs: Integers  # (vertex, its first weight)
    lines: Integers  # (vertex, its line)
    length: int  # The vertex lines, blank ones included.


def _header(source: Source) -> _Header | None:
    match = _HEADER.match(source.sample.text)
    if not match:
        return None
    sizes, weighted, edge_weights = map(int, (match[3] or "").zfill(3))
    weights = weighted and max(1, int(match[4] or 1))
    return _Header(1 + match[0].count("\n"), int(match[1]), int(match[2]), sizes, weights, 1 + edge_weights)


def is_metis(stream: Stream) -> bool:
    """Whether the lines agree with each other as adjacency lists, or are too uneven to be anything else."""
    source = stream.source
    header = _header(source)
    if header is None:
        return False
    body = source.sample.text.split("\n", header.line)[-1].encode()
    rows = split(source, body, BLANKS, line=header.line + 1)
    widths = set(rows.widths.tolist())
    named = source.suffix in _SUFFIXES
    if named and widths != {2}:
        return True
    try:
        lists = _read_lists(header, [rows])
    except InputError:
        return False
    seen = lists.arcs[lists.arcs[:, 1] < lists.length]
    if _one_sided(seen) is not None or (lists.arcs[:, 0] == lists.arcs[:, 1]).any():
        return False
    if not source.sample.is_whole_file:
        return len(widths) > 1 or len(seen) > 20 or (named and header.vertices == header.edges)
    # Some programs count each edge at both of its ends.
    counted_twice = len(lists.arcs) == header.edges and lists.length >= header.vertices
    if named and len(rows) == header.vertices:
        return True
    if (len(lists.arcs) != 2 * header.edges and not counted_twice) or (
        lists.length < header.vertices and len(seen) < len(lists.arcs)
    ):
        return False
    if (
        widths == {2}
        and len(rows) == lists.length
        and not named
        and not (header.weights or header.stride > 1)
    ):
        doubt = "this is valid both as METIS and as an edge list; give --format metis or --format edges"
        raise source.error(doubt, header.line)
    return bool(len(rows))


def read_metis(stream: Stream) -> None:
    """Fill the stream from a METIS file. A vertex's weight is its cost."""
    source = stream.source
    header = _header(source)
    if header is None:
        raise source.error("a METIS file starts with the line `VERTICES EDGES [FMT [NCON]]`")
    stream.declare(header.vertices, header.line)
    lists = _read_lists(header, scan(source, BLANKS, first_line=header.line + 1))
    # Editors drop the blank lines of isolated vertices at the end. The edge count tells that from a cut.
    missing = header.vertices - lists.length
    excused = (
        0 if header.weights or len(lists.arcs) != 2 * header.edges else lists.length + _MOST_DROPPED_LINES
    )
    if missing > excused:
        raise source.error(
            f"the header declares {header.vertices:,} vertices, but only {lists.length:,} lines follow"
        )
    if (arc := _one_sided(lists.arcs)) is not None:
        line = int(lists.lines[lists.lines[:, 0] == arc[0]][0, 1])
        problem = f"vertex {arc[0] + 1} lists {arc[1] + 1}, which does not list it"
        raise source.error(f"{problem}; in METIS a blank line is a vertex too", line)
    edges = lists.arcs[lists.arcs[:, 0] <= lists.arcs[:, 1]]
    if header.edges == 2 * len(edges) > 0:
        source.warn(
            f"the header declares {header.edges:,} edges, and so counts each at both ends", header.line
        )
    else:
        check_count(stream, header.line, header.edges, len(edges), "edge")
    if header.stride > 1:
        stream.ignore("edge weights")
    if header.weights and not stream.options.get("costs"):
        _use_weights(stream, header, lists)
    stream.batches = iter([updates_of(edges)])


def _use_weights(stream: Stream, header: _Header, lists: _Lists) -> None:
    costs = np.zeros(header.vertices, dtype=np.int64)
    costs[lists.costs[:, 0]] = lists.costs[:, 1]
    if not costs.all():
        vertex = int(costs.argmin()) + 1
        raise stream.source.error(f"vertex {vertex} has no positive weight to use as its cost; give --costs")
    if header.weights > 1:
        stream.source.warn(f"of each vertex's {header.weights} weights, the first is its cost", header.line)
    stream.own_costs = costs.tolist()
    stream.notes.append("vertex costs")


def _read_lists(header: _Header, blocks: Iterable[Rows]) -> _Lists:
    empty = np.empty((0, 2), dtype=np.int64)
    parts, count, line = [(empty, empty, empty)], 0, header.line + 1
    for rows in blocks:
        comments = rows.fields.comment_lines
        offsets = rows.lines - line
        parts.append(_block_lists(header, rows, count + offsets - np.searchsorted(comments, offsets)))
        count += rows.fields.line_count - len(comments)
        line += rows.fields.line_count
    arcs, costs, lines = (np.concatenate(part) for part in zip(*parts, strict=True))
    return _Lists(arcs, costs, lines, count)


def _block_lists(header: _Header, rows: Rows, vertices: Integers) -> tuple[Integers, Integers, Integers]:
    limit, lead = min(header.vertices, MOST_VERTICES), header.sizes + header.weights
    rows.refuse(
        vertices >= limit, lambda _: f"a line beyond the {header.vertices:,} vertices that are declared"
    )
    misfit = (rows.widths < lead) | ((rows.widths - lead) % header.stride != 0)
    rows.refuse(misfit, lambda cells: f"{len(cells)} numbers do not fit the weights that the header declares")
    degrees = (rows.widths - lead) // header.stride
    row_of = np.repeat(np.arange(len(rows)), degrees)
    ranks = np.arange(len(row_of)) - (np.cumsum(degrees) - degrees)[row_of]
    indices = rows.firsts[row_of] + lead + header.stride * ranks
    neighbours = rows.fields.naturals(indices) - 1
    if len(bad := np.flatnonzero((neighbours < 0) | (neighbours >= limit))):
        found = shown(rows.fields.texts(indices[bad[:1]])[0])
        line = int(rows.lines[row_of[bad[0]]])
        raise rows.source.error(f"expected a vertex from 1 to {header.vertices:,}, found {found}", line)
    weights = np.maximum(0, rows.fields.naturals(rows.indices(header.sizes if header.weights else 0)))
    arcs = np.column_stack([vertices[row_of], neighbours])
    return arcs, np.column_stack([vertices, weights]), np.column_stack([vertices, rows.lines])


def _one_sided(arcs: Integers) -> tuple[int, int] | None:
    """Return an arc whose reverse is missing, if there is one."""
    forward, backward = arcs[:, 0] << 32 | arcs[:, 1], arcs[:, 1] << 32 | arcs[:, 0]
    if np.array_equal(np.sort(forward), np.sort(backward)):
        return None
    missing = forward[~np.isin(forward, backward)]
    return divmod(int(missing[0]), 1 << 32) if len(missing) else None
