"""Updates that meet a draft of the refiner half drawn up.

A fault there lasts only until the draft is adopted or dropped, so each call is audited. The graphs are hard
and the effort low, so that a draft stays open over many updates.
"""

import random

import networkx as nx
import pytest

from arbordom import DominatingSet


def streamed(graph, draw, effort, **options):
    ds, edges = DominatingSet(effort=effort, **options), list(graph.edges)
    draw.shuffle(edges)
    ds.apply([(1, u, v) for u, v in edges])
    return ds, edges


def flicker(ds, edge):
    ds.remove_edge(*edge)
    ds._keeper.audit()
    ds.add_edge(*edge)
    ds._keeper.audit()


@pytest.mark.parametrize("effort", [0.05, 0.25, 0.5])
def test_members_may_leave_or_be_repriced(effort):
    draw, graph = random.Random(0), nx.gnm_random_graph(200, 1_200, seed=0)
    ds, edges = streamed(graph, draw, effort)
    for turn in range(200):
        for edge in draw.sample(edges, 4):
            flicker(ds, edge)
        v = draw.choice(list(ds))
        if turn % 2:
            ds.set_cost(v, draw.choice([1, 1.125]))
            ds._keeper.audit()
        else:
            ds.remove_node(v)
            ds._keeper.audit()
            ds.apply([(1, v, u) for u in graph[v]])
    assert nx.is_dominating_set(graph, set(ds))


@pytest.mark.parametrize("seed", range(3))
def test_compaction_may_move_their_vertices(seed):
    """Isolated vertices take the low ids, and then leave."""
    draw, graph = random.Random(seed), nx.gnm_random_graph(200, 1_200, seed=seed)
    isolated = list(range(-5_240, 0))
    ds, edges = streamed(graph, draw, 0.25, weight=dict.fromkeys(isolated, 1))
    for v in isolated[:-20]:
        ds.remove_node(v)
    for _ in range(10):
        ds.apply([(op, *edge) for edge in draw.sample(edges, 200) for op in (0, 1)])
    assert max(ds._keeper.vertex_ids()) > 5_000
    for v in isolated[-20:]:
        ds.remove_node(v)
    for edge in draw.sample(edges, 150):
        flicker(ds, edge)
    assert max(ds._keeper.vertex_ids()) < 1_000
