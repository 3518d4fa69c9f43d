"""Streams that strain the bound on one call: the lower bound is small, or rests on a few dear vertices."""

import numpy as np

from tests.benchmarks import workloads
from tests.benchmarks.workloads import DELETE, INSERT, Workload, as_rows

PRICE = 2  # the row (PRICE, v, cost) stands for add_node(v, cost)
DEAR = 10**6


def star(leaves):
    """A star grows, and then loses a fiftieth of its leaves' edges."""
    spokes = np.column_stack([np.zeros(leaves, dtype=np.int64), np.arange(1, leaves + 1)])
    return Workload("star", leaves + 1, np.vstack([as_rows(INSERT, spokes), as_rows(DELETE, spokes[::50])]))


def dear_vertex(vertex_count):
    """A very dear vertex arrives in the middle of churn, and gains and loses an edge."""
    rows = workloads.churn("", workloads.attachment_edges(vertex_count, 2), vertex_count // 4).rows
    arrival = [(PRICE, vertex_count, DEAR), (INSERT, vertex_count, 5), (DELETE, vertex_count, 5)]
    return Workload("dear vertex", vertex_count + 1, np.insert(rows, -vertex_count // 8, arrival, axis=0))


def apex_tree(vertex_count):
    """A tree, with one more vertex that is joined to all."""
    spokes = np.column_stack([np.full(vertex_count, vertex_count), np.arange(vertex_count)])
    edges = np.vstack([workloads.attachment_tree_edges(vertex_count), spokes])
    return Workload("tree with an apex", vertex_count + 1, _whole_then_flapping(edges))


def five_hubs(leaves, *, weighted):
    """Each leaf is joined to two of five hubs. Costs are drawn log-uniformly from 1 to 10⁶, or are all 1."""
    rng = np.random.default_rng(6)
    first = rng.integers(5, size=leaves)
    hubs = np.concatenate([first, (first + rng.integers(1, 5, size=leaves)) % 5])
    rows = _whole_then_flapping(np.column_stack([hubs, np.tile(np.arange(5, leaves + 5), 2)]))
    if weighted:
        costs = (DEAR ** rng.random(leaves + 5)).astype(np.int64)
        rows = np.vstack([as_rows(PRICE, np.column_stack([np.arange(leaves + 5), costs])), rows])
    return Workload("weighted hubs" if weighted else "five hubs", leaves + 5, rows)


def _whole_then_flapping(edges):
    """All edges arrive, shuffled. Then a tenth of them leave and come back, about thirty at a time."""
    edges = np.random.default_rng(7).permutation(edges)
    groups = np.array_split(edges[: len(edges) // 10], max(1, len(edges) // 300))
    flaps = [as_rows(op, group) for group in groups for op in (DELETE, INSERT)]
    return np.vstack([as_rows(INSERT, edges), *flaps])


def streams(scale):
    """At the scale 10⁶, the star has that many leaves."""
    hubs = [five_hubs(scale * 3 // 10, weighted=weighted) for weighted in (False, True)]
    return [star(scale), dear_vertex(scale // 25), apex_tree(scale // 10), *hubs]
