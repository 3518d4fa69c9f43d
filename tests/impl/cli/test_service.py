"""--dominators and --draw."""

import csv
import json
import xml.etree.ElementTree as ET

import matplotlib
import networkx as nx
import numpy as np
import pytest

from arbordom._cli.pictures import drawing
from arbordom._cli.pictures.layout import positions

AWKWARD = 'from,to\n=1+1,"a,b"\n=1+1,$x^2$\n=1+1,<b>\nlone,lone\n'
SERVED = {"=1+1": "=1+1", "a,b": "=1+1", "$x^2$": "=1+1", "<b>": "=1+1", "lone": "lone"}


@pytest.mark.parametrize(("name", "separator"), [("who.csv", ","), ("who.tsv", "\t"), ("who", ",")])
def test_a_table_of_dominators_keeps_labels_as_text(arbordom, write, tmp_path, name, separator):
    assert arbordom("run", write(AWKWARD), "--dominators", tmp_path / name).code == 0
    header, *rows = csv.reader((tmp_path / name).read_text().splitlines(), delimiter=separator)
    assert header == ["vertex", "dominator"]
    assert rows == [[label.replace("=", "'=") for label in pair] for pair in SERVED.items()]


def test_dominators_as_json_are_versioned(arbordom, write, tmp_path):
    arbordom("run", write(AWKWARD), "--dominators", tmp_path / "who.json")
    assert json.loads((tmp_path / "who.json").read_text()) == {"format": 1, "dominators": SERVED}


def test_dominators_on_standard_output_are_of_the_final_graph(arbordom, write):
    outcome = arbordom("run", write("+ x y\n+ a b\n+ b c\n- x y\n"), "--drop-isolated", "--dominators", "-")
    assert outcome.out == "vertex,dominator\na,b\nb,b\nc,b\n"
    assert "cost 1, optimal" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--dominators", "-", "--json"], "cannot share"),
        (["--dominators", "-", "-o", "-"], "cannot share"),
        (["--dominators", "graph.txt"], "will not overwrite"),
        (["--dominators", "set.csv", "-o", "set.csv"], "will not overwrite"),
        (["--draw", "a.png", "--plot", "a.png"], "will not overwrite"),
        (["--draw", "a.bmp"], "--draw takes"),
    ],
)
def test_clashes_are_refused(arbordom, write, monkeypatch, flags, cause):
    monkeypatch.chdir(write("a b\n").parent)
    outcome = arbordom("run", "graph.txt", *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_drawing_shows_labels_as_text(arbordom, write, tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert arbordom("run", write(AWKWARD), "--draw", tmp_path / "graph.svg").code == 0
    texts = {"".join(element.itertext()).strip() for element in ET.parse(tmp_path / "graph.svg").iter()}
    assert {*SERVED, "member", "graph.txt: cost 2, optimal"} <= texts


@pytest.mark.parametrize("text", ["", "a a\n", "+ a b\n- a b\n", "a b\n"])
def test_the_least_graphs_are_drawn(arbordom, write, tmp_path, text):
    assert arbordom("run", write(text), "--draw", tmp_path / "graph.png").code == 0
    assert (tmp_path / "graph.png").read_bytes().startswith(b"\x89PNG")


def test_a_large_graph_is_refused_before_the_run(arbordom, write, tmp_path, monkeypatch):
    monkeypatch.setattr(drawing, "MOST_VERTICES", 3)
    path, picture = write("+ a b\n+ c d\n- c d\n"), tmp_path / "graph.png"
    outcome = arbordom("run", path, "--changes", "--draw", picture)
    assert (outcome.code, outcome.out, picture.exists()) == (2, "", False)
    assert "at most 3 vertices" in outcome.err
    assert arbordom("run", path, "--drop-isolated", "--draw", picture).code == 0


def test_the_layout_unfolds_a_mesh_and_keeps_components_apart():
    graph = nx.disjoint_union_all([nx.grid_2d_graph(6, 9), nx.star_graph(5), nx.empty_graph(4)])
    nx.set_edge_attributes(graph, 1, "length")
    at = positions(graph)
    for u in graph:
        for v in range(u):
            distance = np.linalg.norm(at[u] - at[v])
            assert distance > 0.7
            assert distance < 1.5 or not graph.has_edge(u, v)
