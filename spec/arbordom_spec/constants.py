"""The paper's constants, each defined once.

Only ``+``, ``-``, ``*`` and ``/`` appear here, so z3 terms pass through as well as ``Fraction``s do: the
proofs are about the very formulas that states are checked against. z3 has no real exponent, so a level i
enters as its ``power``, (1+ε)^i.
"""

from fractions import Fraction
from functools import cached_property

from attrs import frozen


@frozen(eq=False, slots=False)
class Constants:
    """What depends on α and ε alone."""

    alpha: Fraction
    epsilon: Fraction

    @cached_property
    def growth(self) -> Fraction:
        """1+ε, the factor between one level and the next."""
        return 1 + self.epsilon

    @cached_property
    def spread(self) -> Fraction:
        """3α+1, about how many neighbours at their heaviest it takes to fill a vertex."""
        return 3 * self.alpha + 1

    @cached_property
    def lam(self) -> Fraction:
        """λ, the packing value at level 0."""
        return 1 / (self.growth * self.growth * self.spread)

    @cached_property
    def xi(self) -> Fraction:
        """ξ, the share of c(T) that deviation and dead weight are measured against."""
        return (self.alpha + 1) / (self.growth * self.spread)

    @cached_property
    def gamma(self) -> Fraction:
        """γ, the share of its cost that a vertex can carry however many neighbours it has forgotten."""
        return (2 * self.alpha + 1) / self.spread

    @cached_property
    def forget_limit(self) -> Fraction:
        """(1+ε)α, the most neighbours that a vertex may forget."""
        return self.growth * self.alpha

    @cached_property
    def half_ratio(self) -> Fraction:
        """(1+5ε)(3α+1), the most that T, and H′, may each cost for a unit of packing."""
        return (1 + 5 * self.epsilon) * self.spread

    @cached_property
    def ratio(self) -> Fraction:
        """2(1+5ε)(3α+1), the approximation ratio."""
        return 2 * self.half_ratio

    @cached_property
    def passive_rate(self) -> Fraction:
        """18α/ε, the potential of each level between zlev(v) and lev(v)."""
        return 18 * self.alpha / self.epsilon

    @cached_property
    def incoming_rate(self) -> Fraction:
        """3/ε, the potential of each forgotten in-neighbour."""
        return 3 / self.epsilon

    @cached_property
    def out_degree_limit(self) -> Fraction:
        """(1+ε/2)α, the out-degree of the orientation behind the incoming potential."""
        return (1 + self.epsilon / 2) * self.alpha

    @cached_property
    def value_potential(self) -> Fraction:
        """18(1+ε)/ε², the value of any level times its β."""
        return 18 * self.growth / (self.epsilon * self.epsilon)

    @cached_property
    def cost_potential(self) -> Fraction:
        """18/(ε²λ), the least that c_v β_dom(v) can be."""
        return 18 / (self.epsilon * self.epsilon * self.lam)

    @cached_property
    def copy_potential(self) -> Fraction:
        """36(1+ε)(α+1)/ε², what one outdated copy adds to Φ^δ."""
        return 36 * self.growth * (self.alpha + 1) / (self.epsilon * self.epsilon)

    @cached_property
    def deletion_potential(self) -> Fraction:
        """18(1+ε)³(3α+1)/ε², the most that one end of a deleted edge adds to Φ^φ (erratum 5)."""
        return 18 * self.growth / (self.epsilon * self.epsilon * self.lam)

    def printed_reach(self, cost_ratio: Fraction, capacity: int) -> Fraction:
        """(1+ε)Cn. The printed L is the first level whose power is at least this."""
        return self.growth * cost_ratio * capacity

    def reach(self, cost_ratio: Fraction, capacity: int) -> Fraction:
        """(1+ε)Cn/ε, which does the same for the repaired L (erratum 1)."""
        return self.printed_reach(cost_ratio, capacity) / self.epsilon

    def value(self, power: Fraction) -> Fraction:
        """λ(1+ε)^-i, the packing value at level i."""
        return self.lam / power

    def beta(self, power: Fraction) -> Fraction:
        """β_i, the potential of a unit of dead weight at level i."""
        return 18 / (self.epsilon * self.epsilon) * power * self.growth / self.lam

    def value_cap(self, cost: Fraction) -> Fraction:
        """(1+ε)λc, the most that any neighbour of a vertex of cost c can pack."""
        return self.growth * self.lam * cost

    def weight_cap(self, cost: Fraction, forgotten: Fraction | int) -> Fraction:
        """c − |F|(1+ε)λc, the cost less the room kept for forgotten neighbours."""
        return cost - forgotten * self.value_cap(cost)

    def tight_threshold(self, cost: Fraction) -> Fraction:
        """γc/(1+ε): a vertex is tight when ŵ + φ is strictly above it."""
        return self.gamma * cost / self.growth

    def full_threshold(self, cost: Fraction) -> Fraction:
        """c/(1+ε): WaterFilling stops a vertex when ŵ is strictly above it."""
        return cost / self.growth

    def error(self, deviation: Fraction, dead_weight: Fraction) -> Fraction:
        """(α+1)δ + φ, the left side of Bounded δ,φ."""
        return (self.alpha + 1) * deviation + dead_weight

    def error_budget(self, tight_cost: Fraction, packing: Fraction) -> Fraction:
        """ε(ξc(T) + (α+1)Σx), the right side of Bounded δ,φ."""
        return self.epsilon * (self.xi * tight_cost + (self.alpha + 1) * packing)
