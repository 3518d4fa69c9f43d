"""networkx, pandas and SciPy write random graphs in each of their forms, to be read back or refused."""

import json
import re
from random import Random

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from arbordom import InputError
from tests.impl.readers.reading import read_path
from tests.impl.readers.writers import damaged, random_edges, random_labels, saved

ROUNDS = 12
PLAIN_WORDS = ["ann", "bob", "srv", "Zoë"]
ATTRIBUTES = {
    "weight": lambda random: random.randint(1, 9),
    "score": lambda random: round(random.random(), 3),
    "kind": lambda random: random.choice(["rail", "by bus", "ferry, fast"]),
    "year": lambda random: random.randint(1990, 2024),
    "checked": lambda random: random.random() < 0.5,
}


def random_graph(random, words=PLAIN_WORDS, kinds=(nx.Graph, nx.DiGraph, nx.MultiGraph)):
    count = random.randint(4, 25)
    labels = [int(label) if label.isdecimal() else label for label in random_labels(random, count, words)]
    graph = random.choice(kinds)()

    def attributes(names):
        return {name: ATTRIBUTES[name](random) for name in random.sample(names, len(names))}

    on_nodes, on_edges = (random.sample(list(ATTRIBUTES), random.randrange(4)) for _ in range(2))
    graph.add_nodes_from((label, attributes(on_nodes)) for label in labels)
    graph.add_edges_from((labels[u], labels[v], attributes(on_edges)) for u, v in random_edges(random, count))
    return graph


def expected(graph, *, isolated=True, name=str):
    vertices = {name(v) for v in graph if isolated or graph.degree(v)}
    return vertices, {frozenset((name(u), name(v))) for u, v in graph.edges()}


def answer(path, *flags):
    """Read with no flag. If that asks, take the first of the right flags that the question names."""
    try:
        graph = read_path(path)
    except InputError as error:
        named = [flag for flag in flags if f"--{next(iter(flag))}" in str(error)]
        if not named:
            raise
        graph = read_path(path, **named[0])
    return graph.vertices, graph.edges


def _json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def _pajek(graph, path):
    as_text = graph.copy()
    for attributes in [*as_text.nodes.values(), *as_text.edges.values()]:
        attributes.update({name: str(value) for name, value in attributes.items() if name != "weight"})
    for attributes in as_text.nodes.values():
        attributes.pop("weight", None)
    nx.write_pajek(as_text, path)


# A writer, a suffix, whether it keeps isolated vertices, and whether labels may hold spaces.
NETWORKX = {
    "adjlist": (nx.write_adjlist, ".txt", True, False),
    "adjlist with commas": (
        lambda graph, path: nx.write_adjlist(graph, path, delimiter=","),
        ".csv",
        True,
        True,
    ),
    "multiline adjlist": (nx.write_multiline_adjlist, ".txt", True, False),
    "edgelist": (nx.write_edgelist, ".txt", False, False),
    "bare edgelist": (lambda graph, path: nx.write_edgelist(graph, path, data=False), ".txt", False, False),
    "weighted edgelist": (nx.write_weighted_edgelist, ".txt.gz", False, False),
    "gexf": (nx.write_gexf, ".gexf", True, True),
    "gml": (nx.write_gml, ".gml", True, True),
    "graphml": (nx.write_graphml, ".xml", True, True),
    "pajek": (_pajek, ".net", True, True),
    "node-link": (_json(lambda graph: nx.node_link_data(graph, edges="links")), ".json", True, True),
    "node-edge": (_json(lambda graph: nx.node_link_data(graph, edges="edges")), ".json", True, True),
    "adjacency data": (_json(nx.adjacency_data), ".json", True, True),
    "cytoscape": (_json(nx.cytoscape_data), ".cyjs", True, True),
    "dict of lists": (_json(nx.to_dict_of_lists), ".json", True, True),
    "dict of dicts": (_json(nx.to_dict_of_dicts), ".json", True, True),
}


@pytest.mark.parametrize("form", NETWORKX)
def test_networkx(tmp_path, form):
    write, suffix, isolated, spaces = NETWORKX[form]
    random, path = Random(1), tmp_path / f"graph{suffix}"
    for _ in range(ROUNDS):
        graph = random_graph(random, PLAIN_WORDS + ["New York ", "a&b<"] * spaces)
        write(graph, path)
        assert answer(path) == expected(graph, isolated=isolated), path.read_bytes()
        if suffix not in (".txt.gz", ".gexf", ".xml"):  # The XML names its encoding.
            path.write_bytes(saved(random, path.read_text("utf-8")))
            assert answer(path) == expected(graph, isolated=isolated)


@pytest.mark.parametrize("write", [nx.write_graph6, nx.write_sparse6])
def test_graph6(tmp_path, write):
    random, path = Random(2), tmp_path / "graph"
    for count in [*range(2, 20), 32, 62, 63, 64, 200]:
        graph = nx.gnm_random_graph(count, random.randint(1, 2 * count), seed=count)
        write(graph, path, header=count % 2)
        assert answer(path) == expected(graph)


def _to_json(orient, **options):
    return lambda frame, path, _: frame.to_json(path, orient=orient, **options)


PANDAS = {
    "csv": lambda frame, path, index: frame.to_csv(path, index=index),
    "tsv": lambda frame, path, index: frame.to_csv(path, index=index, sep="\t"),
    "semicolons": lambda frame, path, index: frame.to_csv(path, index=index, sep=";", decimal=","),
    "spaces": lambda frame, path, index: frame.to_csv(path, index=False, sep=" "),
    "xlsx": lambda frame, path, index: frame.to_excel(path, index=index),
    "parquet": lambda frame, path, index: frame.to_parquet(path, index=index),
    "jsonl": _to_json("records", lines=True),
    **{f"{orient}.json": _to_json(orient) for orient in ("records", "columns", "index", "split", "table")},
}


def _frame(random, graph):
    frame = nx.to_pandas_edgelist(graph, *random.choice([("source", "target"), ("from", "to"), ("u", "v")]))
    return frame[random.sample(list(frame), frame.shape[1])]


@pytest.mark.parametrize("form", PANDAS)
def test_pandas_edges(tmp_path, form):
    random, path = Random(3), tmp_path / f"graph.{form}"
    for _ in range(ROUNDS):
        graph = random_graph(random, [*PLAIN_WORDS, "New York ", "Lee, A"])
        PANDAS[form](_frame(random, graph), path, random.random() < 0.5)
        assert answer(path) == expected(graph, isolated=False), path.read_bytes()


@pytest.mark.parametrize(
    "form", ["csv", "tsv", "semicolons", "xlsx", "parquet", "split.json", "columns.json"]
)
def test_pandas_matrices(tmp_path, form):
    random, path = Random(4), tmp_path / f"graph.{form}"
    for _ in range(ROUNDS):
        graph = random_graph(random)
        frame = nx.to_pandas_adjacency(graph, dtype=random.choice([int, float]))
        PANDAS[form](frame.rename(columns=str), path, True)
        assert answer(path, {"format": "matrix"}) == expected(graph), path.read_bytes()


SCIPY = {
    "coordinate": lambda matrix, path: scipy.io.mmwrite(path, matrix),
    "pattern": lambda matrix, path: scipy.io.mmwrite(path, matrix, field="pattern"),
    "complex": lambda matrix, path: scipy.io.mmwrite(path, matrix * 1j),
    "array": lambda matrix, path: scipy.io.mmwrite(path, matrix.toarray()),
    "skew array": lambda matrix, path: scipy.io.mmwrite(
        path, (upper := np.triu(matrix.toarray() + matrix.T)) - upper.T
    ),
    "savetxt": lambda matrix, path: np.savetxt(path.with_suffix(""), matrix.toarray()),
    "savetxt csv": lambda matrix, path: np.savetxt(path.with_suffix(""), matrix.toarray(), "%d", ","),
}


@pytest.mark.parametrize("form", SCIPY)
def test_scipy(tmp_path, form):
    random = Random(5)
    for _ in range(ROUNDS):
        graph = random_graph(random)
        SCIPY[form](nx.to_scipy_sparse_array(graph), tmp_path / "graph.mtx")
        (path,) = tmp_path.iterdir()
        number = {v: str(n) for n, v in enumerate(graph, 1)}
        assert answer(path, {"format": "matrix"}) == expected(graph, name=number.get), path.read_bytes()


NOT_READ = {
    "npz": lambda graph, path: scipy.sparse.save_npz(path, nx.to_scipy_sparse_array(graph)),
    "npy": lambda graph, path: np.save(path, nx.to_numpy_array(graph)),
    "MATLAB": lambda graph, path: scipy.io.savemat(path, {"A": nx.to_scipy_sparse_array(graph)}),
    "Harwell-Boeing": lambda graph, path: scipy.io.hb_write(
        path, nx.to_scipy_sparse_array(graph, dtype=float)
    ),
    "pickle": lambda graph, path: nx.to_pandas_edgelist(graph).to_pickle(path),
    "Feather": lambda graph, path: nx.to_pandas_edgelist(graph).to_feather(path),
    "Stata": lambda graph, path: nx.to_pandas_edgelist(graph).to_stata(path),
    "web page": lambda graph, path: nx.to_pandas_edgelist(graph).to_html(path),
    "XML": lambda graph, path: nx.to_pandas_edgelist(graph).to_xml(path, parser="etree"),
    "LaTeX": lambda graph, path: nx.write_latex(graph, path),
    "drawn as text": lambda graph, path: nx.write_network_text(graph, path),
}


@pytest.mark.parametrize("name", NOT_READ)
def test_the_other_forms_are_refused_by_name(tmp_path, name):
    NOT_READ[name](nx.petersen_graph(), str(tmp_path / "graph"))
    (path,) = tmp_path.iterdir()
    with pytest.raises(InputError, match=f"this is .*{re.escape(name)}"):
        read_path(path)


@pytest.mark.parametrize("form", [*NETWORKX, *PANDAS])
def test_a_damaged_file_gives_a_graph_or_an_error_that_names_it(tmp_path, form):
    random, refusals = Random(6), []
    graph = nx.relabel_nodes(nx.house_graph(), "v{}".format)
    path = tmp_path / ("graph" + (NETWORKX[form][1] if form in NETWORKX else f".{form}"))
    NETWORKX[form][0](graph, path) if form in NETWORKX else PANDAS[form](_frame(random, graph), path, True)
    whole = path.read_bytes()
    for _ in range(4 * ROUNDS):
        path.write_bytes(damaged(random, whole))
        try:
            read = read_path(path)
        except InputError as error:
            refusals.append(str(error))
        else:
            assert set().union(*read.edges) <= read.vertices
    assert refusals
    assert [refusal for refusal in refusals if path.name not in refusal or "\n" in refusal] == []
