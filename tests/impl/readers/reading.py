"""Reads a file to its final graph, the slow and obvious way."""

from typing import NamedTuple

from arbordom._readers import open_stream
from arbordom._readers.graph.updates import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, SET_COST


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


def replayed(stream):
    """Return the final vertices, edges and set costs, and each update with its labels."""
    batches = list(stream.batches)
    labels = stream.labels.texts()
    vertices, edges, costs, updates = set(labels[: stream.declared]), set(), {}, []
    for batch in batches:
        for row, (op, *ends) in enumerate(batch.rows.tolist()):
            u, v = (labels[end] for end in ends)
            updates.append((op, u, v))
            if op in (INSERT, ADD_VERTEX):
                vertices |= {u, v}
            if op in (INSERT, DELETE) and u != v:
                (edges.add if op == INSERT else edges.discard)(frozenset((u, v)))
            elif op == REMOVE_VERTEX:
                vertices.discard(u)
                costs.pop(u, None)
                edges = {edge for edge in edges if u not in edge}
            elif op == SET_COST:
                costs[u] = batch.cost(row)
    return vertices, edges, costs, updates


def read_path(path, **options):
    with open_stream(path, **options) as stream:
        vertices, edges, set_costs, updates = replayed(stream)
        costs = None
        if stream.has_costs or set_costs:
            costs = {v: set_costs.get(v) or stream.cost(stream.labels.find(v)) for v in vertices}
    return Read(vertices, edges, costs, updates, stream.description, stream.warnings, stream.ignored)
