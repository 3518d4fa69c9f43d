"""Graphs whose best members are all hubs: each client is joined to its few nearest stations."""

import numpy as np
from scipy import optimize, sparse
from scipy.spatial import KDTree

from tests.benchmarks import workloads
from tests.benchmarks.quality import follow
from tests.benchmarks.report import Report, Target


def workload(stations, clients, degree, seed=11):
    """The edges arrive shuffled. Then half of them, one after another, are deleted and restored."""
    rng = np.random.default_rng(seed)
    nearest = KDTree(rng.random((stations, 2))).query(rng.random((clients, 2)), degree)[1]
    edges = rng.permutation(np.column_stack([nearest.ravel(), stations + np.arange(clients).repeat(degree)]))
    half = rng.permutation(edges)[: len(edges) // 2]
    rows = np.vstack([workloads.as_rows(workloads.INSERT, edges), workloads.alternate(half, half)])
    return workloads.Workload(f"{stations}, {clients:,}, {degree}", stations + clients, rows)


def best_known(stations, costs, edges, seconds):
    """By HiGHS. Of the clients that have the same stations, it takes none, the cheapest, or all."""
    costs, by_client = np.array(costs, dtype=float), edges[np.lexsort(edges.T)]
    near = by_client[:, 0].reshape(len(costs) - stations, -1)
    groups, group_of = np.unique(near, axis=0, return_inverse=True)
    count, cheapest = len(groups), np.full(len(groups), np.inf)
    np.minimum.at(cheapest, group_of, costs[stations:])
    joined = np.zeros((count, stations))
    joined[np.arange(count)[:, None], groups] = 1
    matrix = np.block(
        [[joined, np.zeros((count, count)), np.eye(count)], [np.eye(stations), joined.T, joined.T]]
    )
    found = optimize.milp(
        np.concatenate([costs[:stations], cheapest, np.bincount(group_of, costs[stations:])]),
        constraints=optimize.LinearConstraint(sparse.csr_array(matrix), 1),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"time_limit": seconds},
    ).fun
    return np.inf if found is None else found


def stations(settings):
    rows, ratios = [], []
    for name, weighted in settings.cost_kinds():
        for size in settings.station_sizes:
            stream = workload(*size)
            costs = stream.costs(weighted)
            points, _, steps = follow(stream, costs, lambda ds, _edges, _last: ds.cost)
            best = min(
                points[-1], best_known(size[0], costs, stream.edges_after(), settings.yardstick_seconds)
            )
            ratios.append(points[-1] / best)
            rows.append(
                [stream.name, name, f"{best:.4g}", f"{points[-1]:.4g}", f"{ratios[-1]:.3f}", f"{steps:.0f}"]
            )
    targets = [
        Target("greatest cost over the best known", max(ratios), 1.2),
        Target("its mean", np.mean(ratios), 1.12),
    ]
    return Report(
        ["Stations, clients, degree", "Costs", "Best known", "At the end", "Ratio", "Steps"], rows, targets
    )
