"""The graphs that the constructor takes."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from arbordom import DominatingSet, InputError
from tests.impl.library.support import assert_sound


@pytest.mark.parametrize(
    ("edges", "members"),
    [
        ([(0, 5), (5, 9)], {5}),
        ([(1, "a"), ("a", (2, 3))], {"a"}),
        ([(None, -1), (None, -2), (None, 2**80)], {None}),
        (nx.power(nx.path_graph(5), 2).edges, {2}),
        (np.array([[7, 3], [3, 200]], dtype=np.uint8), {3}),
        (np.array([["a", "b"], ["b", "c"]]), {"b"}),
        ([], set()),
    ],
)
def test_small_graphs_get_their_optimum(engine, edges, members):
    ds = DominatingSet(edges, engine=engine)
    assert set(ds) == members
    assert ds.cost == len(ds) == len(members)
    assert_sound(ds)


def test_a_generator_of_edges_is_read():
    assert set(DominatingSet((0, leaf) for leaf in range(1, 5))) == {0}


@pytest.mark.parametrize("form", ["attribute", "mapping", "edges", "matrix"])
def test_costs_decide_the_set(engine, form):
    graph, costs = nx.path_graph(3), {0: 1, 1: 5, 2: 1}
    nx.set_node_attributes(graph, costs, "price")
    given, weight = {
        "attribute": (graph, "price"),
        "mapping": (graph, {1: 5}),
        "edges": (list(graph.edges), costs),
        "matrix": (nx.to_scipy_sparse_array(graph), np.array([1, 5, 1])),
    }[form]
    ds = DominatingSet(given, weight=weight, engine=engine)
    assert (set(ds), ds.cost) == ({0, 2}, 2)


def test_a_networkx_graph_is_left_unchanged(engine):
    graph = nx.karate_club_graph()
    graph.add_edge(0, 0)
    graph.add_node("alone")
    before = graph.copy()
    ds = DominatingSet(graph, engine=engine)
    ds.remove_node(0)
    assert nx.utils.graphs_equal(graph, before)
    graph.remove_node(0)
    assert_sound(ds, graph)


def test_parallel_edges_count_once():
    assert DominatingSet(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).number_of_edges() == 2


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
def test_a_matrix_gives_every_row_a_vertex_and_is_left_unchanged(kind):
    dense = [[1, 2, 0, 0], [2, 0, -1, 0], [0, -1, 0, 0], [0, 0, 0, 0]]
    matrix = kind(np.array(dense))
    assert set(DominatingSet(matrix)) == {1, 3}
    assert matrix.toarray().tolist() == dense


def test_a_stored_zero_is_no_edge():
    matrix = sparse.csr_array(([0, 0], ([0, 1], [1, 0])), shape=(2, 2))
    assert DominatingSet(matrix).number_of_edges() == 0
    assert matrix.nnz == 2


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        (nx.DiGraph([(0, 1)]), None, r"graph\.to_undirected\(\)"),
        (sparse.csr_array([[0, 1], [0, 0]]), None, "not symmetric"),
        (sparse.csr_array((2, 3)), None, "square"),
        (sparse.csr_array((2, 2)), [1], "one cost for each of the 2"),
        (np.zeros((3, 3)), None, "csr_array"),
        (nx.path_graph(2), "price", "no vertex has the attribute 'price'"),
        (nx.path_graph(2), {7: 1}, "7, which is not in the graph"),
        (nx.path_graph(2), {1: 0}, "vertex 1 must be positive"),
        (nx.path_graph(2), [1, 2], "map vertices to costs, not list"),
        ([(0, 1)], "price", "only for a networkx graph"),
        ([(0, 1), (1, 2, 3)], None, "edge 1 must be a pair"),
        (["ab"], None, "edge 0 must be a pair"),
        ([(0, [])], None, "unhashable"),
        ("graph.txt", None, "not str"),
        ({0: [1]}, None, "not dict"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(graph, weight, message):
    with pytest.raises(InputError, match=message):
        DominatingSet(graph, weight=weight)
