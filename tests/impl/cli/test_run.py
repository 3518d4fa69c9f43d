import json
from random import Random

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet
from arbordom._cli.search import search
from arbordom._readers.graph.edges import arboricity_bound
from arbordom_checkers.inputs.arboricity import arboricity_at_most
from tests.impl.readers.writers import WRITERS, random_edges

CYCLE = "".join(f"{v} {(v + 1) % 7}\n" for v in range(7))


@pytest.mark.parametrize("engine", ["native", "reference"])
@pytest.mark.parametrize(
    ("text", "vertices", "members"),
    [("0 5\n5 9\n", 3, [5]), ("1 2 1\n1 3 1\n1 4 1\n", 4, [1]), ("a\tb\nb\tc\n", 3, ["b"]), ("", 0, [])],
)
def test_small_files(solve, write, engine, text, vertices, members):
    result = solve(write(text), "--engine", engine)
    assert (result["vertices"], result["dominating_set"]) == (vertices, members)


@pytest.mark.parametrize("text", ["a b\nb c\n", "+ a b\n+ b c\n"])
def test_a_dear_middle_loses_to_both_ends(solve, write, text):
    result = solve(write(text), "--costs", write("a 1\nb 5\nc 1\n", "costs.txt"))
    assert (result["dominating_set"], result["cost"]) == (["a", "c"], 2)


def test_the_square_of_a_path_needs_one_vertex(solve, write):
    assert solve(write("\n".join(nx.generate_edgelist(nx.power(nx.path_graph(5), 2)))))["size"] == 1


def test_the_summary(arbordom, write):
    path = write("+ a b\n+ b a\n+ c c\n+ b c\n- a c\n- x y\n")
    assert arbordom("run", path) == (
        0,
        f"Read    {path} (list of updates; space-separated; columns op,u,v)\n"
        "First   edge 'a' -- 'b'\n"
        "Graph   3 vertices, 2 edges after 2 updates\n"
        "Set     1 vertex: b\n"
        "Bound   no dominating set costs less than 1\n"
        "Result  cost 1, optimal\n",
        f"warning: {path}: skipped 1 repeated edge, 1 self-loop, 2 deletions of absent edges\n",
    )


def test_a_fixed_graph_counts_what_it_skips(solve, write):
    result = solve(write("1 2\n2 1\n1 2\n3 3\n"))
    assert (result["vertices"], result["updates"]) == (3, 1)
    assert result["skipped"] == {"repeats": 2, "loops": 1, "absent": 0}


@pytest.mark.parametrize("hub", ["007", "1e3", "+5", "9007199254740993"])
def test_a_label_that_a_number_would_alter_stays_text(arbordom, solve, write, hub):
    path = write(f"1 {hub}\n2 {hub}\n")
    assert solve(path)["dominating_set"] == [hub]
    assert f'"{hub}"' in arbordom("run", path, "--changes").out


@pytest.mark.parametrize("writer", WRITERS)
def test_each_format_ends_in_a_dominating_set_that_its_changes_replay_to(arbordom, write, writer):
    random = Random(5)
    for raw in ([], ["--raw"]):
        written = writer(random, 12)
        vertices, edges, costs = written.graph
        *changes, result = map(
            json.loads, arbordom("run", write(written.text), "--changes", "--json", *raw).out.splitlines()
        )
        members = set()
        for change in changes:
            added, removed = set(map(str, change["added"])), set(map(str, change["removed"]))
            assert removed <= members
            assert not added & members
            members = members - removed | added
        graph = nx.empty_graph(vertices)
        graph.add_edges_from(edges)
        assert members == set(map(str, result["dominating_set"]))
        assert nx.is_dominating_set(graph, members)
        assert (result["vertices"], result["edges"]) == (len(vertices), len(edges))
        assert result["cost"] == float(sum(costs[v] for v in members) if costs else len(members))


def test_the_alpha_found_for_a_fixed_graph_is_valid():
    random = Random(6)
    for _ in range(30):
        edges = [tuple(sorted(edge)) for edge in random_edges(random, random.randint(2, 9))]
        assert arboricity_at_most(arboricity_bound(np.array(edges, dtype=np.uint32)), edges)


def test_a_traces_parameters_hold_unless_flags_replace_them(solve, write):
    path = write('{"format": 1, "alpha": 3, "epsilon": "1/5", "vertices": 2, "updates": [["+", 0, 1]]}')
    own, given = solve(path), solve(path, "--alpha", "2", "--epsilon", "0.1")
    assert [(result["alpha"], result["epsilon"]) for result in (own, given)] == [(3, "1/5"), (2, "1/10")]


def test_the_search_stops_at_a_proven_optimum():
    ds = DominatingSet(nx.grid_2d_graph(9, 9))
    before = ds.steps
    search(ds, ds.cost, None, lambda *_: None)
    assert ds.steps == before
    search(ds, 0, None, lambda *_: None)
    assert ds.steps > before


def test_more_effort_is_more_work_on_a_stream(solve, write, monkeypatch):
    steps = []
    monkeypatch.setattr("arbordom._cli.search.search", lambda ds, *_: steps.append(ds.steps))
    path = write("".join(f"+ {u} {v}\n" for u, v in nx.random_regular_graph(4, 200, seed=1).edges))
    for effort in ("0", "8"):
        solve(path, "--effort", effort)
    assert steps[0] < steps[1]


def test_a_file_gives_the_same_set_each_time(solve, write):
    path = write("".join(f"{u} {v}\n" for u, v in nx.random_regular_graph(3, 60, seed=1).edges))
    assert solve(path) == solve(path)


def test_ctrl_c_during_the_search_keeps_the_best_set_so_far(arbordom, write, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("arbordom._cli.search.search", interrupt)
    outcome = arbordom("run", write(CYCLE), "--improve", "60", "--json")
    assert (outcome.code, json.loads(outcome.out)["size"]) == (130, 3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--epsilon", "0.5"], "between 0 and 1/3"),
        (["--alpha", "0"], "alpha must be"),
        (["--improve", "nan"], "finite"),
        (["--improve", "1", "--raw"], "cannot go with --raw"),
        (["--effort", "-1"], "effort must be"),
        (["--effort", "nan"], "effort must be"),
        (["--effort", "2", "--raw"], "--effort cannot go with --raw"),
        (["--json", "-o", "-"], "cannot share standard output"),
        (["--plot", "picture.bmp"], "--plot takes"),
        (["--dates", "soon"], "--dates takes"),
        (["--engine", "steam"], "steam"),
        (["--costs", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_usage_exits_with_2_and_prints_no_result(arbordom, write, flags, cause):
    outcome = arbordom("run", write(CYCLE), *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_bad_line_exits_with_2_and_is_named(arbordom, write):
    path = write("1 2\n2 3\noops\n")
    assert arbordom("run", path) == (
        2,
        "",
        f"error: {path}, line 3: expected the columns u,v, found 1 field: 'oops'\n",
    )


def test_running_out_of_memory_is_no_traceback(arbordom, write, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(DominatingSet, "_from_arrays", exhausted)
    assert arbordom("run", write(CYCLE)) == (2, "", "error: there is not enough memory for this graph\n")
