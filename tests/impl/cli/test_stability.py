"""--start, the prices and --assign."""

import json
from random import Random

import networkx as nx
import pytest

from arbordom import DominatingSet
from tests.benchmarks.restarts import Reader

CYCLE = "".join(f"{v} {(v + 1) % 12}\n" for v in range(12))
INSERTIONS = "".join(f"+ {row}\n" for row in CYCLE.splitlines())


@pytest.mark.parametrize("members", [[0, 3, 6, 9], [1, 4, 7, 10], [2, 5, 8, 11]])
@pytest.mark.parametrize("mode", ["fixed", "stream", "changes", "pipe", "state"])
def test_a_good_start_is_kept(arbordom, write, pipe, tmp_path, members, mode):
    inputs = {
        "fixed": lambda: [write(CYCLE)],
        "stream": lambda: [write(INSERTIONS + "+ 0 6\n- 0 6\n")],
        "changes": lambda: [write(CYCLE), "--changes"],
        "pipe": lambda: [pipe(INSERTIONS), "--changes"],
        "state": lambda: [write(CYCLE), "--state", tmp_path / "state", "--save-every", "2"],
    }
    start = write(json.dumps(members), "start.json")
    *changes, result = map(
        json.loads, arbordom("run", *inputs[mode](), "--start", start, "--json").out.splitlines()
    )
    assert result["dominating_set"] == members
    assert [line["added"] for line in changes] == [members] * (mode in ("changes", "pipe"))


@pytest.mark.parametrize("text", [CYCLE, INSERTIONS])
def test_a_start_is_repaired_and_may_name_vertices_that_have_left(arbordom, write, text):
    done = arbordom("run", write(text), "--start", write("5\ngone\n8\n", "start.txt"), "--json")
    members = json.loads(done.out)["dominating_set"]
    assert {5, 8} <= set(members)
    assert nx.is_dominating_set(nx.cycle_graph(12), members)
    assert "ignored 'gone'" in done.err


def test_a_state_outranks_the_start(solve, write, tmp_path):
    flags = [write(CYCLE), "--state", tmp_path / "state", "--start"]
    solve(*flags, write("[1, 4, 7, 10]", "start.json"))
    assert solve(*flags, write("[2, 5, 8, 11]", "start.json"))["dominating_set"] == [1, 4, 7, 10]


@pytest.mark.parametrize(
    "flags", ["--state s", "--start start.txt", "--assign", "--switch-cost 0.01", "--handover-cost 0"]
)
def test_a_set_that_should_hold_still_has_no_closing_search(solve, write, monkeypatch, flags):
    searches = []
    monkeypatch.setattr("arbordom._cli.search.search", lambda *_: searches.append(1))
    monkeypatch.chdir(write("5\n", "start.txt").parent)
    solve(write(CYCLE), *flags.split())
    assert not searches
    solve(write(CYCLE), *flags.split(), "--improve", "1")
    assert searches


@pytest.mark.parametrize(
    "flags",
    [
        "--switch-cost -1",
        "--switch-cost nan",
        "--handover-cost inf",
        "--switch-cost 1 --raw",
        "--start graph.txt --raw",
        "--start missing.txt",
    ],
)
def test_bad_usage_is_refused(arbordom, write, monkeypatch, flags):
    monkeypatch.chdir(write(CYCLE).parent)
    refused = arbordom("run", "graph.txt", *flags.split())
    assert (refused.code, refused.out, flags.split()[0] in refused.err) == (2, "", True)


def churn():
    random, graph, rows = Random(1), nx.Graph(), []
    for _ in range(600):
        u = random.randrange(60)
        v = (u + random.randint(1, 4)) % 60
        rows.append((int(not graph.has_edge(u, v)), u, v))
        (graph.add_edge if rows[-1][0] else graph.remove_edge)(u, v)
    return rows, "".join(f"{'-+'[op]} v{u} v{v}\n" for op, u, v in rows)


@pytest.mark.parametrize(
    ("flag", "keyword", "price"),
    [("--switch-cost", "switch_cost", 0.9), ("--handover-cost", "handover_cost", 0.4)],
)
def test_a_price_gives_the_set_of_the_library(solve, write, flag, keyword, price):
    rows, text = churn()
    priced, usual = DominatingSet(**{keyword: price}), DominatingSet()
    priced.apply(rows)
    usual.apply(rows)
    assert set(priced) != set(usual)
    assert set(solve(write(text), flag, price)["dominating_set"]) == {f"v{member}" for member in priced}


@pytest.mark.parametrize(
    "flags",
    ["--assign", "--handover-cost 0.2 --drop-isolated", "--assign --improve 0.01", "--assign --start s.txt"],
)
def test_the_moves_lead_to_the_dominators(arbordom, write, monkeypatch, tmp_path, flags):
    monkeypatch.chdir(write("v1\n", "s.txt").parent)
    path = write(churn()[1] + "- v7\n= v8 0.1\n+ lone\n")
    done, reader = arbordom("run", path, "--changes", "--dominators", "who.json", *flags.split()), Reader()
    reader.read(done.out.encode())
    assert reader.dominators == json.loads((tmp_path / "who.json").read_text())["dominators"]
    assert reader.members == set(reader.dominators.values())


def test_without_an_assignment_no_line_has_moves(arbordom, write):
    assert '"moved"' not in arbordom("run", write(churn()[1]), "--changes", "--switch-cost", "0.2").out


def test_a_resumed_run_may_change_a_price_and_says_so(arbordom, solve, write, tmp_path):
    flags = [write(CYCLE), "--state", tmp_path / "state"]
    solve(*flags, "--switch-cost", "0.2", "--handover-cost", "0.1")
    assert "from now on it is 0.5" in arbordom("run", *flags, "--switch-cost", "0.5").err
    saved = DominatingSet.load(tmp_path / "state")
    assert (saved.switch_cost, saved.handover_cost, saved.assign) == (0.5, 0.1, True)
