"""Each fault of the printed algorithm has a trace that shows it, and that its own repair alone mends."""

import attrs
import pytest

from arbordom._engines.reference import ReferenceEngine
from arbordom_checkers.failures.replay import first_finding
from arbordom_checkers.inputs.trace import read_trace
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.subject import AS_PRINTED, Subject
from arbordom_spec import check_state, parse_snapshot
from tests.paths import REGRESSIONS

ERRATA = ["erratum-1", "erratum-2", "erratum-3", "erratum-8"]


@pytest.mark.parametrize(
    ("name", "detail", "loses_domination"),
    [
        ("erratum-1-levels-run-out", "has room for vertex 4 at level 93, and L is 83", False),
        ("erratum-2-forgets-itself", "Lazy Level fails at vertex 0", False),
        ("erratum-3-marked-hub", "Forgotten Neighbors fails at vertex 0", False),
        ("erratum-3-domination-lost", "Tightness fails at vertex 2", True),
        ("erratum-8-fake-neighbour", "Level fails at vertex 1", True),
    ],
)
def test_an_erratum_shows_only_without_its_repair(name, detail, loses_domination):
    trace, fault = read_trace(REGRESSIONS / f"{name}.json"), name[: len("erratum-1")]
    findings = {each: first_finding(trace, Subject(fault=each)) for each in ERRATA}
    finding = findings.pop(fault)
    assert detail in finding.detail
    assert finding.update == len(trace.updates)
    assert ("Domination" in finding.claims) == loses_domination
    assert first_finding(trace, Subject()) is None
    if fault != "erratum-8":
        assert set(findings.values()) == {None}
        assert first_finding(trace, Subject(fault=AS_PRINTED)) == finding


def test_the_spec_agrees_on_when_the_printed_levels_run_out():
    trace = read_trace(REGRESSIONS / "erratum-1-levels-run-out.json")
    engine, broken = engines.start(ReferenceEngine, trace), []
    engine.restore_bound = lambda: None  # the state straight after Insert is the one to look at
    for update in trace.updates:
        engines.apply(engine, update)
        violations = check_state(parse_snapshot(engine.snapshot()), mid_update=True, printed_levels=True)
        broken.append([(each.left, each.right) for each in violations])
    assert broken == [[], [], [], [(93, 83)]]


def test_no_level_at_all_fits_a_vertex_with_no_room():
    full = read_trace(REGRESSIONS / "rare-room-tie.json")
    hub = max(range(full.vertices), key=lambda v: sum(v in update.edge for update in full.updates))
    leaf = full.updates[0]._replace(u=hub, v=full.vertices)
    trace = attrs.evolve(full, costs=(*full.costs, 1), updates=(*full.updates, leaf))
    assert "at no level" in first_finding(trace, Subject(fault="erratum-1")).detail
    assert first_finding(trace, Subject()) is None
