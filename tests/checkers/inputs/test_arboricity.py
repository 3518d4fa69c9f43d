"""The pebble game against Nash-Williams' formula, by brute force."""

from itertools import combinations
from random import Random

import networkx as nx
import pytest

from arbordom_checkers.inputs.arboricity import SparseGraph, arboricity_at_most, degeneracy


def nash_williams_allows(alpha, edges):
    vertices = sorted({end for edge in edges for end in edge})
    return all(
        sum(u in subset and v in subset for u, v in edges) <= alpha * (size - 1)
        for size in range(2, len(vertices) + 1)
        for subset in combinations(vertices, size)
    )


@pytest.mark.parametrize("alpha", [1, 2])
def test_every_graph_on_five_vertices(alpha):
    pairs = list(combinations(range(5), 2))
    for size in range(len(pairs) + 1):
        for edges in combinations(pairs, size):
            assert arboricity_at_most(alpha, edges) == nash_williams_allows(alpha, edges)


@pytest.mark.parametrize("alpha", [1, 2, 3])
def test_every_verdict_under_insertions_and_deletions(alpha):
    random, graph, present, refused = Random(alpha), SparseGraph(alpha), set(), 0
    for _ in range(600):
        edge = tuple(sorted(random.sample(range(8), 2)))
        if edge not in present:
            allowed = nash_williams_allows(alpha, present | {edge})
            assert graph.add(*random.sample(edge, 2)) == allowed
            present |= {edge} if allowed else set()
            refused += not allowed
        elif random.random() < 0.15:
            graph.remove(*edge)
            present.remove(edge)
    assert refused > 20


@pytest.mark.parametrize("alpha", [1, 2, 3, 4, 5])
def test_a_complete_graph_needs_half_as_many_forests_as_vertices(alpha):
    assert arboricity_at_most(alpha, combinations(range(2 * alpha), 2))
    assert not arboricity_at_most(alpha, combinations(range(2 * alpha + 1), 2))


def test_loops_and_repeats_are_refused():
    graph = SparseGraph(3)
    assert graph.add(0, 1)
    assert not graph.add(1, 0)
    assert not graph.add(2, 2)


@pytest.mark.parametrize("edges", [0, 1, 20, 60, 200])
def test_degeneracy_is_the_largest_core(edges):
    graph = nx.gnm_random_graph(25, edges, seed=edges)
    assert degeneracy(graph.edges) == max(nx.core_number(graph).values())
