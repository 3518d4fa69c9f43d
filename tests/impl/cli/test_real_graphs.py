"""The public files, against their known counts and optima."""

import re

import networkx as nx
import pytest

from arbordom._readers import open_stream
from arbordom._readers.graph.edges import simple_edges

KNOWN = {
    "munmun_digg.undo.0.1.seq": (30_399, 76_640, 8_703),
    "wordassociation-2011.graph.seq": (10_617, 63_788, 2_473),
    "CollegeMsg.txt": (1_899, 13_838, 276),
    "soc-sign-bitcoinotc.csv": (5_881, 21_492, 773),
    "as20000102.txt": (6_474, 12_572, 656),
    "Contacts_Hospital.csv": (75, 1_139, 3),
    "out.sociopatterns-infectious": (410, 2_765, 47),
    "hep-th.graph": (8_361, 15_751, 2_613),
    "c-fat200-1.clq": (200, 1_534, 226),
    "bremen_subgraph_300.gr": (311, 477, 84),
    "power.gml": (4_941, 6_594, 1_481),
    "soc-dolphins.mtx": (62, 159, 14),
    "inf-power.mtx": (4_941, 6_594, 1_481),
    "Dataset2-Media-User-Example-EDGES.csv": (30, 31, 10),
    "galFiltered.sif": (330, 358, 105),
    "LesMiserables.gexf": (77, 254, 10),
    "miserables.json": (77, 254, 10),
    "unix.dot": (41, 49, 11),
    "NeuronConnectFormatted.xlsx": (281, 2_402, 17),
}
AFTER_ASKING = {"routes.dat.xz": (3_425, 19_256), "CS-Aarhus_multiplex.edges": (61, 353)}
HARD = {
    "pace-058.gr.xz": (18_652, 55_956),
    "pace-003.gr.xz": (18_107, 144_856),
    "pace-005.gr.xz": (21_825, 458_325),
    "pace-029.gr.xz": (386_690, 705_141),
}


@pytest.mark.parametrize("name", KNOWN)
def test_each_file_is_read_with_no_flag_and_solved_nearly_optimally(solve, data_dir, name):
    vertices, edges, optimum = KNOWN[name]
    result = solve(data_dir / name)
    assert (result["vertices"], result["edges"]) == (vertices, edges)
    assert result["lower_bound"] <= optimum <= result["cost"] <= 1.02 * optimum


@pytest.mark.parametrize("name", AFTER_ASKING)
def test_a_file_that_asks_is_read_with_the_flag_that_it_names(arbordom, solve, data_dir, name):
    question = arbordom("run", data_dir / name)
    assert question.code == 2
    result = solve(data_dir / name, *re.search(r"(--columns) (\S+)", question.err).groups(), "--improve", "0")
    assert (result["vertices"], result["edges"]) == AFTER_ASKING[name]


@pytest.mark.parametrize("name", HARD)
def test_the_hard_graphs_have_their_counts(data_dir, name):
    with open_stream(data_dir / name) as stream:
        edges, _, _ = simple_edges(stream)
    assert (stream.vertex_count, len(edges), stream.warnings) == (*HARD[name], [])


def test_college_messages_in_a_window_of_seven_days(solve, data_dir):
    result = solve(data_dir / "CollegeMsg.txt", "--window", "7d")
    assert (result["vertices"], result["edges"]) == (1_899, 87)
    assert result["lower_bound"] <= 1_825 <= result["cost"]


def test_the_reference_engines_own_set_dominates(solve, data_dir):
    path = data_dir / "as20000102.txt"
    result = solve(path, "--engine", "reference", "--raw")
    assert nx.is_dominating_set(nx.read_edgelist(path, nodetype=int), result["dominating_set"])
    assert result["lower_bound"] <= KNOWN[path.name][2] <= result["cost"]
