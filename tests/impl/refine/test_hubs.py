"""Hubs move alone and together, in slices."""

import copy
import random

import numpy as np
import pytest

from tests.benchmarks import strains
from tests.benchmarks.sections import stations
from tests.benchmarks.sections.pauses import MOST_STEPS
from tests.impl.refine.support import built


@pytest.mark.parametrize("pairs", [1_100, 3_000])
@pytest.mark.parametrize("by_turns", [False, True])
def test_two_hubs_join_together_though_neither_pays_alone(pairs, by_turns):
    separate = [(1, 2 * i, 2 * i + 1) for i in range(1, 501 + pairs)]
    spokes = [(1, v % 2, v) for v in range(1_002, 1_002 + 2 * pairs)]
    ds = built([1] * (1_002 + 2 * pairs), [])
    ds.apply(separate + (spokes if by_turns else sorted(spokes)))
    assert ds.cost == 502


@pytest.mark.parametrize("weighted", [False, True], ids=["unit", "weighted"])
def test_stations_end_near_the_best_known(weighted):
    workload = stations.workload(20, 9_000, 4)
    costs = workload.costs(weighted)
    ds = built(costs, [])
    ds.apply(workload.rows)
    assert ds.cost <= 1.2 * stations.best_known(20, costs, workload.edges_after(), seconds=30)


def test_a_hub_that_is_tried_in_vain_is_no_pause():
    workload = strains.five_hubs(60_000, weighted=False)
    edges = workload.edges_after()
    ds, degrees = built([1] * workload.vertex_count, edges), np.bincount(edges.ravel())
    for u, v in random.Random(0).choices(edges.tolist(), k=3_000):
        for update in ds.remove_edge, ds.add_edge:
            steps = ds.steps
            added, removed = update(u, v)
            assert ds.steps - steps <= MOST_STEPS + degrees[list(added | removed)].sum()


def test_a_copy_goes_on_alike_in_the_middle_of_a_plan_or_a_move():
    """With little effort a hub's move spans many updates, and some of them erase its edges."""
    workload = stations.workload(8, 3_500, 4)
    rows = np.vstack([workload.rows[:14_000], workload.rows[:3_000] * [0, 1, 1]])
    original, twin = (built(workload.costs(weighted=True), [], effort=0.3) for _ in range(2))
    for part in np.array_split(rows, 85):
        twin = copy.copy(twin)
        assert twin.apply(part) == original.apply(part)
        original._keeper.audit()
    assert np.array_equal(twin._keeper.save()["refiner"], original._keeper.save()["refiner"])
