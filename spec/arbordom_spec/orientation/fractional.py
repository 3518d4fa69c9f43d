"""An orientation of out-degree (1+ε/2)α, in parts of edges, that turns O(L) edges for each insertion.

It stands in for the paper's Theorem 5.1 (erratum 6). Near the limit, a vertex's out-degree gives it a height
from 0 to 3L, and parts of edges are turned for as long as any points steeply downhill. The *strain* pays for
that: it falls by at least the part that is turned, and a new edge raises it by at most 6L.
"""

from collections.abc import Mapping
from fractions import Fraction

from attrs import frozen

from arbordom_spec.logic import every, least, some, sum_over, table, those
from arbordom_spec.parameters import Parameters
from arbordom_spec.state import State


@frozen(eq=False)
class Shares:
    """``parts[u][v]`` is the part of the edge {u, v} that points from u to v, and 0 if there is no edge."""

    parts: Mapping[int, Mapping[int, Fraction]]

    def share(self, u: int, v: int) -> Fraction:
        """The same, as the potentials take it."""
        return self.parts[u][v]


def easy_degree(p: Parameters) -> Fraction:
    """(1+5ε/12)α, the out-degree up to which the height is 0."""
    return p.out_degree_limit - p.epsilon * p.alpha / 12


def greatest_height(p: Parameters) -> Fraction:
    """3L. With no steep edge, the vertices within three heights more are 1+ε times as many."""
    return Fraction(3) * p.last_level


def rung(p: Parameters) -> Fraction:
    """The out-degree that adds 1 to the height, so that the greatest is reached at the limit."""
    return p.epsilon * p.alpha / 12 / greatest_height(p)


def crumb(p: Parameters) -> Fraction:
    """The least part that is worth turning. Smaller ones add up to less than a rung at any vertex."""
    return rung(p) / 4 / p.capacity


def out_degrees(shares: Shares) -> dict[int, Fraction]:
    """The sum of the parts that point out of each vertex."""
    return table(shares.parts, lambda u: sum_over(shares.parts, lambda v: shares.share(u, v)))


def heights(p: Parameters, shares: Shares) -> dict[int, Fraction]:
    """How many rungs each out-degree is above the easy one."""
    out = out_degrees(shares)

    def height(u: int) -> Fraction:
        return min(max((out[u] - easy_degree(p)) / rung(p), Fraction(0)), greatest_height(p))

    return table(out, height)


def strain_at(p: Parameters, out_degree: Fraction, height: Fraction) -> Fraction:
    """Twice the integral of the height, up to this out-degree."""
    return 2 * height * (out_degree - easy_degree(p)) - height * height * rung(p)


def strain(p: Parameters, shares: Shares) -> Fraction:
    """The strain at all the vertices."""
    out, height = out_degrees(shares), heights(p, shares)
    return sum_over(out, lambda u: strain_at(p, out[u], height[u]))


def is_within_limit(p: Parameters, shares: Shares) -> bool:
    """No out-degree is above (1+ε/2)α."""
    out = out_degrees(shares)
    return every(out, lambda u: out[u] <= p.out_degree_limit)


def no_edges(state: State) -> Shares:
    """The orientation at the start."""
    return Shares(table(state.vertices, lambda _: table(state.vertices, lambda _: Fraction(0))))


def with_edge(shares: Shares, a: int, b: int, forth: Fraction, back: Fraction) -> Shares:
    """The same but for {a, b}, of which `forth` points from a to b and `back` from b to a."""

    def part(u: int, v: int) -> Fraction:
        return forth if u == a and v == b else back if u == b and v == a else shares.share(u, v)

    return Shares(table(shares.parts, lambda u: table(shares.parts, lambda v: part(u, v))))


def steep_edges(p: Parameters, shares: Shares) -> dict[int, frozenset[int]]:
    """For each vertex, those to which it points at least a crumb, and which are lower by more than 1."""
    height = heights(p, shares)

    def below(u: int) -> frozenset[int]:
        return those(height, lambda v: shares.share(u, v) >= crumb(p) and height[u] > height[v] + 1)

    return table(height, below)


def has_steep_edge(p: Parameters, shares: Shares) -> bool:
    """Whether there is anything to turn."""
    steep = steep_edges(p, shares)
    return some(steep, lambda u: steep[u])


def steepest_edge(p: Parameters, shares: Shares) -> tuple[int, int]:
    """Any steep edge would do."""
    steep, height = steep_edges(p, shares), heights(p, shares)
    tail = least(those(steep, lambda u: steep[u]), lambda u: -height[u])
    return tail, least(steep[tail], lambda v: height[v])


def turned(p: Parameters, shares: Shares, u: int, v: int) -> Shares:
    """Turn as much of the edge from u to v as halves the drop, or else all that points that way."""
    height = heights(p, shares)
    part = min(shares.share(u, v), (height[u] - height[v]) * rung(p) / 4)
    return with_edge(shares, u, v, shares.share(u, v) - part, shares.share(v, u) + part)


def reorient(p: Parameters, shares: Shares, u: int, v: int) -> Shares:
    """Follow the insertion or deletion of {u, v}. At arboricity α, every vertex ends within the limit."""
    shares = with_edge(shares, u, v, 1 - shares.share(u, v) - shares.share(v, u), Fraction(0))
    while has_steep_edge(p, shares):
        tail, head = steepest_edge(p, shares)
        shares = turned(p, shares, tail, head)
    return shares
