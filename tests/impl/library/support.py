"""Streams to feed a DominatingSet, and checks of what it then holds."""

import random

import networkx as nx

from arbordom import DominatingSet
from arbordom._saving import keeper_from, refusing_damage, state_of
from arbordom._saving.snapshot import held_packing, recent_packing
from arbordom_spec import check_state, parse_snapshot


def churn(seed, vertices, updates, *, edges=None):
    """Legal rows (op, u, v) that hover around `edges` edges, with low ids as hubs."""
    draw, present, rows = random.Random(seed), [], []
    while len(rows) < updates:
        if present and draw.random() < (0.2 if len(present) < (edges or vertices) else 0.7):
            rows.append((0, *present.pop(draw.randrange(len(present)))))
            continue
        u, v = sorted((int(vertices * draw.random() ** 2), draw.randrange(vertices)))
        if u != v and (u, v) not in present:
            present.append((u, v))
            rows.append((1, u, v))
    return rows


def play(target, row):
    op, u, v = row
    return (target.add_edge if op else target.remove_edge)(u, v)


def saved_state(ds):
    """What lies beneath the checksum of a saved set, as plain data and read-only arrays."""
    return state_of(ds._keeper)


def restored(state):
    ds = DominatingSet.__new__(DominatingSet)
    with refusing_damage("the saved set"):
        ds._keeper = keeper_from(state)
    return ds


def unpickled(pickled_state):
    ds = DominatingSet.__new__(DominatingSet)
    ds.__setstate__(pickled_state)
    return ds


def graph_after(rows):
    graph = nx.Graph()
    for row in rows:
        play(graph, row)
    return graph


def assert_sound(ds, graph=None, *, ratio=True):
    """The spec accepts the state, and it is that of `graph`."""
    assert check_state(parse_snapshot(ds.snapshot()), ratio=ratio) == []
    assert ds.lower_bound <= ds.cost
    if graph is not None:
        assert (ds.number_of_nodes(), ds.number_of_edges()) == (len(graph), graph.number_of_edges())
        assert all(ds.has_edge(u, v) for u, v in graph.edges)
        assert set(ds) <= set(graph)
        assert nx.is_dominating_set(graph, set(ds))


def assert_guaranteed(ds, graph):
    """By answers that leave the engine where it is. Every cost is 1 unless the graph says otherwise."""
    assert nx.is_dominating_set(graph, set(ds))
    assert ds.cost <= ds.ratio * ds.lower_bound
    if ds._keeper.state == "current":
        return
    label = dict(zip(ds._keeper.vertex_ids(), ds._keeper.labels(), strict=True))
    if ds._keeper.state == "behind":
        packings = held_packing(ds._keeper), recent_packing(ds._keeper)
    else:
        state = parse_snapshot(ds.snapshot())
        packings = ({v: value * state.cost_unit for v, value in state.packing.items()},)
    assert ds.lower_bound <= max(sum(packing.values()) for packing in packings)
    for packing in packings:
        values = {label[v]: value for v, value in packing.items()}
        for v, cost in graph.nodes(data="cost", default=1):
            assert sum(float(values.get(u, 0)) for u in (v, *graph[v])) <= cost
