"""The rules of the formats that announce themselves."""

import json

import pytest

from arbordom import InputError
from tests.impl.readers.reading import pairs

MATRIX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "vertices", "edges"),
    [
        ("% sym dynamic\n1 2 +1\n2 3 +1\n2 1 -1\n", 3, "2-3"),
        ("% sym signed\n1 2 +1\n2 3 +1\n2 1 -1\n", 3, "1-2 2-3"),
        ("% asym dynamic\n1 2 +1\n2 1 +1\n2 3 +1\n2 1 -1\n2 3 -1\n", 3, "1-2"),
        ("% bip unweighted\n% 2 2 3\n1 1\n1 2\n", 5, "left:1-right:1 left:1-right:2"),
        ("# 4 1\n1 0 1\n1 1 2\n", 4, "0-1 1-2"),
        pytest.param("c a long preface\n" * 2000 + "p ds 3 1\n1 2\n", 3, "1-2", id="preface"),
        ("p ds 4 0\n", 4, ""),
        ("p sp 3 2\na 1 2 40\na 2 1 40\n", 3, "1-2"),
        ("4 1\n\n3\n2\n", 4, "2-3"),
        (MATRIX + "3 3 2\n1 2 0.0\n2 3 -1\n", 3, "2-3"),
        (MATRIX + "1 2 1\n1 2 5\n", 3, "left:1-right:2"),
        (
            "graph [ node [ id 4 ] node [ id 9 ] edge [ source 4 target 9 ] edge [ source 9 target 4 ] ]",
            2,
            "4-9",
        ),
    ],
)
def test_vertices_and_edges(read, text, vertices, edges):
    graph = read(text)
    assert (len(graph.vertices), graph.edges, graph.warnings) == (vertices, pairs(edges), [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p ds 3 2\n1 2\n0 1\n", "line 3: expected a vertex from 1 to 3"),
        ("p hs 3 1\n1 2 3\n", "'hs' is not a plain graph"),
        ("p edge 2 0\nn 1 5\nn 1 6\n", "line 3: vertex 1 already has another cost"),
        ("p edge 2 0\nn 1 0\n", "line 2: a cost must be a positive"),
        ("# 3 2\n1 0 1\n1 0 3\n", "line 3: expected a vertex from 0 to 2"),
        ("% sym dynamic\n1 2 +1\n1 2 5\n", "line 3: a dynamic network has"),
        ("%%MatrixMarket matrix array real general\n2 2\n", "has 4 numbers, but the file has 0"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "no node has the id of the end '2'"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "XML entities"),
        ("<!DOCTYPE html>\n<html>", "a web page"),
        ('{"title": "links", "rows": 3}', "JSON with no nodes and links"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_metis_lists_must_agree(read):
    with pytest.raises(InputError, match="line 3: vertex 2 lists 3, which does not list it"):
        read("3 2\n2\n1 3\n\n", "mesh.graph")


def test_a_table_flag_is_not_ignored_on_another_format(read):
    with pytest.raises(InputError, match="--window does not apply to the PACE format"):
        read("p ds 2 1\n1 2\n", window="7d")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "reads traces of formats 1 and 2, not 3"),
        ({"cost": [1, 1]}, "'cost': unknown field"),
        ({"epsilon": "1/3"}, "epsilon: expected a number strictly between"),
        ({"costs": [1]}, "costs: expected one for each of the 2 vertices"),
        ({"costs": [1, "1e999999999"]}, r"costs\[1\]"),
        ({"updates": [["-", 0, 1]]}, r"updates\[0\]: cannot delete"),
        ({"updates": [["+", 0, 2]]}, "an integer from 0 to 1"),
    ],
)
def test_a_bad_trace_names_its_field(read, change, cause):
    trace = {"format": 1, "alpha": 1, "epsilon": 0.25, "vertices": 2, "updates": []}
    with pytest.raises(InputError, match=cause):
        read(json.dumps(trace | change))


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("friends.csv", "user_id,friend_id,source\n1,2,web\n2,3,app\n", "1-2 2-3"),
        ("weighted.sif", "a b 0.5\nb c 0.25\n", "a-b b-c"),
        (
            "graph.json",
            '{"nodes":[{"node_id":2},{"node_id":0},{"node_id":1}],"links": [{"source": 2, "target": 0}]}',
            "2-0",
        ),
    ],
)
def test_a_lookalike_is_not_taken_for_an_end(read, name, text, edges):
    assert read(text, name).edges == pairs(edges)
