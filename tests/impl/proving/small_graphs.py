"""Seeded small graphs whose costs are hard on floating point, and their optima by brute force."""

import json
import random
from fractions import Fraction
from functools import cache

import networkx as nx

from arbordom_spec.formats.certificate import check_certificate, parse_certificate
from tests.impl.refine.support import built

COSTS = {
    "unit": lambda draw: 1,
    "whole": lambda draw: draw.randint(1, 20),
    "sevenths": lambda draw: Fraction(draw.randint(7, 21), 7),
    "tenths as floats": lambda draw: draw.randint(1, 4) / 10,
    "wide floats": lambda draw: 1e11 ** draw.random(),
    "wide integers": lambda draw: 10 ** draw.randint(0, 11) + draw.randint(0, 3),
    "two scales": lambda draw: draw.choice([1, 10**11, 10**11]) + draw.randint(0, 2),
    "tied to a millionth": lambda draw: 10**6 - draw.randint(0, 3),
    "tied to a billionth": lambda draw: 1 + 1e-9 * draw.random(),
    "tied to the last bit": lambda draw: 1 + draw.randint(0, 3) * 2.0**-52,
    "tied beyond doubles": lambda draw: 2**80 + draw.randint(0, 3),
    "tiny": lambda draw: 1e-299 * (1 + draw.random()),
    "huge": lambda draw: 1e299 * (1 + draw.random()),
}


def instance(seed):
    """Costs and edges. The kinds of cost take turns, and most of the graphs withstand the reductions."""
    draw = random.Random(seed)
    size = 2 * draw.randint(3, 11)
    graph = draw.choice(
        [
            lambda: nx.gnm_random_graph(size, draw.randint(size, 3 * size), seed),
            lambda: nx.random_regular_graph(draw.randint(2, 4), size, seed),
            lambda: nx.grid_2d_graph(draw.randint(2, 4), draw.randint(3, 5)),
            lambda: nx.disjoint_union(nx.cycle_graph(size // 2), nx.random_regular_graph(3, 10, seed)),
        ]
    )()
    graph = nx.convert_node_labels_to_integers(graph)
    cost = list(COSTS.values())[seed % len(COSTS)]
    return [cost(draw) for _ in graph], list(graph.edges)


def brute_force(costs, edges):
    """The exact optimum: some member dominates the first vertex that is still undominated."""
    around = [{v} for v in range(len(costs))]
    for u, v in edges:
        around[u].add(v)
        around[v].add(u)
    exact = list(map(Fraction, costs))

    @cache
    def least(left):
        return min(exact[v] + least(left - around[v]) for v in around[min(left)]) if left else 0

    return least(frozenset(range(len(costs))))


def faults(certificate):
    return check_certificate(parse_certificate(json.loads(json.dumps(certificate, allow_nan=False))))


def false_claims(seed, seconds):
    """What `certify` and `solve` say wrongly of one instance, and whether `solve` claims the optimum."""
    costs, edges = instance(seed)
    best, ds = brute_force(costs, edges), built(costs, edges)
    certificate, before = ds.certify(seconds), set(ds)
    plain_bound = ds.certify()["lower_bound"]
    result = ds.solve(seconds)
    graph = nx.empty_graph(len(costs))
    graph.add_edges_from(edges)
    claims = {
        "the certificate is valid": not faults(certificate),
        "its bound lies between certify()'s and the optimum": plain_bound
        <= certificate["lower_bound"]
        <= best,
        "solve's bounds are at most the optimum": result.certified_bound <= result.lower_bound <= best,
        "its set dominates": nx.is_dominating_set(graph, set(ds)),
        "its change is the set's": result.change == (set(ds) - before, before - set(ds)),
        "optimal is true": not result.optimal or sum(Fraction(costs[v]) for v in ds) == best,
    }
    return [claim for claim, holds in claims.items() if not holds], result.optimal
