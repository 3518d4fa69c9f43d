"""The paper's inequalities one by one, with its constants and the errata's repairs.

They are here for programs that call them. The proof covers every step that the spec allows, so the ledger
itself makes only the few `_entries`.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from attrs import frozen

from arbordom_checkers.ledger.participants import Participants
from arbordom_spec import State
from arbordom_spec.exact import total
from arbordom_spec.parameters import Parameters
from arbordom_spec.potentials import Orientation, Potentials

K = 8
"""The counted steps that a unit of potential, or a level of a heap, pays for."""


@frozen
class Bound:
    """One instance of an inequality, ``left ≤ right``."""

    name: str
    claim: str
    left: Fraction | int
    right: Fraction | int
    vertex: int | None = None


def insert_bounds(p: Parameters, rise: Potentials, steps: int) -> Iterator[Bound]:
    """Insert, at both its ends, raises each potential by at most what the paper allows."""
    yield Bound("Insert: Φ^φ", "rise ≤ 0", rise.phi, 0)
    yield Bound("Insert: Φ^δ", "rise ≤ 2·36(1+ε)(α+1)/ε²", rise.delta, 2 * p.copy_potential)
    yield Bound("Insert: Φ^forget", "|change| ≤ 0", abs(rise.forget), 0)
    yield Bound("Insert: Φ^in", "|change| ≤ 0", abs(rise.incoming), 0)
    yield Bound("Insert: steps", "steps ≤ K·L", steps, K * p.last_level)
    yield from _shared_bounds("Insert", p, rise)


def delete_bounds(p: Parameters, rise: Potentials, steps: int, most_turned: int) -> Iterator[Bound]:
    """So does Delete. Each end may also recall itself, for a second ½ of the forget potential."""
    yield Bound("Delete: Φ^φ", "rise ≤ 2·18(1+ε)³(3α+1)/ε²", rise.phi, 2 * p.deletion_potential)
    yield Bound("Delete: Φ^δ", "rise ≤ 0", rise.delta, 0)
    yield Bound("Delete: Φ^forget", "rise ≤ 2", rise.forget, 2)
    yield Bound("Delete: Φ^in", "rise ≤ (3/ε)⌈log_{1+1/P} n⌉", rise.incoming, p.incoming_rate * most_turned)
    yield Bound("Delete: steps", "steps ≤ K(⌊log₂ n⌋ + 1)", steps, K * p.capacity.bit_length())
    yield from _shared_bounds("Delete", p, rise)


def _shared_bounds(update: str, p: Parameters, rise: Potentials) -> Iterator[Bound]:
    yield Bound(
        f"{update}: Φ^passive", "rise ≤ 2(18α/ε)(L+1)", rise.passive, 2 * p.passive_rate * p.top_level
    )
    yield Bound(f"{update}: Φ^level", "rise ≤ 2L", rise.level, 2 * p.last_level)


def release_bounds(p: Parameters, sets: Participants, rise: Potentials) -> Iterator[Bound]:
    """A rebuild releases potential in proportion to the sets that it works on."""
    sizes = len(sets.tight) + len(sets.low) / p.epsilon + len(sets.outdated) / p.epsilon**2
    claim = "18(α+1)(|T_≤k| + |V_≤k|/ε + |Q_≤k|/ε²) ≤ fall"
    yield Bound("Rebuild: Φ^φ + Φ^δ", claim, 18 * (p.alpha + 1) * sizes, -rise.phi - rise.delta)
    yield Bound(
        "Rebuild: Φ^passive", "(18α/ε)|P_≤k| ≤ fall", p.passive_rate * len(sets.passive), -rise.passive
    )
    yield Bound("Rebuild: Φ^level", "L ≤ fall", p.last_level, -rise.level)
    yield Bound(
        "Rebuild: Φ", "work/2 ≤ fall, level apart", sets.work(p.alpha, p.epsilon) / 2, rise.level - rise.total
    )


def forgetting_bounds(
    before: State, sets: Participants, rise: Potentials, share: Orientation
) -> Iterator[Bound]:
    """Few requests come along incoming edges, yet those make up much of any crowded vertex's load."""
    p, vertices = before.parameters, before.vertices

    def incoming(v: int, neighbours: Iterable[int]) -> Fraction:
        return total([Fraction(1) if u == v else share(u, v) for u in neighbours])

    asking = len(sets.low.union(sets.passive, sets.outdated))
    requests = total([incoming(v, asked) for v, asked in sets.requests.items()])
    claim = "Σ|F′(v) ∩ N^in[v]| ≤ 3α|Q_≤k ∪ P_≤k ∪ V_≤k|"
    yield Bound("Rebuild: incoming requests", claim, requests, 3 * p.alpha * asking)

    for v in sorted(sets.crowded):
        load = vertices[v].forgotten | sets.requests[v]
        claim = "f_v + f′_v ≤ (3/ε)|(F(v) ∪ F′(v)) ∩ N^in[v]|"
        yield Bound("Rebuild: crowded vertex", claim, len(load), p.incoming_rate * incoming(v, load), v)

    recalled = sum(len(vertices[v].forgotten) for v in sets.crowded)
    allowed = p.alpha * len(sets.tight) + Fraction(recalled, 2)
    claim = "rise + ½Σ f′ outside S ∪ T′ ≤ α|T_≤k| + ½Σ_S f"
    yield Bound("Rebuild: Φ^forget", claim, rise.forget + Fraction(sets.newly_forgotten, 2), allowed)


def runtime_bounds(
    p: Parameters, k: int, sets: Participants, rise: Potentials, steps: int
) -> Iterator[Bound]:
    """A rebuild's steps are within its work, and so within what it releases.

    The first bound is much the sharper, since the potentials' constants are generous. It includes the levels
    by which gaps closed, which pay for the search for h.
    """
    budget = k + 1 + sets.work(p.alpha, p.epsilon) - rise.passive / p.passive_rate
    yield Bound("Rebuild: runtime", "steps ≤ K(k + 1 + work + gaps closed)", steps, K * budget)
    yield Bound("Rebuild: steps", "steps ≤ K·(fall in Φ)", steps, -K * rise.total)
