"""Yardsticks that share no code with the library: optima from HiGHS, and the textbook greedy."""

import hashlib
import json
import tempfile
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.benchmarks import rivals

CACHE = Path(tempfile.gettempdir(), "arbordom-optima")
_WORTH_CACHING = 1_000  # vertices


def closed_neighbourhoods(vertex_count, edges):
    u, v = np.asarray(edges, dtype=np.int32).reshape(-1, 2).T
    arcs = sparse.csr_array((np.ones(len(u)), (u, v)), shape=(vertex_count, vertex_count))
    return sparse.csr_array(arcs + arcs.T + sparse.identity(vertex_count))


def optimum(costs, edges, *, fractional=False):
    """The least cost of a dominating set, or with `fractional` the value of the best packing."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy hands `threads` on, and says so.
        result = milp(
            np.array(costs, dtype=float),
            constraints=LinearConstraint(closed_neighbourhoods(len(costs), edges), lb=1),
            integrality=0 if fractional else 1,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0, "time_limit": 120, "threads": 1},
        )
    if result.status != 0:
        raise RuntimeError(f"HiGHS proved no optimum: {result.message}")
    return result.fun


def greedy(costs, edges):
    """The cost of the set that keeps adding the vertex of least cost per newly dominated vertex."""
    graph = nx.empty_graph(len(costs))
    graph.add_edges_from(np.asarray(edges).tolist())
    return sum(costs[v] for v in rivals.greedy(graph, costs))


def cached(solve, costs, edges):
    """`solve(costs, edges)`, kept on disk under a hash of the instance."""
    if len(costs) < _WORTH_CACHING:
        return solve(costs, edges)
    instance = np.array(costs, dtype=float).tobytes() + np.array(edges, dtype=np.int64).tobytes()
    path = CACHE / f"{solve.__name__}-{hashlib.sha256(instance).hexdigest()[:24]}.json"
    if not path.exists():
        value = solve(costs, edges)
        CACHE.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"format": 1, "value": value}))
    return json.loads(path.read_text())["value"]
