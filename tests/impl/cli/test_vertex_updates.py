"""Lists of updates that add and remove vertices and set costs, and the times in --changes."""

import json
import subprocess
import sys
from random import Random

import networkx as nx
import pytest

from arbordom import DominatingSet


def _record(time, op, *rest):
    names = ("u", "cost") if op == "=" else ("u", "v") if len(rest) > 1 else ("vertex",)
    return json.dumps({"time": time, "op": op, **dict(zip(names, rest, strict=True))})


# A header, and how a row is written from its time, its operation and what follows.
SPELLINGS = {
    "spaces": ("", lambda *row: " ".join(map(str, row))),
    "tabs": ("", lambda *row: "\t".join(map(str, row))),
    "a spreadsheet": ("time;op;source;target\n", lambda *row: ";".join(map(str, [*row, ""][:4]))),
    "JSON objects": ("", _record),
    "JSON lists": ("", lambda *row: json.dumps(row)),
}


def random_history(random, count, window=None):
    """Return the rows, and the graph after each."""
    graph, costs, rows, graphs = nx.Graph(), {}, [], []
    for time in range(count):
        u, v = random.sample("abcdefg", 2)
        row = random.choice([("+", u, v)] * 4 + [("-", u, v), ("+", u), ("-", u), ("=", u, time % 9 + 1)])
        if row[0] == "=":
            costs[u] = row[2]
        elif row == ("+", u, v):
            graph.add_edge(u, v, seen=time)
        elif row == ("+", u):
            graph.add_node(u)
        elif row == ("-", u):
            graph.remove_nodes_from([u])
            costs.pop(u, None)
        else:
            graph.remove_edges_from([(u, v)])
        if window:
            graph.remove_edges_from([(a, b) for a, b, t in graph.edges(data="seen") if time - t >= window])
        rows.append((time, *row))
        graphs.append(graph.copy())
        nx.set_node_attributes(graphs[-1], {v: costs.get(v, 1) for v in graph}, "cost")
    return rows, graphs


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("window", "drops"), [(None, False), (None, True), (9, False), (9, True)])
def test_the_set_dominates_the_graph_after_every_row(arbordom, write, spelling, window, drops):
    rows, graphs = random_history(Random(f"{spelling} {window} {drops}"), 80, window)
    if drops:
        graphs = [graph.subgraph(v for v in graph if graph[v]) for graph in graphs]
    header, spell = SPELLINGS[spelling]
    path = write(header + "".join(spell(*row) + "\n" for row in rows))
    flags = ["--window", window] * bool(window) + ["--drop-isolated"] * drops
    *changes, result = map(json.loads, arbordom("run", path, "--changes", "--json", *flags).out.splitlines())
    members = set()
    for time, graph in enumerate(graphs):
        for change in (change for change in changes if change["time"] == time):
            members = members - set(change["removed"]) | set(change["added"])
        assert members <= set(graph)
        assert nx.is_dominating_set(graph, members)
    assert (result["vertices"], result["edges"]) == (len(graph), graph.size())
    assert result["cost"] == sum(graph.nodes[v]["cost"] for v in members)
    verdict = arbordom("verify", path, write(json.dumps(result), "set.json"), *flags)
    assert f"cost {result['cost']}\n" in verdict.out
    for at in (7, 40, 79):
        ds, graph = DominatingSet.from_file(path, at=at, window=window, drop_isolated=drops), graphs[at]
        assert (set(ds.dominators()), ds.number_of_edges()) == (set(graph), graph.size())
        assert all(ds.has_edge(*edge) for edge in graph.edges)
        assert ds.cost == sum(graph.nodes[v]["cost"] for v in ds)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("+ a\n", (1, 0, 1)),
        ("+ a\n+ b\n- a\n", (1, 0, 1)),
        ("= b 5\n+ a b\n+ b c\n", (3, 2, 2)),
        ("+ a b\n+ b c\n= b 1,5\n", (3, 2, 1.5)),
        ("+ a b\n= a 7\n= b 7\n- a\n+ a\n", (2, 0, 8)),
        ("add 1\nadd 2 3\nremove 2\n", (2, 0, 2)),
        ("op,u,v,cost\n+,a,,\n=,a,,4\n", (1, 0, 4)),
        ('{"op": "+", "v": 1}\n{"op": "=", "v": 1, "cost": 2.5}\n', (1, 0, 2.5)),
        ('{"op": "add", "source": 1, "target": 2}\n{"op": "remove", "node": 1}\n', (1, 0, 1)),
    ],
)
def test_vertices_edges_and_cost(arbordom, write, text, outcome):
    run = arbordom("run", write(text), "--json")
    result = json.loads(run.out)
    assert ((result["vertices"], result["edges"], result["cost"]), run.err) == (outcome, "")


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("+ a b\n= a\n", 2, "line 2: expected `= v COST`"),
        ("+ a b\n= a 0\n", 2, "line 2: a cost must be a positive"),
        ("+ a b\n= a 1,500\n", 2, "line 2: '1,500' could be a fraction or thousands"),
        ("+ a b\n= a 1e20\n", 2, "the cost of 'a' was refused"),
        ("+ a b\n= z 2\n", 0, "ignored the cost set for 'z'"),
        ("+ a b\n- z\n- a\n- a\n", 0, "skipped 2 removals of absent vertices"),
    ],
)
def test_a_row_that_cannot_apply_is_named(arbordom, write, text, code, message):
    outcome = arbordom("run", write(text))
    assert outcome.code == code
    assert message in outcome.err


def test_an_edge_that_left_with_its_vertex_is_no_repeat(write, recwarn):
    assert DominatingSet.from_file(write("+ a b\n- a\n+ b a\n")).number_of_edges() == 1
    assert not recwarn


def test_a_vertex_that_has_left_is_no_member(arbordom, write):
    assert "unknown vertex 'a'" in arbordom("verify", write("+ a b\n- a\n"), write("a\nb\n", "set.txt")).out


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("source,target,time\na,b,1.14\n", 1.14),
        ("a b 1706688000\n", 1706688000),
        ("op,u,v,time\n+,a,b,31 Jan 2024 09:00 +01:00\n", "2024-01-31T08:00:00Z"),
        ("source,target,time\na,b,soon\n", None),
        ("a b 5\n", None),
    ],
)
def test_a_change_carries_the_time_of_its_row(arbordom, write, text, time):
    (line,) = arbordom("run", write(text), "--changes").out.splitlines()
    assert json.loads(line).get("time") == time


def _piped(text, *flags):
    command = [sys.executable, "-m", "arbordom", "run", "-", "--changes", *flags]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    return list(map(json.loads, done.stdout.splitlines()))


def test_a_row_that_has_expired_when_it_arrives_changes_nothing():
    changes = _piped("500 x y\n120 p q\n", "--window", "60", "--columns", "time,u,v", "--drop-isolated")
    assert [change["time"] for change in changes] == [500]


def test_a_later_line_of_json_may_bring_the_first_edge_and_the_first_cost(solve, write):
    lines = ['{"op": "+", "vertex": "a"}'] * 1001 + ['{"op": "+", "source": "a", "target": "b"}']
    lines += ['{"op": "=", "vertex": "a", "cost": 3}', '{"op": "=", "node": "b", "cost": 2}']
    result = solve(write("\n".join(lines)))
    assert (result["edges"], result["cost"]) == (1, 2)
