"""What users stored with a release opens whole."""

import csv
import json
import pickle
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from typer.testing import CliRunner

from arbordom._cli.app import app as arbordom_app
from arbordom_checkers.commands import app as check_app
from arbordom_checkers.inputs.trace import read_trace
from arbordom_spec import check_state, parse_snapshot
from arbordom_spec.formats.certificate import check_certificate, parse_certificate
from tests.released.surface import RELEASES

# Those that could also write dominators, and speak to a program.
SINCE_SECOND = pytest.mark.parametrize("release", RELEASES[1:], ids=lambda release: release.name)
EACH_RELEASE = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def stored(release, name):
    return json.loads((release / name).read_text("utf-8"))


def output_of(app, *arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("*.pickle"))],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_saved_set_opens_whole_and_goes_on(path):
    """Which members it chooses from here on is up to the search, so only its promises are held."""
    expected = stored(path.parent, "expected.json")[path.stem]
    ds = pickle.loads(path.read_bytes())
    assert set(ds) == set(expected["set"])
    assert ds.cost == Fraction(expected["cost"])
    assert ds.number_of_edges() == len(expected["edges"])
    assert all(ds.has_edge(u, v) for u, v in expected["edges"])
    snapshot = ds.snapshot()
    assert check_state(parse_snapshot(snapshot)) == []
    unit = Fraction(snapshot["cost_unit"])
    costs = {vertex["label"]: Fraction(vertex["cost"]) * unit for vertex in snapshot["vertices"]}
    assert costs == {str(v): Fraction(cost) for v, cost in expected["costs"]}

    graph = nx.Graph(expected["edges"])
    graph.add_nodes_from(v for v, _ in expected["costs"])
    for u, v in expected["edges"][:: max(4, len(expected["edges"]) // 50)]:
        graph.remove_edge(u, v)
        ds.remove_edge(u, v)
        assert nx.is_dominating_set(graph, set(ds))
        assert ds.cost <= ds.ratio * ds.lower_bound
    assert check_state(parse_snapshot(ds.snapshot())) == []


@EACH_RELEASE
def test_a_snapshot_opens_whole(release):
    document = stored(release, "snapshot.json")
    state = parse_snapshot(document)
    assert {v: (vertex.lev, vertex.dom, vertex.cost) for v, vertex in state.vertices.items()} == {
        entry["id"]: (entry["lev"], entry["dom"], Fraction(entry["cost"])) for entry in document["vertices"]
    }
    assert all(u in state.vertices[v].neighbourhood for u, v in document["edges"])
    assert check_state(state) == []
    output_of(check_app, "state", release / "snapshot.json")


@EACH_RELEASE
def test_a_certificate_still_proves_its_gap(release):
    assert check_certificate(parse_certificate(stored(release, "certificate.json"))) == []
    output_of(check_app, "state", release / "certificate.json")


@EACH_RELEASE
def test_a_trace_opens_whole(release):
    assert read_trace(release / "trace.json").to_document() == stored(release, "trace.json")
    output_of(check_app, "replay", release / "trace.json")


@EACH_RELEASE
def test_a_call_script_replays_every_call(release):
    calls = len(stored(release, "calls.json")["calls"])
    assert f"{calls} calls" in output_of(check_app, "replay", release / "calls.json")


@EACH_RELEASE
def test_a_result_verifies_and_keeps_its_fields(release):
    output_of(arbordom_app, "verify", release / "stream.seq", release / "run.json")
    released = stored(release, "run.json")
    now = json.loads(output_of(arbordom_app, "run", release / "stream.seq", "--json"))
    assert {name: type(now[name]) for name in released} == {name: type(released[name]) for name in released}
    for name in ("format", "vertices", "edges", "updates", "skipped", "epsilon"):
        assert now[name] == released[name]


@EACH_RELEASE
def test_changes_keep_their_fields(release):
    released = json.loads((release / "changes.jsonl").read_text("utf-8").splitlines()[0])
    now = json.loads(output_of(arbordom_app, "run", release / "stream.seq", "--changes").splitlines()[0])
    assert released.items() <= now.items()


@SINCE_SECOND
@pytest.mark.parametrize("name", ["set.txt", "set.csv", "set.sol"])
def test_a_written_set_verifies(release, name):
    assert "6 vertices" in output_of(arbordom_app, "verify", release / "stream.seq", release / name)


@SINCE_SECOND
@pytest.mark.parametrize(("name", "separator"), [("dominators.csv", ","), ("dominators.tsv", "\t")])
def test_a_table_of_dominators_keeps_its_columns(release, name, separator, tmp_path):
    output_of(arbordom_app, "run", release / "stream.seq", "--dominators", tmp_path / name)
    released, now = (
        list(csv.reader((folder / name).read_text("utf-8").splitlines(), delimiter=separator))
        for folder in (release, tmp_path)
    )
    assert now[0] == released[0]
    assert [row[0] for row in now] == [row[0] for row in released]
    assert all([dominator, dominator] in now for _, dominator in now[1:])


@SINCE_SECOND
def test_dominators_as_json_keep_their_fields(release, tmp_path):
    output_of(arbordom_app, "run", release / "stream.seq", "--dominators", tmp_path / "dominators.json")
    released, now = stored(release, "dominators.json"), stored(tmp_path, "dominators.json")
    assert now["format"] == released["format"]
    assert now["dominators"].keys() == released["dominators"].keys() >= set(now["dominators"].values())


@SINCE_SECOND
def test_a_program_of_the_first_protocol_is_still_understood(release):
    program = [sys.executable, Path(__file__).with_name("playback.py"), release / "protocol.jsonl"]
    command = ["--command", shlex.join(map(str, program)), "--timeout", 60]
    output = output_of(check_app, "replay", release / "protocol-trace.json", *command)
    assert "4  updates checked against the whole spec" in output
    assert "6  rebuilds checked" in output
