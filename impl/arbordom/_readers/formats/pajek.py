"""Pajek: `*Vertices n`, then edges as pairs, as lists or as a matrix. networkx reads only the pairs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

import attrs
import numpy as np

from arbordom._readers.graph.intervals import ADVICE, History
from arbordom._readers.graph.nodes import NodeGraph, warn_of_further_graphs
from arbordom._readers.graph.numbered import refuse_widths, vertex_ids
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.graph.updates import updates_of
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural, is_numeric
from arbordom._readers.text.options import INTERVAL_OPTIONS, follows_intervals
from arbordom._readers.text.rows import BLANKS, Integers, Rows, scan
from arbordom._readers.text.timesets import ALWAYS, Interval

_START = re.compile(r"^[ \t]*\*(vertices[ \t]+\d|network\b(?s:.*)^[ \t]*\*vertices)", re.I | re.M)
_PAIRS, _LISTS = ("*edges", "*arcs", "*links"), ("*edgeslist", "*arcslist")
# A project file holds these beside its network, each with a *Vertices line of its own.
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# When a vertex or an edge exists, as in [1-3,7,9-*].
_TIMES = re.compile(r"(?<!\S)\[([-\d\s,;.*]+)\](?!\S)")
_RANGE = re.compile(r"\s*(\*|-?[\d.]+)\s*(?:-\s*(\*|-?[\d.]+)\s*)?")


def is_pajek(stream: Stream) -> bool:
    """Whether a line declares the vertices."""
    return bool(_START.search(stream.source.sample.text))


def read_pajek(stream: Stream) -> None:
    """Fill the stream from Pajek. Labels are used if every vertex has its own, and numbers otherwise."""
    network = _Network(stream)
    for rows in _sections(stream):
        first = rows.cells(0)
        if first[0].startswith("*"):
            if not network.open_section(first, int(rows.lines[0])):
                warn_of_further_graphs(stream)
                break
            rows = rows[1:]
        network.read(rows)
    network.finish()


def _sections(stream: Stream) -> Iterator[Rows]:
    """Yield runs of rows, of which only the first can be a heading."""
    for rows in scan(stream.source, BLANKS):
        odd = np.flatnonzero(rows.fields.naturals(rows.indices(0)) < 0)
        texts = rows.fields.texts(rows.firsts[odd])
        headings = [row for row, text in zip(odd.tolist(), texts, strict=True) if text.startswith("*")]
        yield from (rows[start:stop] for start, stop in pairwise([0, *headings, len(rows)]) if start < stop)


class _Network:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._section = ""
        self._sizes: list[int] = []  # The vertices, and in a two-mode network those of the first mode.
        self._line = 0
        self._described: dict[int, dict[str, str]] = {}
        self._edges = [np.empty((0, 2), dtype=np.int64)]
        self._entries: list[Integers] = []
        self._entry_count = 0
        self._history = History(stream) if follows_intervals(stream.options) else None
        self._warned = False

    def open_section(self, cells: list[str], line: int) -> bool:
        """Take a heading. Return False if it starts another network."""
        self._close_matrix()
        heading, source = cells[0].lower().partition(":")[0], self._stream.source
        if heading == "*vertices" and self._section in _OTHER_OBJECTS:
            return True
        if heading in ("*network", "*vertices") and self._sizes:
            return False
        if heading == "*vertices":
            self._sizes, self._line = [int(cell) for cell in cells[1:3] if is_natural(cell)], line
            if not self._sizes or self._sizes[-1] > self._sizes[0]:
                raise source.error(f"expected `*Vertices COUNT`, found {shown(' '.join(cells))}", line)
        elif heading in _OTHER_OBJECTS:
            self._stream.ignore(f"a {heading[1:]}")
        elif heading not in (*_PAIRS, *_LISTS, "*matrix", "*network", "*description"):
            raise source.error(f"the Pajek section {shown(cells[0])} is not read", line)
        elif heading in (*_PAIRS, *_LISTS, "*matrix") and not self._sizes:
            raise source.error("expected `*Vertices COUNT` first", line)
        self._section = heading
        return True

    def read(self, rows: Rows) -> None:
        if not len(rows) or not self._sizes:
            return
        count = self._sizes[0]
        if self._section.startswith("*arcs"):
            self._stream.ignore(DIRECTIONS)
        if self._section == "*vertices":
            self._read_vertices(rows)
        elif self._section in _PAIRS:
            self._read_pairs(_without_relations(rows))
        elif self._section in _LISTS:
            indices, row_of = rows.tails(1)
            heads = rows.fields.naturals(indices) - 1
            # A minus sign gives the edge a negative value.
            signed = rows.fields.texts(indices[heads < -1])
            heads[heads < -1] = [
                int(text[1:]) - 1 if re.fullmatch(r"-\d{1,9}", text) else -1 for text in signed
            ]
            bad = np.isin(np.arange(len(rows)), row_of[(heads < 0) | (heads >= count)])
            rows.refuse(bad, lambda cells: f"expected vertices from 1 to {count:,}: {shown(' '.join(cells))}")
            self._edges.append(np.column_stack([vertex_ids(rows, 0, count)[row_of], heads]))
        elif self._section == "*matrix":
            entries = rows.non_zero(*rows.tails(0))
            self._entries.append(np.flatnonzero(entries) + self._entry_count)
            self._entry_count += len(entries)

    def _read_vertices(self, rows: Rows) -> None:
        for row, vertex in enumerate(vertex_ids(rows, 0, self._sizes[0]).tolist()):
            cells, line = rows.cells(row)[1:], int(rows.lines[row])
            # A label like [7] is no time, but a range in the label's place is.
            labelled = not (cells and _TIMES.match(" ".join(cells)) and "-" in "".join(cells))
            rest, intervals = self._without_times(cells[labelled:], line)
            self._described[vertex] = _attributes(cells[:labelled] + rest if labelled else [])
            if self._history:
                self._history.add_vertex(vertex, intervals, line)

    def _read_pairs(self, rows: Rows) -> None:
        refuse_widths(rows, 2, 1000, "u v")
        if (rows.filled > 2).any():
            self._stream.ignore("edge attributes")
        ends = np.column_stack([vertex_ids(rows, column, self._sizes[0]) for column in (0, 1)])
        indices, row_of = rows.tails(2)
        words = np.isnan(rows.fields.numbers(indices))
        opens = np.array([text.startswith("[") for text in rows.fields.texts(indices[words])], dtype=np.bool_)
        timed = np.unique(row_of[words][opens])
        for row in timed.tolist() if self._history or not self._warned else ():
            line = int(rows.lines[row])
            _, intervals = self._without_times(rows.cells(row)[2:], line)
            if self._history:
                self._history.add_edge(ends[row, 0], ends[row, 1], intervals or [ALWAYS], line)
        self._edges.append(np.delete(ends, timed, axis=0) if self._history else ends)

    def _without_times(self, cells: list[str], line: int) -> tuple[list[str], list[Interval]]:
        """Return the cells that are left, and the intervals that the others gave."""
        first = next((at for at, cell in enumerate(cells) if self._opens_times(cells, at)), None)
        if first is None:
            return cells, []
        source, text = self._stream.source, " ".join(cells[first:])
        times = _TIMES.match(text)
        ranges = [_RANGE.fullmatch(part) for part in re.split("[,;]", times[1])] if times else [None]
        if not times or not all(ranges):
            if self._history:
                raise source.error(f"expected times like [1-3,7,9-*], found {shown(text)}", line)
            return cells, []
        if not self._history and not self._warned:
            self._warned = True
            source.warn(
                f"times like {times[0]} are ignored, so every edge is present at once; {ADVICE}", line
            )
        intervals = [Interval(found[1], found[2] or found[1]) for found in ranges if found]
        return cells[:first] + cells[first + len(times[0].split()) :], intervals

    @staticmethod
    def _opens_times(cells: list[str], at: int) -> bool:
        """After the key `l` comes an edge's label, which may have brackets too."""
        return cells[at].startswith("[") and cells[at - 1 : at] != ["l"]

    def _close_matrix(self) -> None:
        if self._section != "*matrix":
            return
        height, offset = self._sizes[-1], sum(self._sizes[1:])
        width = self._sizes[0] - offset
        if self._entry_count != height * width:
            problem = (
                f"a matrix of {height:,} by {width:,} was expected, but it has {self._entry_count:,} entries"
            )
            raise self._stream.source.error(problem)
        self._edges += [
            np.column_stack([places // width, places % width + offset]) for places in self._entries
        ]
        self._section, self._entries, self._entry_count = "", [], 0

    def finish(self) -> None:
        self._close_matrix()
        stream = self._stream
        if not self._sizes:
            raise stream.source.error("a Pajek network starts with `*Vertices COUNT`")
        if len(self._described) == self._sizes[0]:
            graph = NodeGraph(stream, "label")
            for vertex in range(self._sizes[0]):
                graph.add_node(str(vertex + 1), self._described[vertex])
            graph.finish()
            stream.numbered = True
        else:
            by_id = ["label"] if stream.options.get("label") == "id" else []
            stream.accept_only([*by_id, *INTERVAL_OPTIONS], "unlabelled Pajek")
            stream.declare(self._sizes[0], self._line)
            if self._described:
                stream.ignore("labels, which some vertices lack")
        stream.batches = map(updates_of, self._edges)
        if self._history:
            lasting = np.concatenate(self._edges)
            no_bound = np.full(len(lasting), -1)
            self._history.add_edges(lasting, no_bound, no_bound, no_bound)
            self._history.follow()


def _without_relations(rows: Rows) -> Rows:
    """A row like `2: 3 4` starts with the number of its relation."""
    shift = (rows.fields.naturals(rows.firsts) < 0).astype(np.int64)
    shift[shift > 0] = [bool(re.fullmatch(r"\d+:", text)) for text in rows[shift > 0].texts(0)]
    return attrs.evolve(
        rows, firsts=rows.firsts + shift, widths=rows.widths - shift, filled=rows.filled - shift
    )


def _attributes(cells: list[str]) -> dict[str, str]:
    """After the label come coordinates, perhaps a shape, and then keys and values."""
    rest = cells[1:]
    rest = rest[next((at for at, cell in enumerate(rest) if not is_numeric(cell)), len(rest)) :]
    rest = rest[len(rest) % 2 :]
    return dict(zip(rest[::2], rest[1::2], strict=True)) | {"label": cells[0] if cells else ""}
