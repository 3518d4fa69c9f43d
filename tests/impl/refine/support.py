"""Ways to make a refined set and to check it."""

import random
from collections import Counter

import networkx as nx
import numpy as np

from arbordom import DominatingSet
from tests.benchmarks.workloads import INSERT, as_rows

# The refiner's budget in docs/refinement.md.
UPKEEP_STEPS = 150
SEARCH_STEPS = 1_024  # times the effort
IDLE_CREDIT = 15_000  # and so the most that one update may take


def built(costs, edges, **options):
    """From the whole graph at once."""
    return DominatingSet(
        np.asarray(edges, dtype=np.int64).reshape(-1, 2), weight=dict(enumerate(costs)), **options
    )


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
    return ds._keeper.refiner_steps


def random_costs(count, seed, ratio=1000):
    draw = random.Random(seed)
    return [ratio ** draw.random() for _ in range(count)]


def audit(ds, graph):
    """Every vertex of `graph` has its "cost"."""
    ds._keeper.audit()
    assert dict(zip(ds._keeper.labels(), ds._keeper.costs(), strict=True)) == dict(graph.nodes(data="cost"))
    assert ds.number_of_edges() == graph.number_of_edges()
    assert all(ds.has_edge(u, v) for u, v in graph.edges)


def is_minimal(graph, members):
    counts = Counter(u for v in members for u in (v, *graph[v]))
    needed = all(any(counts[u] == 1 for u in (v, *graph[v])) for v in members)
    return needed and nx.is_dominating_set(graph, members)
