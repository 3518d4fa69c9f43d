"""How good the set is: when built, under updates, and after `improve`."""

import random

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet
from tests.benchmarks import workloads
from tests.impl.refine import files
from tests.impl.refine.optima import greedy, optimum
from tests.impl.refine.support import built, is_minimal, random_costs, search, streamed

both_costs = pytest.mark.parametrize("weighted", [False, True], ids=["unit", "weighted"])


@both_costs
def test_small_graphs_end_at_the_optimum(weighted):
    for seed in range(40):
        draw = random.Random(seed)
        size = draw.randint(1, 30)
        graph = nx.gnm_random_graph(size, draw.randint(0, 3 * size), seed=seed)
        costs, edges = random_costs(size, seed, 10) if weighted else [1] * size, list(graph.edges)
        best = optimum(costs, edges)
        assert is_minimal(graph, set(built(costs, edges)))
        ds = streamed(costs, edges)
        search(ds, 50_000)
        assert is_minimal(graph, set(ds))
        assert ds.cost == pytest.approx(best), seed


@both_costs
def test_a_tree_under_churn_stays_near_the_optimum(weighted):
    workload = workloads.churn("tree", workloads.attachment_tree_edges(2_000), updates=5_000)
    ds = built(workload.costs(weighted), [])
    ds.apply(workload.rows)
    assert ds.cost <= 1.01 * optimum(workload.costs(weighted), workload.edges_after())


@both_costs
def test_a_grid_beats_greedy_whether_built_or_streamed(weighted):
    workload = workloads.churn("grid", workloads.grid_edges(40), updates=5_000)
    costs, edges = workload.costs(weighted), workload.edges_after()
    ds = built(costs, [])
    ds.apply(workload.rows)
    assert max(ds.cost, built(costs, edges).cost) <= 0.95 * greedy(costs, edges)


@both_costs
@pytest.mark.parametrize(
    "workload",
    [
        workloads.radio("radio", 1_000, 15, 25),
        workloads.churn("regular", np.array(nx.random_regular_graph(12, 1_500, seed=0).edges), updates=9_000),
    ],
    ids=lambda workload: workload.name,
)
def test_a_graph_that_hardly_reduces_stays_near_what_the_whole_graph_search_finds(workload, weighted):
    costs, edges = workload.costs(weighted), workload.edges_after()
    ds = built(costs, [])
    ds.apply(workload.rows)
    assert ds.cost <= min(1.07 * built(costs, edges).cost, greedy(costs, edges))


def test_a_dense_graph_that_was_built_whole_wakes_the_search_when_it_churns():
    """Its gains are too rare to start a sweep, and at rest the set would drift up by a fifth."""
    size, edges = 5_000, np.array(nx.gnm_random_graph(5_000, 100_000, seed=0).edges)
    workload, present = workloads.churn("dense", edges, updates=40_000), len(edges) * 9 // 10
    ds = built([1] * size, workload.edges_after(present))
    before = ds.cost
    ds.apply(workload.rows[present:])
    assert ds.cost <= 1.07 * before


def test_short_gains_wake_it_too():
    """These gains are below any price."""
    ratios = []
    for reach in 8, 9, 10:
        costs, edges = (
            [v % 200 + 1 for v in range(400)],
            list(nx.circulant_graph(400, range(1, reach + 1)).edges),
        )
        ds = built(costs, [], switch_cost=0)
        ds.apply((1, u, v) for u, v in edges)
        ratios.append(ds.cost / optimum(costs, edges))
    assert np.mean(ratios) <= 1.04


def test_a_resting_search_follows_up_a_member_that_insertions_leave_with_little_to_do():
    edges = np.array(nx.powerlaw_cluster_graph(3_000, 2, 0.5, seed=2).edges)
    edges = np.random.default_rng(0).permutation(edges)
    assert streamed([1] * 3_000, edges).cost <= 1.008 * optimum([1] * 3_000, edges)


def test_costs_are_heeded_where_no_neighbour_is_small_enough_to_scan():
    ds = built([1000] + [1] * 199, list(nx.complete_graph(200).edges))
    [member] = ds
    ds.remove_edge(0, member)
    assert ds.cost <= 2


@pytest.mark.usefixtures("data_dir")
@pytest.mark.parametrize(("name", "best"), [("digg", 8_703), ("word", 2_473), ("college", 1_825)])
def test_a_real_stream_ends_near_its_optimum_and_proves_it(name, best):
    workload = workloads.load(name)
    ds = built(workload.costs(weighted=False), [])
    ds.apply(workload.rows)
    assert best <= ds.cost <= 1.01 * best
    assert ds.cost / 1.02 <= ds._sharp_lower_bound() <= best


@pytest.mark.usefixtures("data_dir")
def test_a_real_stream_changes_few_members():
    workload = workloads.load("college")
    ds = built(workload.costs(weighted=False), [])
    changes = [(ds.add_edge if op else ds.remove_edge)(u, v) for op, u, v in workload.rows.tolist()]
    assert 0 < sum(len(added) + len(removed) for added, removed in changes) <= len(changes) / 2


@pytest.mark.parametrize("name", list(files.OPTIMA)[2:])
def test_the_search_finds_the_optimum_of_a_real_file(data_dir, name):
    ds = streamed(*files.read(data_dir / name))
    search(ds, 2_000_000)
    assert ds.cost == files.OPTIMA[name]


def test_improve_with_no_time_only_drops_members():
    graph = nx.gnm_random_graph(200, 500, seed=0)
    ds = DominatingSet(graph)
    ds._keeper.refine_from(graph)
    assert not ds.improve(0).added
    assert is_minimal(graph, set(ds))


def test_improve_leaves_alone_the_parts_that_it_cannot_better():
    graph = nx.disjoint_union_all([nx.cycle_graph(7)] * 20 + [nx.cycle_graph(6)])
    ds = DominatingSet(graph)
    ds._keeper.refine_from([7 * i + j for i in range(20) for j in (0, 2, 4)] + [140, 142, 144])
    change = search(ds, 100_000)
    assert len(ds) == 62
    assert min(change.added | change.removed) >= 140


def test_the_search_stops_once_the_reductions_prove_the_set_optimal():
    assert not DominatingSet(nx.balanced_tree(3, 4))._keeper.improve(1)
    assert DominatingSet(nx.petersen_graph())._keeper.improve(1)


@pytest.mark.parametrize("unit", [2.0**-900, 2.0**900])
def test_the_unit_of_cost_does_not_matter(unit):
    costs, edges = random_costs(400, 0), workloads.grid_edges(20)
    for make in (built, streamed):
        assert set(make([unit * cost for cost in costs], edges)) == set(make(costs, edges))
