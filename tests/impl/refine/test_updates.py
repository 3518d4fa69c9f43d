"""The refiner under updates: what it caches, what it finds, and what it saves."""

import copy
import random

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet, InputError
from arbordom._engines.columns import column
from tests.benchmarks import hubs, rivals, workloads
from tests.impl.library.support import restored, saved_state
from tests.impl.refine.support import audit, built, random_costs, refiner_steps, search, streamed


def random_update(draw, graph, costs, size):
    """Change `graph`, and return the call that does the same to a DominatingSet."""
    u, v, kind = int(size * draw.random() ** 3), draw.randrange(size), draw.random()
    for end in (u, v):
        if end not in graph or kind < 0.05:
            graph.add_node(end, cost=draw.choice(costs))
            return "add_node", end, graph.nodes[end]["cost"]
    if kind < 0.08:
        graph.remove_node(v)
        return "remove_node", v
    if kind < 0.4 and graph[v]:
        u = draw.choice(list(graph[v]))
        graph.remove_edge(u, v)
        return "remove_edge", u, v
    if u != v:
        graph.add_edge(u, v)
    return "add_edge", u, v


@pytest.mark.parametrize("costs", [[1], [1, 2, 3], [0.1, 0.2, 0.3], random_costs(50, 0, 1e9)], ids=len)
@pytest.mark.parametrize(("size", "updates", "every"), [(12, 1_000, 1), (300, 6_000, 200)])
def test_cached_figures_match_a_count_from_scratch(costs, size, updates, every):
    draw, graph, ds = random.Random(size), nx.Graph(), DominatingSet()
    for done in range(updates):
        name, *arguments = random_update(draw, graph, costs, size)
        getattr(ds, name)(*arguments)
        if done % 500 == 499:
            search(ds, 1_000)
        if done % every == 0:
            audit(ds, graph)


def test_the_audit_notices_an_engine_that_has_another_graph():
    ds = DominatingSet(nx.empty_graph(3), engine="reference")
    ds._keeper.audit()
    ds._keeper.engine().remove_vertex(2)
    with pytest.raises(AssertionError, match="the paper's set is as large as the engine's"):
        ds._keeper.audit()


def test_the_smallest_cases():
    path = built([1, 5, 1], [(0, 1), (1, 2)])
    assert set(path) == {0, 2}
    assert path.set_cost(1, 1) == ({1}, {0, 2})
    assert path.set_cost(1, 3) == ({0, 2}, {1})
    assert set(streamed([1] * 6, [(leaf, 0) for leaf in range(1, 6)])) == {0}


def test_a_hole_travels_along_a_path():
    """The whole path has one optimum, and every member must shift by one place to reach it."""
    ds = built([1] * 30, [(v, v + 1) for v in range(1, 29)])
    ds._keeper.refine_from([0, *range(2, 27, 3), 28])
    ds.add_edge(0, 1)
    assert set(ds) == set(range(1, 30, 3))


def test_a_search_that_gains_nothing_changes_nothing():
    """A cycle of this length has many optima, a swap apart, and the shadow moves among them."""
    ds = DominatingSet(nx.cycle_graph(31))
    members = set(ds)
    ds._keeper.refine_from(members)
    before = refiner_steps(ds)
    assert ds.add_node("idle") == ({"idle"}, set())
    assert refiner_steps(ds) > before + 300


@pytest.mark.parametrize("leaves", [20, 2_000, 20_000])
def test_a_dear_hub_joins_once_it_pays_and_leaves_once_it_does_not(leaves):
    ds = built([leaves // 2] + [1] * leaves, [])
    ds.apply([(1, 0, leaf) for leaf in range(1, leaves + 1)])
    assert set(ds) == {0}
    ds.apply([(0, 0, leaf) for leaf in range(leaves // 10, leaves + 1)])
    assert set(ds) == set(range(1, leaves + 1))


def test_a_hub_joins_for_the_sake_of_one_dear_neighbour_among_many():
    workload = hubs.dominator(10_000, 10_000)
    ds = built(workload.costs(weighted=False), workload.edges_after(workload.setup))
    hubs.expose(ds, workload)
    ds.add_node("dear", 100)
    assert ds.add_edge("dear", workload.centre) == ({workload.centre}, {"dear"})


@pytest.mark.parametrize(("weighted", "effort"), [(False, 0), (False, 1), (True, 1)])
def test_the_set_changes_only_to_dominate_or_to_gain(weighted, effort):
    workload = workloads.radio("radio", 400, 12, 25)
    costs, graph = workload.costs(weighted), nx.empty_graph(workload.vertex_count)
    ds, swaps = built(costs, [], effort=effort), 0
    for op, u, v in workload.rows.tolist():
        rivals.call_each(graph, [(op, u, v)])
        exposed = any(not any(w in ds for w in (end, *graph[end])) for end in (u, v))
        added, removed = (ds.add_edge if op else ds.remove_edge)(u, v)
        if (added or removed) and not exposed:
            assert sum(costs[w] for w in added) < sum(costs[w] for w in removed)
            swaps += bool(added)
    assert swaps > 50 if effort else swaps == 0


def test_a_hub_takes_over_when_its_neighbours_lose_their_guards():
    guards, hub = range(1_000, 2_000), 4_000
    edges = [(guard, guard + shift) for shift in (1_000, 2_000, -1_000) for guard in guards]
    ds = built([1] * 4_001, [*edges, *((hub, v) for v in range(1_000)), (hub, guards[0])])
    assert set(ds) == set(guards)
    ds.apply([(0, guard, guard - 1_000) for guard in guards])
    assert set(ds) == {*guards, hub}


@pytest.mark.parametrize("weighted", [False, True])
def test_a_copy_goes_on_alike_with_work_still_on_the_agenda(weighted):
    workload = workloads.churn("grid", workloads.grid_edges(20), updates=2_000)
    original = built(workload.costs(weighted), [])
    original.apply(workload.rows[:1_000])
    original._keeper.refine_from(range(400))
    original.apply(workload.rows[1_000:1_005])
    twin = copy.copy(original)
    for rows in np.array_split(workload.rows[1_005:], 50):
        assert twin.apply(rows) == original.apply(rows)
    assert search(twin, 50_000) == search(original, 50_000)
    assert np.array_equal(twin._keeper.save()["refiner"], original._keeper.save()["refiner"])


def test_and_in_the_middle_of_a_sweep_or_a_walk():
    """With so little effort, a walk spans many updates."""
    workload = workloads.churn(
        "dense", np.array(nx.gnm_random_graph(400, 4_000, seed=0).edges), updates=2_000
    )
    original, twin = (built(workload.costs(weighted=False), [], effort=0.25) for _ in range(2))
    for rows in np.array_split(workload.rows, 12):
        twin = copy.copy(twin)
        assert twin.apply(rows) == original.apply(rows)
    assert np.array_equal(twin._keeper.save()["refiner"], original._keeper.save()["refiner"])


def test_a_search_state_that_does_not_fit_starts_afresh():
    """This goes beneath the checksum of a pickle, as would a release whose search has other limits."""
    graph = nx.gnm_random_graph(12, 20, seed=1)
    nx.set_node_attributes(graph, 1, "cost")
    ds = DominatingSet(graph)
    ds._keeper.refine_from(range(12))
    state = saved_state(ds)
    whole = state["keeper"]["refiner"].tolist()
    variants = [whole[:end] for end in range(len(whole))] + [[*whole, 0]]
    variants += [[*whole[:i], x, *whole[i + 1 :]] for i in range(len(whole)) for x in (-1, 3, 10**6)]
    for numbers in variants:
        twin = restored(state | {"keeper": state["keeper"] | {"refiner": column(numbers, "int64")}})
        assert set(twin) == set(ds)
        audit(twin, graph)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"refined": [0]}, "leaves a vertex undominated"),
        ({"refined": [1, 7]}, "a member is no vertex"),
        ({"adjacency": [1, 0, 1, 1]}, "at a vertex that it does not touch"),
        ({"adjacency": [0, 0, 0, 1]}, "listed twice"),
        ({"adjacency": [0, 0, 1]}, "'adjacency' is too short"),
    ],
)
def test_the_set_and_the_graph_are_no_cache(changes, cause):
    state = saved_state(DominatingSet([(0, 1), (1, 2)]))
    state["keeper"] |= {name: column(numbers) for name, numbers in changes.items()}
    with pytest.raises(InputError, match=cause):
        restored(state)
