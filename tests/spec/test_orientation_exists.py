"""The one step of the paper's ratio that the proof takes as a hypothesis: an orientation exists."""

from itertools import combinations, product

import pytest

from arbordom_checkers.inputs.arboricity import arboricity_at_most


@pytest.mark.parametrize("alpha", [1, 2])
def test_every_sparse_graph_on_five_vertices_has_an_orientation(alpha):
    pairs = list(combinations(range(5), 2))
    graphs = [edges for size in range(len(pairs) + 1) for edges in combinations(pairs, size)]
    sparse = [edges for edges in graphs if arboricity_at_most(alpha, edges)]
    assert len(sparse) == {1: 291, 2: 1013}[alpha]
    for edges in sparse:
        assert any(max(map(tails.count, range(5))) <= alpha for tails in product(*edges))
