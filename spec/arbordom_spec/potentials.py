"""The six potentials of the amortised analysis. The ledger measures this text, and the proof is about it."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from attrs import frozen

from arbordom_spec.logic import size, some, sum_over, those
from arbordom_spec.state import State

Orientation = Callable[[int, int], Fraction]
"""``share(u, v)``, the part of the edge {u, v} that points from u to v. The paper's are all 0 or 1."""


def phi_potential(state: State) -> Fraction:
    """Φ^φ = Σ_v φ(v) β_dom(v)."""
    vertices, betas = state.vertices, state.parameters.betas
    weighed_down = those(vertices, lambda v: vertices[v].dead_weight)
    return sum_over(weighed_down, lambda v: vertices[v].dead_weight * betas[vertices[v].dom])


def delta_potential(state: State) -> Fraction:
    """Φ^δ = Σ_i (α+1) δ_i 2β_i, which is the same amount for each outdated copy, whatever its level."""
    return state.parameters.copy_potential * size(state.outdated_copies)


def passive_potential(state: State) -> Fraction:
    """Φ^passive = (18α/ε) Σ (lev(v) − zlev(v)), over the passive vertices."""
    return state.parameters.passive_rate * gaps(state)


def forget_potential(state: State) -> Fraction:
    """Φ^forget = −½ Σ_v |F(v)|."""
    return Fraction(-1, 2) * forgotten_count(state)


def level_potential(state: State) -> Fraction:
    """Φ^level = L for each level that has dead weight or deviation."""
    return state.parameters.last_level * levels_in_error(state)


def incoming_potential(state: State, share: Orientation) -> Fraction:
    """Φ^in = (3/ε) Σ_v |F(v) ∩ N^in[v]|."""
    return state.parameters.incoming_rate * forgotten_incoming(state, share)


def gaps(state: State) -> Fraction:
    """Σ (lev(v) − zlev(v)), over the passive vertices."""
    return sum_over(state.passive, lambda v: state.vertices[v].lev - state.vertices[v].zlev)


def forgotten_count(state: State) -> Fraction:
    """Σ_v |F(v)|."""
    return sum_over(state.vertices, lambda v: size(state.vertices[v].forgotten))


def levels_in_error(state: State) -> Fraction:
    """How many levels have dead weight or deviation."""
    vertices, copies = state.vertices, state.outdated_copies
    weighed_down = those(vertices, lambda v: vertices[v].dead_weight)

    def is_in_error(i: int) -> bool:
        return some(weighed_down, lambda v: vertices[v].dom == i) or some(
            vertices, lambda v: (v, i) in copies
        )

    return sum_over(those(state.parameters.levels, is_in_error), lambda _: 1)


def incoming(share: Orientation, v: int, members: Iterable[int]) -> Fraction:
    """|members ∩ N^in[v]|, where a vertex is wholly its own in-neighbour."""
    return sum_over(members, lambda u: 1 if u == v else share(u, v))


def forgotten_incoming(state: State, share: Orientation) -> Fraction:
    """Σ_v |F(v) ∩ N^in[v]|."""
    return sum_over(state.vertices, lambda v: incoming(share, v, state.vertices[v].forgotten))


@frozen
class Potentials:
    """The value of each potential, or the change in each."""

    phi: Fraction
    delta: Fraction
    passive: Fraction
    forget: Fraction
    level: Fraction
    incoming: Fraction

    @property
    def total(self) -> Fraction:
        """Φ."""
        return self.phi + self.delta + self.passive + self.forget + self.level + self.incoming

    def __sub__(self, old: "Potentials") -> "Potentials":
        return Potentials(
            self.phi - old.phi,
            self.delta - old.delta,
            self.passive - old.passive,
            self.forget - old.forget,
            self.level - old.level,
            self.incoming - old.incoming,
        )


def measure_potentials(state: State, share: Orientation) -> Potentials:
    """Return the six potentials of a state under an orientation of its edges."""
    return Potentials(
        phi_potential(state),
        delta_potential(state),
        passive_potential(state),
        forget_potential(state),
        level_potential(state),
        incoming_potential(state, share),
    )
