"""--start, the prices and --assign."""

import json

import networkx as nx
import pytest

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


@pytest.mark.parametrize("flags", ["--state s", "--start start.txt"])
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
        "--start graph.txt --raw",
        "--start missing.txt",
    ],
)
def test_bad_usage_is_refused(arbordom, write, monkeypatch, flags):
    monkeypatch.chdir(write(CYCLE).parent)
    refused = arbordom("run", "graph.txt", *flags.split())
    assert (refused.code, refused.out, flags.split()[0] in refused.err) == (2, "", True)
