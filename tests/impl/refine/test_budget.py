"""Counted work stays within the budget, whatever the degrees."""

import pytest

from tests.benchmarks import hubs, rivals, workloads
from tests.impl.refine.support import IDLE_CREDIT, SEARCH_STEPS, UPKEEP_STEPS, built, refiner_steps

UPDATES = 10_000
STEPS_PER_UPDATE = UPKEEP_STEPS + SEARCH_STEPS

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
def test_a_stream_stays_within_the_budget(workload, weighted):
    ds = built(workload.costs(weighted), [])
    steps = steps_of(ds, lambda: ds.apply(workload.rows))
    assert len(workload.rows) < steps <= STEPS_PER_UPDATE * len(workload.rows) + IDLE_CREDIT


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
