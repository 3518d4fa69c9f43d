"""Ways to make a refined set, and a from-scratch audit of what the refiner has cached."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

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


def _counted(graph, members):
    """For each vertex: whether it is a member, how many dominate it, and its owner."""
    dominators = {v: members & {v, *graph[v]} for v in graph}
    return {
        v: (v in members, len(found), min(found) if len(found) == 1 else None)
        for v, found in dominators.items()
    }


def audit(ds, graph, *, weights=True):
    """Every vertex of `graph` has its "cost"."""
    figures = dict(zip(ds._keeper.labels(), ds._keeper.refiner_figures(), strict=True))
    refined, shadow = ({v: both[i] for v, both in figures.items()} for i in (0, 1))
    for cached in refined, shadow:
        members = {v for v in cached if cached[v][0]}
        assert {v: cached[v][:3] for v in cached} == _counted(graph, members)
    privates, owned = Counter(), Counter()
    for v in graph:
        privates[refined[v][2]] += 1
        owned[shadow[v][2]] += shadow[v][3]
    for v, cost in graph.nodes(data="cost"):
        assert refined[v][1] > 0
        assert refined[v][3] == privates[v]
        if weights:
            assert shadow[v][4] + cost == pytest.approx(owned[v], rel=1e-4, abs=1e-4 * cost)


def is_minimal(graph, members):
    counts = Counter(u for v in members for u in (v, *graph[v]))
    needed = all(any(counts[u] == 1 for u in (v, *graph[v])) for v in members)
    return needed and nx.is_dominating_set(graph, members)
