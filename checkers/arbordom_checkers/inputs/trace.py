"""A trace: parameters, costs and edge updates, enough to repeat a run of an engine exactly."""

from __future__ import annotations

import json
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from arbordom._for_checkers import StartVertex, TraceFile, read_trace_file, start_edges
from arbordom_checkers.inputs.arboricity import Edge, SparseGraph


class Update(NamedTuple):
    """An insertion ("+") or a deletion ("-") of the edge {u, v}."""

    op: str
    u: int
    v: int

    @property
    def edge(self) -> Edge:
        """The edge, smaller end first."""
        return (self.u, self.v) if self.u < self.v else (self.v, self.u)

    def __str__(self) -> str:
        return f"{'insert' if self.op == '+' else 'delete'} {{{self.u}, {self.v}}}"


@attrs.frozen
class Trace:
    """A run on the vertices 0..n-1, where n is the number of costs, each in (0, 1].

    It begins in the state `start`, or else with the empty graph.
    """

    alpha: int
    epsilon: Fraction
    costs: tuple[Fraction, ...]
    updates: tuple[Update, ...] = ()
    about: str = ""
    start: tuple[StartVertex, ...] | None = None

    @property
    def vertices(self) -> int:
        """The number of vertices."""
        return len(self.costs)

    @property
    def from_empty(self) -> tuple[Update, ...]:
        """The updates that take the empty graph through the same graphs: the start's edges come first."""
        return (*(Update("+", u, v) for u, v in start_edges(self.start)), *self.updates)

    def keeps_arboricity(self) -> bool:
        """Return whether the arboricity is at most `alpha` after every update."""
        graph = SparseGraph(self.alpha)
        for op, u, v in self.from_empty:
            if op == "-":
                graph.remove(u, v)
            elif not graph.add(u, v):
                return False
        return True

    def to_document(self) -> dict[str, Any]:
        """Return the JSON form: format 1, unless it has a start, which needs format 2."""
        document: dict[str, Any] = {"format": 2 if self.start else 1}
        if self.about:
            document["about"] = self.about
        document |= {"alpha": self.alpha, "epsilon": str(self.epsilon), "vertices": self.vertices}
        if any(cost != 1 for cost in self.costs):
            document["costs"] = [str(cost) for cost in self.costs]
        if self.start:
            document["start"] = [_fields_of(vertex) for vertex in self.start]
        return document | {"updates": [list(update) for update in self.updates]}

    @classmethod
    def of(cls, file: TraceFile) -> Trace:
        """Take a trace from the reader."""
        costs = file.costs or (Fraction(1),) * file.vertices
        updates = tuple(map(Update._make, file.updates))
        return cls(file.alpha, file.epsilon, costs, updates, file.about, file.start)


def _fields_of(vertex: StartVertex) -> dict[str, Any]:
    defaults = {"zlev": vertex.lev, **StartVertex._field_defaults}
    given = {name: value for name, value in vertex._asdict().items() if value != defaults.get(name)}
    plain: dict[str, Any] = json.loads(json.dumps(given))  # lists for tuples
    return plain


def read_trace(path: Path) -> Trace:
    """Read a trace; an `InputError` names the file, and the line or the field."""
    return Trace.of(read_trace_file(path))


def document_text(document: dict[str, Any]) -> str:
    """Format a document with one field a line, so that a short trace can be read at a glance."""
    texts = {name: json.dumps(value, ensure_ascii=False) for name, value in document.items()}
    if "start" in document:
        texts["start"] = "[\n    " + ",\n    ".join(map(json.dumps, document["start"])) + "\n  ]"
    fields = (f'  "{name}": {text}' for name, text in texts.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def legal_updates(updates: Iterable[Update], edges: Iterable[Edge] = ()) -> tuple[Update, ...]:
    """Drop loops, insertions of present edges and deletions of absent ones, in a graph that has `edges`."""
    present = set(edges)
    kept = []
    for update in updates:
        if update.u != update.v and (update.op == "-") == (update.edge in present):
            present ^= {update.edge}
            kept.append(update)
    return tuple(kept)
