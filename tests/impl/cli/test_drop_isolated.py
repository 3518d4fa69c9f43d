import json
from random import Random

import networkx as nx
import pytest

from tests.impl.readers.writers import WRITERS


@pytest.mark.parametrize("writer", WRITERS)
def test_only_vertices_with_an_edge_are_left(arbordom, solve, write, writer):
    written = writer(Random(8), 14)
    _, edges, costs = written.graph
    graph, path = nx.Graph(map(tuple, edges)), write(written.text)
    result = solve(path, "--drop-isolated")
    members = set(map(str, result["dominating_set"]))
    assert (result["vertices"], result["edges"]) == (len(graph), len(edges))
    assert members <= set(graph)
    assert nx.is_dominating_set(graph, members)
    assert result["cost"] == float(sum(costs[v] for v in members) if costs else len(members))
    assert arbordom("verify", path, write(json.dumps(result), "set.json"), "--drop-isolated").code == 0


def test_each_change_gives_a_set_that_dominates_just_the_active_vertices(arbordom, write):
    random, graph, states, rows = Random(9), nx.Graph(), {}, []
    for update in range(1, 300):
        u, v = random.sample("abcdefghijkl", 2)
        if graph.size() > 5:
            u, v = random.choice(sorted(graph.edges))
        rows.append(f"{'-' if graph.has_edge(u, v) else '+'} {u} {v}\n")
        (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
        graph.remove_nodes_from(list(nx.isolates(graph)))
        states[update] = graph.copy()
    lines = arbordom("run", write("".join(rows)), "--drop-isolated", "--changes").out.splitlines()
    changes, members = list(map(json.loads, lines)), set()
    for update, state in states.items():
        for change in (change for change in changes if change["update"] == update):
            assert set(change["removed"]) <= members
            assert members.isdisjoint(change["added"])
            members = members - set(change["removed"]) | set(change["added"])
        assert members <= set(state)
        assert nx.is_dominating_set(state, members)


def test_a_vertex_that_has_gone_quiet_needs_no_member(arbordom, solve, write):
    path, solution = write("a b 0\nc d 50\nd e 51\n"), write("d\n", "set.txt")
    assert solve(path, "--window", "10")["size"] == 3
    assert solve(path, "--window", "10", "--drop-isolated")["dominating_set"] == ["d"]
    assert arbordom("verify", path, solution, "--window", "10").code == 1
    assert arbordom("verify", path, solution, "--window", "10", "--drop-isolated").code == 0
