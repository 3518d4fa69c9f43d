"""The paper's steps that are about graphs, which z3's arithmetic takes as premises."""

from itertools import combinations, product

import pytest

from arbordom_checkers.inputs.arboricity import arboricity_at_most
from tests.spec.test_pseudocode import play


@pytest.fixture(scope="module")
def states():
    return [both.state for seed in range(100, 108) for both in play(seed)]


def test_a_view_overstates_by_at_most_the_deviation(states):
    overstated = 0
    for state in states:
        values = state.parameters.values
        for u, viewers in state.viewers.items():
            deviation = sum(values[i] for v, i in state.outdated_copies if v == u)
            for level in viewers.values():
                assert state.packing[u] <= values[level] <= state.packing[u] + deviation
                overstated += values[level] > state.packing[u]
    assert overstated


def test_the_tight_vertices_weigh_no_more_than_an_orientation_allows(states):
    """The sum over T from which the approximation chain starts, and the bound on c(T) that it ends at."""
    assert any(state.tight for state in states)
    for state in states:
        p = state.parameters
        incoming = (p.alpha + 1) * (state.packing_total + state.deviation)
        outgoing = p.alpha * p.value_cap(state.tight_cost)
        assert sum(state.viewed_weight[v] for v in state.tight) <= incoming + outgoing
        assert state.tight_cost <= p.half_ratio * state.packing_total


@pytest.mark.parametrize("alpha", [1, 2])
def test_every_sparse_graph_on_five_vertices_has_an_orientation(alpha):
    pairs = list(combinations(range(5), 2))
    graphs = [edges for size in range(len(pairs) + 1) for edges in combinations(pairs, size)]
    sparse = [edges for edges in graphs if arboricity_at_most(alpha, edges)]
    assert len(sparse) == {1: 291, 2: 1013}[alpha]
    for edges in sparse:
        assert any(max(map(tails.count, range(5))) <= alpha for tails in product(*edges))
