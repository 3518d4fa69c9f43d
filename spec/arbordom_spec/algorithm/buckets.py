"""WaterFilling in linear time. It reaches the same state as `water_filling`, level for level.

No vertex is touched on each level. A filling vertex waits in the bucket of the level at which it will stop if
nothing else does, and a sinking one in that of its bottom level. Its level is written only when it stops.
"""

from collections.abc import Mapping
from fractions import Fraction

from attrs import evolve, frozen

from arbordom_spec.algorithm.costs import views_of
from arbordom_spec.algorithm.nearby import bottom, moved, viewers
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.logic import highest, replaced, size, some, sum_over, table, those
from arbordom_spec.state import State


@frozen(eq=False)
class Gauge:
    """What a filling vertex keeps, so that it need not look at its neighbours."""

    settled: Fraction  # the value of those that it views and that have stopped
    afloat: int  # how many it views that are still sinking
    due: int  # its bucket


@frozen(eq=False)
class Buckets:
    """`Water`, but that the levels of the vertices that still move are not kept up in `state`."""

    state: State
    level: int
    filling: frozenset[int]
    sinking: frozenset[int]
    gauges: Mapping[int, Gauge]
    spent: Fraction  # in the units of `costs`


def is_full(state: State, u: int, settled: Fraction, afloat: int, level: int) -> bool:
    """Whether u is full with the water at this level."""
    p = state.parameters
    return settled + afloat * p.values[level] > p.full_threshold(state.vertices[u].cost)


def filed(state: State, u: int, settled: Fraction, afloat: int, level: int) -> Gauge:
    """Put u in the bucket of the next level at which it is full or at its base. One logarithm finds it."""
    base = state.vertices[u].limits.base_level

    def stops(i: int) -> bool:
        return i <= level and (i <= base or is_full(state, u, settled, afloat, i))

    return Gauge(settled, afloat, highest(those(state.parameters.levels, stops), lambda i: i))


def fill_buckets(water: Water) -> Buckets:
    """Make the buckets, and go once through D′, V′ and the views of V′, which come off ŵ."""
    state, values = water.state, water.state.parameters.values

    def gauge(u: int) -> Gauge:
        views = state.vertices[u].views
        settled = sum_over(those(views, lambda v: v not in water.sinking), lambda v: values[views[v]])
        return filed(state, u, settled, size(those(views, lambda v: v in water.sinking)), water.level)

    spent = water.level + 1 + size(water.filling) + size(water.sinking) + views_of(state, water.sinking)
    return Buckets(state, water.level, water.filling, water.sinking, table(water.filling, gauge), spent)


def woken(b: Buckets) -> frozenset[int]:
    """The filling vertices in the bucket of the water's level. They all stop."""
    return those(b.filling, lambda u: b.gauges[u].due == b.level)


def landing(b: Buckets) -> frozenset[int]:
    """The sinking vertices in that bucket, and those in the lists of the woken ones that are full."""
    state, gauges = b.state, b.gauges
    full = those(woken(b), lambda u: is_full(state, u, gauges[u].settled, gauges[u].afloat, b.level))
    return those(
        b.sinking, lambda v: bottom(state, v) == b.level or some(viewers(state, v), lambda u: u in full)
    )


def relieved(b: Buckets, landed: frozenset[int]) -> frozenset[int]:
    """The vertices that go on filling, but more slowly."""
    return those(b.filling - woken(b), lambda u: some(b.state.vertices[u].views, lambda v: v in landed))


def refiled(b: Buckets, landed: frozenset[int], u: int) -> Gauge:
    """u's gauge, once these have landed."""
    count = size(those(b.state.vertices[u].views, lambda v: v in landed))
    settled = b.gauges[u].settled + count * b.state.parameters.values[b.level]
    return filed(b.state, u, settled, b.gauges[u].afloat - count, b.level - 1)


def drain(b: Buckets) -> Buckets:
    """Empty the buckets of the water's level, and go down one. Only what is counted here is touched."""
    stopped, landed = woken(b), landing(b)
    slowed = relieved(b, landed)
    state = b.state.changed(stopped, lambda _, vertex: evolve(vertex, dom=b.level))
    return Buckets(
        moved(state, landed, b.level, b.filling),
        b.level - 1,
        b.filling - stopped,
        b.sinking - landed,
        replaced(b.gauges, slowed, lambda u: refiled(b, landed, u)),
        b.spent + 1 + size(stopped) + size(landed) + views_of(b.state, landed) + size(slowed),
    )
