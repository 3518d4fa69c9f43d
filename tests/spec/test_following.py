"""An engine that follows a graph: the spec's steps on numbers, and the snapshots that name its state."""

import json
from fractions import Fraction as F  # noqa: N817

import pytest

from arbordom._for_checkers import NativeEngine, Parameters, ReferenceEngine
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.state_checks import parse
from arbordom_spec import SnapshotError, check_state, parse_snapshot
from arbordom_spec.algorithm import following
from tests.checkers.commands.conftest import check  # noqa: F401
from tests.spec.states import found, snapshot, state, value, vertex

EDGE = [(0, 1)]
DEFERRING = {"format": 3, "state": "deferring"}


def behind(*packing):
    return {"format": 3, "state": "behind", "packing_in_force": [list(entry) for entry in packing]}


def test_the_packings_follow_the_graph():
    now = following.fall_behind(state(vertex(), vertex(), vertex(), edges=EDGE))
    assert following.limit_when_behind(now, F(18)) == 18 * 3 * value(0)
    now = following.insert_behind(following.add_vertex_behind(now, 7, F(1, 2)), 7, 1)
    assert now.held == {0: value(0), 1: 0, 2: value(0), 7: 0} == following.in_force(now)
    assert following.may_raise(now.graph, now.recent, 1, F(1, 2))
    assert not following.may_raise(now.graph, now.recent, 1, F(501, 1000))
    now = following.Behind(now.graph, now.held, following.raised(now.recent, 1, F(1, 2)))
    now = following.remove_vertex_behind(following.delete_behind(now, 0, 1), 0)
    assert now.graph.around == {1: {1, 7}, 2: {2}, 7: {1, 7}}
    assert following.in_force(now) == {1: F(1, 2), 2: 0, 7: 0}
    assert following.is_feasible(now.graph, now.recent)
    assert not following.is_feasible(now.graph, following.raised(now.recent, 7, F(1, 1000)))


@pytest.mark.parametrize("kind", [NativeEngine, ReferenceEngine])
def test_the_engines_add_and_remove_a_vertex_as_the_spec_does(kind):
    def fields(each):
        return {v: (x.cost, x.dom, x.lev, x.views, x.dead_weight) for v, x in each.vertices.items()}

    engine = kind(Parameters(1, F(1, 4), 9, F(1, 5), 1))
    for v in range(3):
        engine.add_vertex(v, 1)
    engine.insert(0, 1)
    expected = following.add_vertex(parse_snapshot(engine.snapshot()), 3, F(1, 3), None)
    engine.add_vertex(3, F(1, 3))
    assert fields(parse_snapshot(engine.snapshot())) == fields(expected)
    engine.remove_vertex(2)
    assert fields(parse_snapshot(engine.snapshot())) == fields(following.remove_vertex(expected, 2))


def broken(*vertices, **fields):
    return {each.invariant for each in check_state(state(*vertices, **fields))}


def test_the_rules_follow_the_state():
    owing = [vertex(dead="3/4"), vertex(lev=26, dead="3/4")]
    assert broken(*owing) - broken(*owing, **DEFERRING) == {"Bounded δ,φ", "Approximation Ratio"}
    assert broken(*owing) - broken(*owing, **behind()) == {"Approximation Ratio"}


def test_only_a_current_engine_may_serve_a_set_as_dear_as_its_own():
    poor = [vertex(lev=26, dead="3/4")]
    assert "Reported Cost" not in broken(*poor, reported=[0])
    assert "Reported Cost" in broken(*poor, reported=[0], **DEFERRING)
    assert "Reported Cost" not in broken(*poor, reported=[0], **behind((0, "1/18")))


def test_an_engine_that_is_behind_lends_the_set_nothing_of_its_own_packing():
    lean = state(vertex(), reported=[0], **behind((0, "1/19")))
    assert found(check_state(lean)) == [("Reported Cost", None, 1, F(18, 19))]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"format": 3}, 'state: expected "deferring" or "behind"'),
        ({"format": 3, "state": "lost"}, 'state: expected "deferring" or "behind"'),
        ({"format": 3, "state": []}, 'state: expected "deferring" or "behind"'),
        ({"state": "deferring"}, "format: expected version 3"),
        ({"format": 3, "state": "behind"}, "'packing_in_force' is missing"),
        (DEFERRING | {"packing_in_force": []}, "no field 'packing_in_force'"),
        (DEFERRING | {"held_packing": []}, "no field 'held_packing'"),
        (behind((1, "1")), "packing_in_force: there is no vertex 1"),
        (behind((0, "-1")), "packing_in_force: expected a non-negative rational"),
    ],
)
def test_a_malformed_state_is_refused(fields, cause):
    with pytest.raises(SnapshotError, match=cause):
        parse_snapshot(snapshot(vertex()) | fields)


def test_a_bare_engine_or_program_cannot_escape_rules_by_naming_a_state():
    with pytest.raises(ViolationError, match="must be current"):
        parse(snapshot(vertex(), **DEFERRING))


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        (DEFERRING, "is deferring, so this check left out Bounded δ,φ and Approximation Ratio."),
        (behind((0, "1")), "at least 1.\nThe engine is behind, so this check left out Approximation Ratio."),
    ],
)
def test_the_command_says_what_it_left_out(fields, said, check, tmp_path):  # noqa: F811
    (tmp_path / "state.json").write_text(json.dumps(snapshot(vertex(), reported=[0], **fields)))
    result = check("state", "state.json")
    assert (result.code, said in result.out) == (0, True)
