"""What users stored with a release opens whole."""

import json
import pickle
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

RELEASE = Path(__file__).with_name("f0c3efc")


def stored(name):
    return json.loads((RELEASE / name).read_text("utf-8"))


def output_of(app, *arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("name", "expected"), stored("expected.json").items(), ids=stored("expected.json"))
def test_a_saved_set_opens_whole_and_goes_on(name, expected):
    ds = pickle.loads((RELEASE / f"{name}.pickle").read_bytes())
    assert set(ds) == set(expected["set"])
    assert ds.cost == Fraction(expected["cost"])
    assert ds.number_of_edges() == len(expected["edges"])
    assert all(ds.has_edge(u, v) for u, v in expected["edges"])
    snapshot = ds.snapshot()
    unit = Fraction(snapshot["cost_unit"])
    costs = {vertex["label"]: Fraction(vertex["cost"]) * unit for vertex in snapshot["vertices"]}
    assert costs == {str(v): Fraction(cost) for v, cost in expected["costs"]}

    graph = nx.Graph(expected["edges"])
    graph.add_nodes_from(v for v, _ in expected["costs"])
    for u, v in expected["edges"][::4]:
        graph.remove_edge(u, v)
        ds.remove_edge(u, v)
        assert nx.is_dominating_set(graph, set(ds))
    assert check_state(parse_snapshot(ds.snapshot())) == []


def test_a_snapshot_opens_whole():
    document = stored("snapshot.json")
    state = parse_snapshot(document)
    assert {v: (vertex.lev, vertex.dom, vertex.cost) for v, vertex in state.vertices.items()} == {
        entry["id"]: (entry["lev"], entry["dom"], Fraction(entry["cost"])) for entry in document["vertices"]
    }
    assert all(u in state.vertices[v].neighbourhood for u, v in document["edges"])
    assert check_state(state) == []
    output_of(check_app, "state", RELEASE / "snapshot.json")


def test_a_certificate_still_proves_its_gap():
    assert check_certificate(parse_certificate(stored("certificate.json"))) == []
    output_of(check_app, "state", RELEASE / "certificate.json")


def test_a_trace_opens_whole():
    assert read_trace(RELEASE / "trace.json").to_document() == stored("trace.json")
    output_of(check_app, "replay", RELEASE / "trace.json")


def test_a_call_script_replays_every_call():
    calls = len(stored("calls.json")["calls"])
    assert f"{calls} calls" in output_of(check_app, "replay", RELEASE / "calls.json")


def test_a_result_verifies_and_keeps_its_fields():
    output_of(arbordom_app, "verify", RELEASE / "stream.seq", RELEASE / "run.json")
    released = stored("run.json")
    now = json.loads(output_of(arbordom_app, "run", RELEASE / "stream.seq", "--json"))
    assert {name: type(now[name]) for name in released} == {name: type(released[name]) for name in released}
    for name in ("format", "vertices", "edges", "updates", "skipped", "epsilon"):
        assert now[name] == released[name]


def test_changes_keep_their_fields():
    released = json.loads((RELEASE / "changes.jsonl").read_text("utf-8").splitlines()[0])
    now = json.loads(output_of(arbordom_app, "run", RELEASE / "stream.seq", "--changes").splitlines()[0])
    assert released.items() <= now.items()
