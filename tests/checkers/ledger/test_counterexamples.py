"""Runs on which a printed step of the analysis fails, with the figures that the errata quote."""

from fractions import Fraction
from types import SimpleNamespace

from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom_checkers.ledger.participants import find_participants
from arbordom_spec import parse_snapshot
from arbordom_spec.potentials import phi_potential


def around_the_rebuild(vertices, cut):
    """Build a path of unit costs, with α = 1 and ε = 1/4, and cut an edge, which calls for Rebuild(0)."""
    engine, seen = ReferenceEngine(Parameters(1, Fraction(1, 4), vertices)), []
    engine.observer = SimpleNamespace(
        before_rebuild=lambda k: seen.append((k, parse_snapshot(engine.snapshot()))),
        after_rebuild=lambda *_: None,
    )
    for v in range(vertices):
        engine.add_vertex(v, 1)
    for v in range(1, vertices):
        engine.insert(v - 1, v)
    engine.delete(*cut)
    ((k, before),) = seen
    assert k == 0
    return before, parse_snapshot(engine.snapshot())


def test_the_ends_of_a_deleted_edge_may_have_no_gap_to_close():
    before, _ = around_the_rebuild(2, (0, 1))
    assert [(x.lev, x.zlev) for x in before.vertices.values()] == [(0, 0), (0, 0)]
    assert 2 * before.parameters.passive_rate == 144


def test_one_deletion_exceeds_the_printed_rise():
    before, _ = around_the_rebuild(2, (0, 1))
    p = before.parameters
    printed = 18 * p.growth * (3 * p.alpha + 1) / p.epsilon**2
    assert (printed, phi_potential(before) / 2, p.deletion_potential) == (1440, Fraction(3375, 2), 2250)


def test_requests_exceed_the_count_of_the_overview():
    sets = find_participants(*around_the_rebuild(5, (1, 2)), 0)
    assert (sets.crowded_load, len(sets.crowded) + len(sets.low)) == (11, 10)
