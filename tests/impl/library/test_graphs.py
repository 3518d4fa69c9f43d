"""The graphs that the constructor takes."""

import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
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
        (pd.DataFrame([(0, 5), (5, 9)]), {5}),
        (pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}), {"y"}),
        (pd.DataFrame({"km": [0.5, 2.0], "Target": [5, 5], "Source": [0, 9]}, dtype=object), {5}),
        (pd.DataFrame({"u": [2**60 + 1] * 2, "v": [0.5, 1.5]}), {2**60 + 1}),
        (pd.DataFrame(), set()),
        ([{"source": 1, "target": 2}, {"target": 3, "source": 2, "km": 7}], {2}),
        (nx.MultiGraph([(0, 1), (0, 1), (1, 2)]).edges, {1}),
        (np.ma.array([(0, 1), (1, 2)], mask=False), {1}),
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
        ([{"a": 1, "b": 2}], None, "edge 0 must have the keys 'source' and 'target'"),
        (pd.DataFrame([(0, 1, 2)]), None, "pass only those of the ends"),
        (nx.to_pandas_adjacency(nx.path_graph("ab")), None, "from_pandas_adjacency"),
        (sparse.csr_array((2, 2)), [1, [2, 3]], "one cost for each of the 2"),
        (sparse.csr_array((2, 2)), np.ma.array([1, 2], mask=[0, 1]), "vertex 1 must be"),
        (sparse.csr_array((2, 2)), pd.Series([1, 2], index=[0, 0]), "more than one cost to 0"),
        (sparse.csr_array((2, 2)), pd.Series([1], index=["a"]), "'a', which is not in the graph"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(graph, weight, message):
    with pytest.raises(InputError, match=message):
        DominatingSet(graph, weight=weight)


@pytest.mark.parametrize("form", [nx.to_scipy_sparse_array, nx.Graph, nx.edges, nx.to_pandas_edgelist])
@pytest.mark.parametrize("table", [pd.Series, lambda costs: pd.Series(costs).to_frame()])
def test_a_series_is_read_by_its_index(form, table):
    assert set(DominatingSet(form(nx.path_graph(3)), weight=table({1: 100, 0: 1, 2: 1}))) == {0, 2}


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix])
@pytest.mark.parametrize("axis", [0, 1])
def test_the_sums_of_a_matrix_are_costs(kind, axis):
    matrix = kind(nx.to_scipy_sparse_array(nx.star_graph(3)))
    assert DominatingSet(matrix, weight=matrix.sum(axis=axis)).cost == 3


def test_numpy_keys_are_looked_up_by_hash():
    class Key(np.int64):
        compared = 0
        __hash__ = np.int64.__hash__

        def __eq__(self, other):
            Key.compared += 1
            return int(self) == other

    ds = DominatingSet(sparse.csr_array((500, 500)), weight={Key(v): 2 for v in range(500)})
    assert ds.cost == 1000
    assert Key.compared <= 3 * 500


def with_a_gap(dtype):
    return pd.DataFrame({"u": pd.array([1, 2], dtype=dtype), "v": pd.array([2, None], dtype=dtype)})


@pytest.mark.parametrize("dtype", [object, "Int64", "float64", "string", "datetime64[s]"])
@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.to_numpy(),
        lambda frame: frame.to_numpy(object).tolist(),
        lambda frame: frame.itertuples(index=False),
        lambda frame: frame.itertuples(index=False, name=None),
        lambda frame: frame.to_dict("records"),
    ],
)
def test_a_gap_in_a_frame_is_no_vertex(dtype, form):
    with pytest.raises(InputError, match="row 1: a value is missing"):
        DominatingSet(form(with_a_gap(dtype)))


@pytest.mark.parametrize("gap", [np.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_nor_is_one_in_a_list(gap):
    with pytest.raises(InputError, match="row 1: a value is missing"):
        DominatingSet([(0, 1), (gap, 1)])


def test_nor_is_a_masked_entry():
    rows = np.ma.masked_equal([(1, 0, 1), (1, 2, 9)], 9)
    with pytest.raises(InputError, match="row 1: a value is missing"):
        DominatingSet(rows[:, 1:])
    with pytest.raises(InputError, match="row 1: a value is missing"):
        DominatingSet().apply(rows)


@pytest.mark.parametrize("cost", [Decimal("1e-300"), Fraction(1, 10**300), Decimal("1e300"), 10**300])
def test_the_ends_of_the_range_of_costs_are_accepted(cost):
    ds = DominatingSet([(0, 1)], weight={0: cost, 1: cost})
    assert 0 < ds.lower_bound <= ds.cost == Fraction(cost)
    assert pickle.loads(pickle.dumps(ds)).cost == ds.cost


@pytest.mark.parametrize("index", [["a", "b", "c"], [1, 2, 3]])
def test_a_series_that_names_the_rows_otherwise_goes_by_position(index):
    matrix = nx.to_scipy_sparse_array(nx.path_graph(3))
    assert set(DominatingSet(matrix, weight=pd.Series([1, 5, 1], index=index))) == {0, 2}
