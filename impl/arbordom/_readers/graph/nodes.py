"""What the formats share whose nodes have an id and attributes, and whose edges name those ids."""

from __future__ import annotations

from array import array
from collections.abc import Mapping

import numpy as np

from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.updates import ExactCost, updates_of
from arbordom._readers.text.cells import cell_text
from arbordom._readers.text.costs import checked_cost
from arbordom._readers.text.messages import first_of, listed, shown

_COST_NAMES = ("weight", "cost")
NO_COST = ("", "nan", "na")


class NodeGraph:
    """Gathers nodes and edges in any order, and then fills the stream.

    `usual_label` is the attribute that names the vertices without --label, if each node has its own.
    """

    def __init__(self, stream: Stream, usual_label: str | None = None) -> None:
        self.stream = stream
        self.ends = array("q")
        self.edge_attributes: dict[str, None] = {}
        self._label = stream.options.get("label") or usual_label
        self._weight = stream.options.get("weight")
        self._vertices: dict[str, int] = {}
        self._listed: set[int] = set()
        self._listed_twice: list[str] = []
        self._attributes: dict[str, None] = {}
        self._values: dict[str | None, dict[int, str]] = {self._label: {}, self._weight: {}}
        self._defaults: dict[str | None, str] = {}

    def vertex(self, node: str) -> int:
        """Return the vertex with this id, creating it if need be."""
        return self._vertices.setdefault(node, len(self._vertices))

    def add_node(self, node: str | None, attributes: Mapping[str, object], line: int | None = None) -> int:
        """Add a node that the file lists."""
        if not node:
            raise self.stream.source.error("a node has no id", line)
        vertex = self.vertex(node)
        if vertex in self._listed:
            self._listed_twice.append(node)
        self._listed.add(vertex)
        self.describe(vertex, attributes)
        return vertex

    def describe(self, vertex: int | None, attributes: Mapping[str, object]) -> None:
        """Give attributes to a vertex, or with None to each that lacks them."""
        for name, value in attributes.items():
            self._attributes[name] = None
            if name in self._values and vertex is None:
                self._defaults[name] = cell_text(value)
            elif name in self._values and vertex is not None:
                self._values[name][vertex] = cell_text(value)

    def add_edge(self, u: str | None, v: str | None, line: int | None = None) -> None:
        """Add an edge between two ids."""
        if not u or not v:
            raise self.stream.source.error("an edge lacks its source or its target", line)
        self.ends.extend((self.vertex(u), self.vertex(v)))

    def check_listed(self, *, strict: bool) -> None:
        """Refuse, or else warn of, ids that are listed twice or not at all."""
        source = self.stream.source
        unlisted = [node for node, vertex in self._vertices.items() if vertex not in self._listed]
        for ids, problem, outcome in (
            (self._listed_twice, "several nodes have the id", "read as one vertex"),
            (unlisted if self._listed else [], "no node has the id of the end", "added as a vertex"),
        ):
            if ids and strict:
                raise source.error(f"{problem} {first_of(ids)}")
            if ids:
                source.warn(f"{source.name}: {problem} {first_of(ids)}; {outcome}")

    def finish(self, id_name: str = "id") -> None:
        """Name the vertices, price them, and say what was left out."""
        stream = self.stream
        labels, used = self._labels()
        for vertex, label in enumerate(labels):
            if stream.labels.add(cell_text(label)) != vertex:
                advice = ", so they would be merged; leave out --label" if used else ""
                raise stream.source.error(f"two nodes are named {shown(label)}{advice}")
        stream.declared = len(labels)
        stream.notes.append(f"vertices named by {used or id_name}")
        if self._weight:
            stream.own_costs = self._costs(self._weight, labels)
            stream.notes.append(f"costs from {shown(self._weight)}")
        elif not stream.options.get("costs"):
            for name in [name for name in self._attributes if name.lower() in _COST_NAMES][:1]:
                advice = f"to use it as their cost, give --weight {name}"
                stream.source.warn(f"{stream.source.name}: the nodes' {shown(name)} was ignored; {advice}")
        unused = [name for name in self._attributes if name not in (used, self._weight)]
        for kind, names in (("node", unused), ("edge", list(self.edge_attributes))):
            if names:
                stream.ignore(f"{kind} attribute{'s' * (len(names) > 1)} {listed(names)}")
        stream.batches = iter([updates_of(np.array(self.ends, dtype=np.int64))])

    def default_cost(self) -> ExactCost | None:
        """Return the cost of a node that states none: the file's default, or else the user's."""
        text = self._defaults.get(self._weight, "").strip()
        if text.lower() in NO_COST:
            return self.stream.default_cost
        return checked_cost(self.stream.source, None, text, whose="the default cost")

    def _labels(self) -> tuple[list[str], str | None]:
        ids, name = list(self._vertices), self._label
        if name is None or (name == "id" and name not in self._attributes):
            return ids, None
        labels = [self._values[name].get(vertex, "") for vertex in range(len(ids))]
        if not self.stream.options.get("label"):
            return (labels, name) if all(labels) and len(set(labels)) == len(ids) else (ids, None)
        self._require("label", name)
        if unnamed := [node for node, label in zip(ids, labels, strict=True) if not label]:
            source = self.stream.source
            source.warn(f"{source.name}: the node {first_of(unnamed)} has no {shown(name)}, and keeps its id")
        return [label or node for node, label in zip(ids, labels, strict=True)], name

    def _costs(self, name: str, labels: list[str]) -> list[ExactCost]:
        self._require("weight", name)
        source, default = self.stream.source, self.stream.default_cost
        texts = [self._values[name].get(v, self._defaults.get(name, "")).strip() for v in range(len(labels))]
        costs: dict[str, ExactCost] = {}
        for label, text in zip(labels, texts, strict=True):
            if text in costs:
                continue
            if text.lower() not in NO_COST:
                costs[text] = checked_cost(source, None, text, whose=f"the cost of {shown(label)}")
            elif default is None:
                raise source.error(f"the node {shown(label)} has no {shown(name)}; give --default-cost")
            else:
                costs[text] = default
        return [costs[text] for text in texts]

    def _require(self, option: str, name: str) -> None:
        if not self._values[name] and name not in self._defaults:
            known = (
                f"they have {listed(list(self._attributes), 12)}" if self._attributes else "they have none"
            )
            raise self.stream.source.error(f"--{option}: no node has the attribute {shown(name)}; {known}")


def warn_of_further_graphs(stream: Stream) -> None:
    """Say that only a file's first graph was read."""
    stream.source.warn(f"{stream.source.name}: holds several graphs, and only the first was read")
