"""Each of the paper's inequalities allows what it prints and no more. α = 1, ε = 1/4, n = 9, so L = 25."""

from fractions import Fraction as F  # noqa: N817

from arbordom_checkers.ledger import K, bounds
from arbordom_checkers.ledger.participants import find_participants
from arbordom_spec.potentials import Potentials
from tests.spec.states import star, state, vertex

RISE = Potentials(phi=-2, delta=-3, passive=-144, forget=-5, level=-7, incoming=-11)
STEPS = 13


def sides(entries):
    return {entry.name.partition(": ")[2]: (entry.left, entry.right) for entry in entries}


def test_insert():
    assert sides(bounds.insert_bounds(state().parameters, RISE, STEPS)) == {
        "Φ^φ": (-2, 0),
        "Φ^δ": (-3, 2 * 1440),
        "Φ^passive": (-144, 2 * 72 * 26),
        "Φ^forget": (5, 0),
        "Φ^level": (-7, 2 * 25),
        "Φ^in": (11, 0),
        "steps": (13, K * 25),
    }


def test_delete():
    assert sides(bounds.delete_bounds(state().parameters, RISE, STEPS, most_turned=19)) == {
        "Φ^φ": (-2, 2 * 2250),
        "Φ^δ": (-3, 0),
        "Φ^passive": (-144, 2 * 72 * 26),
        "Φ^forget": (-5, 2),
        "Φ^level": (-7, 2 * 25),
        "Φ^in": (-11, 12 * 19),
        "steps": (13, K * 4),
    }


def test_rebuild():
    """Rebuild(0) on an edge, with a tight end and a passive one, and a lone vertex that forgets itself."""
    before = state(
        vertex(dead="1", views={1: 0}), vertex(lev=1, zlev=0, forgotten=[1]), vertex(), edges=star(1)
    )
    p = before.parameters
    sets = find_participants(before, state(vertex(), vertex(), vertex(forgotten=[2]), edges=star(1)), 0)
    assert (sets.tight, sets.low, sets.passive, sets.outdated) == ({0}, {0, 2}, {1}, [1])
    assert (sets.requests, sets.crowded) == ({0: {0, 1}, 1: {0}, 2: {2}}, {0, 1})
    work = 1 + 4 * 4 + 4 + 1
    assert sides(bounds.release_bounds(p, sets, RISE)) == {
        "Φ^φ + Φ^δ": (36 * (1 + 2 * 4 + 16), 5),
        "Φ^passive": (72, 144),
        "Φ^level": (25, 7),
        "Φ": (F(work, 2), 165),
    }
    assert sides(bounds.forgetting_bounds(before, sets, RISE, lambda u, v: F(1 + 2 * u, 4))) == {
        "incoming requests": (3, 9),
        "crowded vertex": (2, 12 * F(5, 4)),
        "Φ^forget": (-5 + F(1, 2), 1 + F(1, 2)),
    }
    assert sides(bounds.runtime_bounds(p, 0, sets, RISE, STEPS)) == {
        "runtime": (13, K * (1 + work + 2)),
        "steps": (13, K * 172),
    }
