"""A graph file as its readers deliver it: labels, costs, and updates on dense vertex ids."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from arbordom._readers.graph.bookmark import Gate
from arbordom._readers.graph.memory import Stage
from arbordom._readers.graph.updates import ADD_VERTEX, INSERT, ExactCost, Updates
from arbordom._readers.text.messages import counted, first_of, shown
from arbordom._readers.text.options import ReadOptions, given_options
from arbordom._readers.text.rows import Integers
from arbordom._readers.text.source import Source
from arbordom._scan import Labels, is_canonical_integer

MOST_VERTICES = 50_000_000
DIRECTIONS = "directions"
# The table of labels is renewed once it has doubled, and not for the sake of fewer than these.
LEAST_STALE_LABELS = 1 << 15


class StatedParameters(NamedTuple):
    """The α and ε that a file asks for."""

    alpha: int
    epsilon: Fraction
    start: tuple[Any, ...] | None = None  # the state that a trace of format 2 begins in


def _spellings(label: str) -> list[str]:
    """Two programs may store the same accent differently."""
    if label.isascii():
        return [label]
    return [label, unicodedata.normalize("NFC", label), unicodedata.normalize("NFD", label)]


class Stream:
    """A file's updates, which can be read once.

    Vertices are numbered from 0. The first `declared` exist from the start, and any other from the update
    that adds it or inserts an edge at it. Repeats, loops and deletions of absent edges are left in.

    Attributes
    ----------
    batches : iterator of Updates
        The updates, in order.
    dynamic : bool
        Whether anything can leave or change, so that the order of the rows matters.
    stated : StatedParameters or None
        The file's own α and ε, if it is a trace.
    ignored : list of str
        What the file holds and the graph does not.
    lone_rows : int
        The loops that only stand for a vertex which a row names alone.
    has_dates : bool
        Whether the updates' times are dates, as Unix seconds, or else the file's own numbers.
    wants_times : bool
        Whether to read the rows' times even where the graph does not depend on them.
    gate : Gate or None
        Counts the rows, if the run can be resumed.
    stage : Stage or None
        What the reader keeps of earlier rows, if anything.
    labels_in_use : callable or None
        Is set by a caller that keeps no vertex's number from one batch to the next. The stream may then
        forget other labels than these, and number the vertices anew.
    """

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source = source
        self.options = options
        self.format = ""
        self._labels = Labels()
        self._unlabelled: list[tuple[int, int, str]] = []
        self.numbered = False
        self.declared = 0
        self.dynamic = False
        self.stated: StatedParameters | None = None
        self.notes: list[str] = []
        self.batches: Iterator[Updates] = iter(())
        self.has_dates = False
        self.wants_times = False
        self.own_costs: Sequence[ExactCost] | None = None
        self.cost_table: dict[str, ExactCost] | None = None
        self.default_cost: ExactCost | None = None
        self.dropped_deletions = 0
        self.absent_removals = 0
        self.lone_rows = 0
        self.ignored: list[str] = []
        self.gate: Gate | None = None
        self.stage: Stage | None = None
        self.labels_in_use: Callable[[], Iterable[str]] | None = None
        self._labels_kept: int | None = None
        self._first_edge: list[int] = []
        self._first_labels: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.source.close()

    def __iter__(self) -> Iterator[Integers]:
        """Yield the updates of edges alone, for those whose vertices and costs are fixed."""
        for updates in self.batches:
            ops = updates.rows[:, 0]
            if (ops > ADD_VERTEX).any():
                raise self.source.error("removes a vertex or changes a cost, and here both must stay fixed")
            if len(rows := updates.rows[ops != ADD_VERTEX] if ADD_VERTEX in ops else updates.rows):
                yield rows

    def load(self) -> Integers:
        """Return all the updates of edges as one array."""
        return np.concatenate([np.empty((0, 3), dtype=np.int64), *self])

    @property
    def labels(self) -> Labels:
        """The vertices' labels. Those that a header declares are made only when they are first needed."""
        while self._unlabelled:
            first, count, prefix = self._unlabelled.pop(0)
            self._labels.add_numbers(np.arange(first, first + count), prefix, prefix)
        return self._labels

    @property
    def vertex_count(self) -> int:
        """The number of vertices met so far."""
        return len(self._labels) + sum(count for _, count, _ in self._unlabelled)

    @property
    def warnings(self) -> list[str]:
        """What the user should know about this reading."""
        return self.source.warnings

    @property
    def description(self) -> str:
        """How the file was read, in a line."""
        encoding = (self.source.decoder.encoding or "utf-8").upper()
        packaging = [self.source.compression, encoding if encoding != "UTF-8" else None]
        return "; ".join([*self.notes, *filter(None, packaging)])

    @property
    def first_edge(self) -> list[str]:
        """The ends of the first edge that was read, if there was one."""
        return self._first_labels or [self.labels[end] for end in self._first_edge]

    def note_first_edge(self, rows: Integers) -> None:
        """Keep the first edge that these rows insert, unless one is known."""
        if not self._first_edge and (edges := (rows[:, 0] == INSERT) & (rows[:, 1] != rows[:, 2])).any():
            self._first_edge = rows[edges.argmax(), 1:].tolist()

    def first_text(self) -> str | None:
        """Return the first label that is no plain integer, if there is one."""
        labels = self.labels
        if labels.integer_count == len(labels):
            return None
        return next(text for v in range(len(labels)) if not is_canonical_integer(text := labels[v]))

    @property
    def is_whole(self) -> bool:
        """Whether the stream knows every label of the graph, so that it can warn of what is missing."""
        resumes = self.gate is not None and self.gate.resumes
        return not resumes and not self.source.stopped and self._labels_kept is None

    def drop_stale_labels(self) -> None:
        """Keep the table of labels from growing without end. No batch may be on its way."""
        is_due = len(self._labels) > 2 * (self._labels_kept or 0) + LEAST_STALE_LABELS
        if not (is_due and self.labels_in_use and self.source.live):
            return
        old, self._first_labels = self.labels, self.first_edge
        self._labels = Labels()
        kept = {*range(self.declared), *map(old.find, self.labels_in_use())} - {-1}
        for vertex in sorted(kept):
            self._labels.add(old[vertex])
        if self.stage:
            self.stage.recall(self.stage.remember(old), self._labels)
        self._labels_kept = len(self._labels)

    def counted(self, batches: Iterator[Updates]) -> Iterator[Updates]:
        """Pass these rows through the gate, unless there is none or it stands at an earlier point."""
        gate = self.gate
        if gate is None or gate.is_placed:
            return batches
        gate.is_placed = True
        return gate.pieces(batches if self.source.live else gate.untaken(batches))

    def ignore(self, what: str) -> None:
        """Record something that the file holds and the graph does not."""
        if what not in self.ignored:
            self.ignored.append(what)

    def accept_only(self, options: Sequence[str], title: str) -> None:
        """Refuse an option that the file's format would pass over."""
        for option in given_options(self.options):
            if option not in options:
                raise self.source.error(f"--{option} does not apply to the {title} format; leave it out")

    @property
    def has_costs(self) -> bool:
        """Whether the file or a cost table gives costs."""
        return any(costs is not None for costs in (self.cost_table, self.own_costs, self.default_cost))

    def find(self, label: str) -> int:
        """Return the vertex that another file names, or -1."""
        return next((vertex for vertex in map(self.labels.find, _spellings(label)) if vertex >= 0), -1)

    def cost(self, vertex: int) -> ExactCost:
        """Return the cost of one vertex, unless an update sets another."""
        if self.cost_table is None:
            return (self.default_cost or 1) if self.own_costs is None else self.own_costs[vertex]
        label = self.labels[vertex]
        if listed := self.listed_cost(label):
            return listed
        if self.default_cost is None:
            problem = f"the vertex {shown(label)} has no cost in {self.options['costs']}"
            raise self.source.error(f"{problem}; add it, or give --default-cost")
        return self.default_cost

    def listed_cost(self, label: str) -> ExactCost | None:
        """Return what the table of costs says of a label."""
        table = self.cost_table or {}
        return next((table[spelling] for spelling in _spellings(label) if spelling in table), None)

    def costs(self) -> list[ExactCost] | None:
        """Return the cost of each vertex met so far, or None if there are no costs."""
        return [self.cost(vertex) for vertex in range(self.vertex_count)] if self.has_costs else None

    def declare(self, count: int, line: int | None, *, first: int = 1, prefix: str = "") -> None:
        """Create the numbered vertices that a header announces."""
        if self.declared + count > MOST_VERTICES:
            claim = f"declares {self.declared + count:,} vertices, above the limit of {MOST_VERTICES:,}"
            raise self.source.error(claim, line)
        self._unlabelled.append((first, count, prefix))
        self.numbered = True
        self.declared += count

    def skip_warning(self, repeats: int, loops: int, absent: int, bad: int = 0) -> None:
        """Warn, in one line, of the updates that changed nothing."""
        kinds = [
            (bad, "bad row", ""),
            (repeats, "repeated edge", ""),
            (loops - self.lone_rows, "self-loop", ""),
            (absent + self.dropped_deletions, "deletion of an absent edge", "deletions of absent edges"),
            (self.absent_removals, "removal of an absent vertex", "removals of absent vertices"),
        ]
        if skipped := [counted(*kind) for kind in kinds if kind[0]]:
            self.source.warn(f"{self.source.name}: skipped {', '.join(skipped)}")

    def warn_of_waiting_costs(self, labels: Sequence[str]) -> None:
        """Warn of vertices that were given a cost and never came, as a misspelt label would."""
        if labels and not self.options.get("drop_isolated"):
            self.source.warn(
                f"{self.source.name}: ignored the cost set for {first_of(labels)}, not in the graph"
            )
