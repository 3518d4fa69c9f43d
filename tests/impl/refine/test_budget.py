"""Counted work stays within the budget, whatever the degrees."""

import networkx as nx
import pytest

from tests.benchmarks import hubs, rivals, workloads
from tests.impl.refine.support import IDLE_CREDIT, SEARCH_STEPS, UPKEEP_STEPS, built, refiner_steps

UPDATES = 10_000
RADIO = workloads.radio("radio", 600, 20, 15)
STEPS_PER_UPDATE = UPKEEP_STEPS + 384  # when the search does not sweep

both_costs = pytest.mark.parametrize("weighted", [False, True], ids=["unit", "weighted"])


def steps_of(ds, action):
    before = refiner_steps(ds)
    action()
    return refiner_steps(ds) - before


@both_costs
@pytest.mark.parametrize(
    "workload",
    [
        workloads.churn("grid", workloads.grid_edges(40), updates=UPDATES),
        workloads.forests(600, 12),
        hubs.spokes(2_000, 2_000),
    ],
    ids=lambda workload: workload.name,
)
@pytest.mark.parametrize("effort", [0, 0.05, 1])
def test_a_stream_stays_within_the_budget(workload, weighted, effort):
    ds = built(workload.costs(weighted), [], effort=effort)
    steps = steps_of(ds, lambda: ds.apply(workload.rows))
    assert (
        len(workload.rows)
        < steps
        <= (UPKEEP_STEPS + effort * SEARCH_STEPS) * len(workload.rows) + IDLE_CREDIT
    )


@both_costs
@pytest.mark.parametrize("degree", [100, 10_000])
def test_so_does_an_adversary_that_toggles_the_centres_only_dominator(degree, weighted):
    workload = hubs.dominator(degree, 10_000)
    ds = rivals.dominating_set(workload, weighted, refine=True)
    hubs.expose(ds, workload)
    toggle = hubs.chase(ds, workload)
    steps = steps_of(ds, lambda: [toggle() for _ in range(UPDATES // 2)])
    assert UPDATES < steps <= STEPS_PER_UPDATE * UPDATES + IDLE_CREDIT + degree


def test_a_hub_that_must_join_again_and_again_is_paid_for():
    """Two hubs share all their neighbours, and the edge by which one dominates the other comes and goes."""
    degree = 5_000
    costs = [2, 1] + [1_000] * degree
    ds = built(costs, [(hub, v) for hub in (0, 1) for v in range(2, degree + 2)] + [(0, 1)])
    joined = []

    def toggle():
        for _ in range(UPDATES // 2):
            joined.append(0 in ds.remove_edge(0, 1).added)
            ds.add_edge(0, 1)

    steps = steps_of(ds, toggle)
    assert sum(joined) > 3
    assert steps <= STEPS_PER_UPDATE * UPDATES + IDLE_CREDIT + degree


@both_costs
@pytest.mark.parametrize("workload", [RADIO, hubs.spokes(3_000, 3_000)], ids=lambda workload: workload.name)
def test_no_update_takes_long_but_for_the_members_that_it_changes(workload, weighted):
    ds, graph = built(workload.costs(weighted), []), nx.empty_graph(workload.vertex_count)
    for row in workload.rows.tolist():
        op, u, v = row
        rivals.call_each(graph, [row])
        before = refiner_steps(ds)
        added, removed = (ds.add_edge if op else ds.remove_edge)(u, v)
        changed = sum(graph.degree(member) + 1 for member in added | removed)
        assert refiner_steps(ds) - before <= IDLE_CREDIT + changed


def test_more_effort_takes_more_steps_and_finds_a_cheaper_set():
    sets = [built(RADIO.costs(weighted=False), [], effort=effort) for effort in (0, 0.1, 2)]
    steps = [steps_of(ds, lambda ds=ds: ds.apply(RADIO.rows)) for ds in sets]
    assert 3 * steps[0] < steps[1] < steps[2] / 10
    assert sets[0].cost > sets[1].cost > sets[2].cost


@both_costs
def test_the_search_rests_on_a_tree(weighted):
    workload = workloads.churn("tree", workloads.attachment_tree_edges(2_000), updates=UPDATES)
    ds = built(workload.costs(weighted), [])
    assert steps_of(ds, lambda: ds.apply(workload.rows)) < 20 * len(workload.rows)


def test_and_on_a_hard_graph_once_its_gains_dry_up():
    size = RADIO.vertex_count
    ds = built([1] * (size + 2), [])
    idle = [(1, size, size + 1), (0, size, size + 1)] * 500
    ds.apply(RADIO.rows)
    assert steps_of(ds, lambda: ds.apply(idle)) > 300 * len(idle)
    ds.apply(idle * 60)
    assert steps_of(ds, lambda: ds.apply(idle)) < 20 * len(idle)
