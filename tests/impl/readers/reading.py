"""Reads a file to its final graph, the slow and obvious way."""

from typing import NamedTuple

from arbordom._readers import open_stream


class Read(NamedTuple):
    vertices: set
    edges: set
    costs: dict | None
    updates: list
    description: str
    warnings: list
    ignored: list

    @property
    def graph(self):
        return self.vertices, self.edges, self.costs


def pairs(text):
    """`a-b b-c` as a set of edges. An underscore stands for a space."""
    return {frozenset(pair.replace("_", " ").split("-")) for pair in text.split()}


def final_edges(updates):
    edges = set()
    for op, u, v in updates:
        if u != v:
            (edges.add if op else edges.discard)(frozenset((u, v)))
    return edges


def read_path(path, **options):
    with open_stream(path, **options) as stream:
        rows = stream.load().tolist()
        labels, costs = stream.labels.texts(), stream.costs()
    updates = [(op, labels[u], labels[v]) for op, u, v in rows]
    costs = costs and dict(zip(labels, costs, strict=True))
    return Read(
        set(labels), final_edges(updates), costs, updates, stream.description, stream.warnings, stream.ignored
    )
