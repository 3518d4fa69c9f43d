"""A trace: parameters, costs and edge updates, enough to repeat a run of an engine exactly."""

from __future__ import annotations

import json
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from arbordom._for_checkers import TraceFile, read_trace_file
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
    """A run from the empty graph on the vertices 0..n-1, where n is the number of costs, each in (0, 1]."""

    alpha: int
    epsilon: Fraction
    costs: tuple[Fraction, ...]
    updates: tuple[Update, ...] = ()
    about: str = ""

    @property
    def vertices(self) -> int:
        """The number of vertices."""
        return len(self.costs)

    def keeps_arboricity(self) -> bool:
        """Return whether the arboricity is at most `alpha` after every update."""
        graph = SparseGraph(self.alpha)
        for op, u, v in self.updates:
            if op == "-":
                graph.remove(u, v)
            elif not graph.add(u, v):
                return False
        return True

    def to_document(self) -> dict[str, Any]:
        """Return the JSON form, format 1."""
        document: dict[str, Any] = {"format": 1}
        if self.about:
            document["about"] = self.about
        document |= {"alpha": self.alpha, "epsilon": str(self.epsilon), "vertices": self.vertices}
        if any(cost != 1 for cost in self.costs):
            document["costs"] = [str(cost) for cost in self.costs]
        return document | {"updates": [list(update) for update in self.updates]}

    @classmethod
    def of(cls, file: TraceFile) -> Trace:
        """Take a trace from the reader."""
        costs = file.costs or (Fraction(1),) * file.vertices
        return cls(file.alpha, file.epsilon, costs, tuple(map(Update._make, file.updates)), file.about)


def read_trace(path: Path) -> Trace:
    """Read a trace; an `InputError` names the file, and the line or the field."""
    return Trace.of(read_trace_file(path))


def document_text(document: dict[str, Any]) -> str:
    """Format a document with one field a line, so that a short trace can be read at a glance."""
    fields = (f'  "{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def legal_updates(updates: Iterable[Update]) -> tuple[Update, ...]:
    """Drop loops, insertions of present edges and deletions of absent ones."""
    present: set[Edge] = set()
    kept = []
    for update in updates:
        if update.u != update.v and (update.op == "-") == (update.edge in present):
            present ^= {update.edge}
            kept.append(update)
    return tuple(kept)
