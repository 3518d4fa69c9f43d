"""The public files, against their known counts and optima."""

import networkx as nx
import pytest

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
}


@pytest.mark.parametrize("name", KNOWN)
def test_each_file_is_read_with_no_flag_and_solved_nearly_optimally(solve, data_dir, name):
    vertices, edges, optimum = KNOWN[name]
    result = solve(data_dir / name)
    assert (result["vertices"], result["edges"]) == (vertices, edges)
    assert result["lower_bound"] <= optimum <= result["cost"] <= 1.02 * optimum


def test_college_messages_in_a_window_of_seven_days(solve, data_dir):
    result = solve(data_dir / "CollegeMsg.txt", "--window", "7d")
    assert (result["vertices"], result["edges"]) == (1_899, 87)
    assert result["lower_bound"] <= 1_825 <= result["cost"]


def test_the_reference_engines_own_set_dominates(solve, data_dir):
    path = data_dir / "as20000102.txt"
    result = solve(path, "--engine", "reference", "--raw")
    assert nx.is_dominating_set(nx.read_edgelist(path, nodetype=int), result["dominating_set"])
    assert result["lower_bound"] <= KNOWN[path.name][2] <= result["cost"]
