"""WaterFilling(k, D′, V′), which is Step 9 of Rebuild, one level at a time."""

from attrs import evolve, frozen

from arbordom_spec.algorithm.nearby import bottom, moved, viewers, weight
from arbordom_spec.logic import some, those
from arbordom_spec.state import State


@frozen(eq=False)
class Water:
    """The vertices that have not stopped yet, and the level at which they all stand."""

    state: State
    level: int
    filling: frozenset[int]  # of D′, by dom
    sinking: frozenset[int]  # of V′, by lev

    def lowered(self) -> "Water":
        """They all go down one level, which raises the weights. Only filling vertices view sinking ones."""
        level = self.level - 1
        state = self.state.changed(self.filling, lambda _, vertex: evolve(vertex, dom=level))
        return evolve(self, state=moved(state, self.sinking, level, self.filling), level=level)


def descend(water: Water) -> Water:
    """A full vertex stops, and stops those that it views. The rest go down.

    The paper holds a vertex at its bottom level by a fake neighbour, which misses a tie (erratum 8), and
    lifts dom back to the base level at the end. Here each simply stops at that level.
    """
    state, vertices, p = water.state, water.state.vertices, water.state.parameters
    full = those(water.filling, lambda u: weight(state, u) > p.full_threshold(vertices[u].cost))
    filling = those(water.filling - full, lambda u: water.level > vertices[u].limits.base_level)
    above = those(water.sinking, lambda v: water.level > bottom(state, v))
    sinking = those(above, lambda v: not some(viewers(state, v), lambda u: u in full))
    return evolve(water, filling=filling, sinking=sinking).lowered()
