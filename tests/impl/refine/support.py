"""Ways to make a refined set, and a from-scratch audit of what the refiner has cached."""

import random
from collections import Counter

import networkx as nx
import numpy as np

from arbordom import DominatingSet
from tests.benchmarks.workloads import INSERT, as_rows

# The refiner's budget in docs/refinement.md.
STEPS_PER_UPDATE = 131
IDLE_CREDIT = 2**15


def built(costs, edges):
    """From the whole graph at once."""
    return DominatingSet(np.asarray(edges, dtype=np.int64).reshape(-1, 2), weight=dict(enumerate(costs)))


def streamed(costs, edges):
    """One edge at a time."""
    ds = built(costs, [])
    ds.apply(as_rows(INSERT, np.asarray(edges).reshape(-1, 2)))
    return ds


def search(ds, steps):
    """`improve`, for a number of steps rather than seconds, so that the result is the same everywhere."""
    ds._keeper.improve(steps)
    return ds.improve(0)


def refiner_steps(ds):
    return ds._keeper.save()["refiner"][1]


def random_costs(count, seed, ratio=1000):
    draw = random.Random(seed)
    return [ratio ** draw.random() for _ in range(count)]


def audit(ds, graph):
    """Every vertex of `graph` has its "cost"."""
    labels, figures = ds._keeper.labels(), ds._keeper.refiner_figures()
    members = {v for v, (member, *_) in zip(labels, figures, strict=True) if member}
    cost = dict(graph.nodes(data="cost"))
    dominators = {v: members & {v, *graph[v]} for v in graph}
    assert all(dominators.values())
    owner = {v: min(found) for v, found in dominators.items() if len(found) == 1}
    privates = Counter(owner.values())

    def anchored(v):
        return not graph[v] or any(graph.degree(u) == 1 and cost[u] >= cost[v] for u in graph[v])

    expected = {v: (v in members, len(dominators[v]), owner.get(v), privates[v], anchored(v)) for v in graph}
    assert dict(zip(labels, figures, strict=True)) == expected


def is_minimal(graph, members):
    counts = Counter(u for v in members for u in (v, *graph[v]))
    needed = all(any(counts[u] == 1 for u in (v, *graph[v])) for v in members)
    return needed and nx.is_dominating_set(graph, members)
