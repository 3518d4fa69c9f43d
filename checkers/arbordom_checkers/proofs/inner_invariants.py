"""What holds in the middle of a rebuild, where some of the rules do not.

Each is a statement about one vertex. `old` is the state in which the rebuild began.
"""

from arbordom_spec import State
from arbordom_spec.algorithm.rebuild import Rebuild
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.logic import every, some


def _is_held(state: State, v: int, anchors: frozenset[int]) -> bool:
    """Lazy Level or Passive Mark holds at v, by one of the `anchors` or a base level, which will not fall."""
    vertices, vertex = state.vertices, state.vertices[v]
    if v in state.passive:
        return some(state.viewers[v], lambda u: u in anchors and vertices[u].dom >= vertex.zlev)
    return some(
        vertex.neighbourhood,
        lambda u: (
            vertices[u].limits.base_level >= vertex.lev or (u in anchors and vertices[u].dom >= vertex.lev)
        ),
    )


# After Step 6, and after each vertex of Step 7.


def levels_are_raised(old: State, r: Rebuild, v: int) -> bool:
    """Every level and lazy level is above k, but for the lazy levels that Step 7 has yet to raise."""
    vertex, p = r.state.vertices[v], r.state.parameters
    lazy = v in r.state.passive and v not in r.pending
    return r.k + 1 <= vertex.lev <= p.top_level and (not lazy or vertex.zlev >= r.k + 1)


def reset_vertices_are_bare(old: State, r: Rebuild, v: int) -> bool:
    """A vertex of S ∪ T′ has been raised, has no dead weight, and has forgotten no one."""
    vertex, base = r.state.vertices[v], r.state.vertices[v].limits.base_level
    if v not in r.reset:
        return True
    raised = vertex.dom == max(base, r.k + 1) and (vertex.dom == base or old.vertices[v].dom <= r.k)
    return raised and not vertex.dead_weight and not vertex.forgotten


def other_vertices_are_settled(old: State, r: Rebuild, v: int) -> bool:
    """Outside S ∪ T′, Tightness and the range of dom hold."""
    dom, base = r.state.vertices[v].dom, r.state.vertices[v].limits.base_level
    return v in r.reset or (
        base <= dom <= r.state.parameters.last_level and (dom == base or v in r.state.tight)
    )


def movers_are_seen_by_reset_vertices(old: State, r: Rebuild, v: int) -> bool:
    """Observation 4.2: only S ∪ T′ views a vertex of 𝒞 ∪ 𝒟′, and its views are up to date."""
    viewers, lev = r.state.viewers[v], r.state.vertices[v].lev
    return v not in r.clean | r.unfiltered or every(viewers, lambda u: u in r.reset and viewers[u] == lev)


def pending_vertices_were_low(old: State, r: Rebuild, v: int) -> bool:
    """A pending vertex is in 𝒟′, and was passive with a lazy level of at most k."""
    return v not in r.pending or (v in r.unfiltered and v in old.passive and old.vertices[v].zlev <= r.k)


def raised_vertices_are_held(old: State, r: Rebuild, v: int) -> bool:
    """A vertex is pending, or is ready for WaterFilling at level k+1, or is held where it is."""
    vertex = r.state.vertices[v]
    if v in r.pending:
        return True
    if v in r.clean | r.unfiltered and v not in r.state.passive:
        return not vertex.marked and (vertex.lev == r.k + 1 or _is_held(r.state, v, frozenset()))
    return _is_held(r.state, v, r.state.tight)


RAISED = (
    levels_are_raised,
    reset_vertices_are_bare,
    other_vertices_are_settled,
    movers_are_seen_by_reset_vertices,
    pending_vertices_were_low,
    raised_vertices_are_held,
)

# After Step 8, and after each level of WaterFilling.


def filling_vertices_are_bare(old: State, k: int, water: Water, v: int) -> bool:
    """A filling vertex is at the water's level, has no dead weight, and has forgotten no one."""
    vertex = water.state.vertices[v]
    if v not in water.filling:
        return True
    bare = not vertex.dead_weight and not vertex.forgotten
    return bare and vertex.limits.base_level <= vertex.dom == water.level and old.vertices[v].dom <= k


def stopped_vertices_are_tight(old: State, k: int, water: Water, v: int) -> bool:
    """Tightness holds of every vertex that is not filling."""
    dom, base = water.state.vertices[v].dom, water.state.vertices[v].limits.base_level
    return v in water.filling or dom == base or (dom > base and v in water.state.tight)


def sinking_vertices_are_seen_by_filling_ones(old: State, k: int, water: Water, v: int) -> bool:
    """A sinking vertex is active at the water's level. Only filling vertices view it, and at that level."""
    vertex, viewers = water.state.vertices[v], water.state.viewers[v]
    if v not in water.sinking:
        return True
    seen = every(viewers, lambda u: u in water.filling and viewers[u] == water.level)
    return seen and vertex.lev == water.level and not vertex.marked


def stopped_vertices_are_held(old: State, k: int, water: Water, v: int) -> bool:
    """A vertex that is not sinking is held by one that is not filling."""
    return v in water.sinking or _is_held(water.state, v, water.state.tight - water.filling)


FILLING = (
    filling_vertices_are_bare,
    stopped_vertices_are_tight,
    sinking_vertices_are_seen_by_filling_ones,
    stopped_vertices_are_held,
)
