"""A state of the algorithm, and everything that the paper derives from it.

Nothing derived is taken on trust: each quantity is computed from the primary fields, once, when first read.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from operator import itemgetter

from attrs import define, evolve, frozen

from arbordom_spec.exact import total
from arbordom_spec.logic import each, highest, least, replaced, sum_over, table, those
from arbordom_spec.parameters import Limits, Parameters


class Mode(StrEnum):
    """How an engine stands to the graph that it follows. `algorithm.following` says what each means."""

    CURRENT = "current"
    DEFERRING = "deferring"
    BEHIND = "behind"
    LOST = "lost"


@define(eq=False)  # never changed once parsed, but freezing it slows each parse by a quarter
class Vertex:
    """The primary state of one vertex v."""

    cost: Fraction  # c_v
    limits: Limits  # bs(v) and the thresholds that follow from c_v
    neighbourhood: set[int]  # N[v], which holds v
    dom: int
    lev: int
    marked: bool  # the passive mark
    zlev: int
    dead_weight: Fraction  # φ(v)
    views: dict[int, int]  # the level at which v views each u in N[v] \ F(v)
    forgotten: frozenset[int]  # F(v)
    cheapest: int | None  # the neighbour that v puts in H′ while it is heavy
    label: str | None


@frozen(eq=False, slots=False)  # cached properties are quicker without slots
class State:
    """A parsed snapshot. Quantities of a vertex are dictionaries by id."""

    parameters: Parameters
    vertices: Mapping[int, Vertex]
    claimed: frozenset[int]  # what the engine says T ∪ H′ is
    reported: frozenset[int] | None  # the set served to users, if the snapshot has one
    cost_unit: Fraction
    held_packing: Mapping[int, Fraction] | None = None  # a packing other than x that bounds the served set
    mode: Mode = Mode.CURRENT

    def cost(self, members: Iterable[int]) -> Fraction:
        """c(S)."""
        vertices = self.vertices
        return sum_over(members, lambda v: vertices[v].cost)

    def changed(self, members: Collection[int], change: Callable[[int, Vertex], Vertex]) -> "State":
        """The state after each of these vertices has changed, all at once."""
        return evolve(self, vertices=replaced(self.vertices, members, lambda v: change(v, self.vertices[v])))

    # Levels

    @cached_property
    def dominated_level(self) -> dict[int, int]:
        """Dom(v), the highest dominating level in N[v]."""
        return self._highest_nearby(lambda v: self.vertices[v].dom)

    @cached_property
    def bottom_level(self) -> dict[int, int]:
        """bt(v), the highest base level in N[v]."""
        return self._highest_nearby(lambda v: self.vertices[v].limits.base_level)

    @cached_property
    def cheapest_neighbour(self) -> dict[int, Vertex]:
        """A vertex of cost τ_v, the least in N[v]."""
        vertices = self.vertices
        order = table(vertices, lambda v: vertices[v].limits.order).__getitem__
        return table(vertices, lambda v: vertices[least(vertices[v].neighbourhood, order)])

    # Weights

    @cached_property
    def packing(self) -> dict[int, Fraction]:
        """x_v."""
        vertices, values = self.vertices, self.parameters.values
        return table(vertices, lambda v: values[vertices[v].lev])

    def packed_by(self, members: Iterable[int]) -> Fraction:
        """Σ x_v, over these vertices."""
        return self.parameters.value_sum(each(members, self._levels.__getitem__))

    @cached_property
    def packing_total(self) -> Fraction:
        """Σx, a lower bound on the optimum."""
        return self.packed_by(self.vertices)

    @cached_property
    def true_weight(self) -> dict[int, Fraction]:
        """w(v), the packing values in N[v]."""
        return table(self.vertices, lambda v: self.packed_by(self.vertices[v].neighbourhood))

    @cached_property
    def viewed_weight(self) -> dict[int, Fraction]:
        """ŵ(v), the values at which v views the neighbours that it has not forgotten."""
        vertices, value_sum = self.vertices, self.parameters.value_sum
        return table(vertices, lambda v: value_sum(vertices[v].views.values()))

    @cached_property
    def apparent_weight(self) -> dict[int, Fraction]:
        """ŵ(v) + φ(v), which decides whether v is tight."""
        vertices, viewed = self.vertices, self.viewed_weight
        return replaced(viewed, self._weighed_down, lambda v: viewed[v] + vertices[v].dead_weight)

    @cached_property
    def dead_weight_total(self) -> Fraction:
        """φ."""
        return sum_over(self._weighed_down, lambda v: self.vertices[v].dead_weight)

    # Views

    @cached_property
    def viewers(self) -> dict[int, dict[int, int]]:
        r"""N[v] \ I(v), each with the level at which it views v."""
        viewers: dict[int, dict[int, int]] = {v: {} for v in self.vertices}
        for u, viewer in self.vertices.items():
            for v, level in viewer.views.items():
                viewers[v][u] = level
        return viewers

    @cached_property
    def outdated_copies(self) -> frozenset[tuple[int, int]]:
        """The pairs (v, i) with v in Q_i: some neighbour views v at a level i below lev(v)."""
        vertices = self.vertices
        return frozenset(
            (v, i) for viewer in vertices.values() for v, i in viewer.views.items() if i < vertices[v].lev
        )

    @cached_property
    def deviation(self) -> Fraction:
        """δ, the sum of δ_i = λ(1+ε)^-i |Q_i|."""
        return self.parameters.value_sum(each(self.outdated_copies, itemgetter(1)))

    @cached_property
    def excess(self) -> dict[int, Fraction]:
        """(α+1)δ_i + φ_i − ε(ξc(T_i) + (α+1)Σ_{V_i} x), for the levels that hold anything, lowest first."""
        p = self.parameters
        terms: defaultdict[int, list[Fraction]] = defaultdict(list)
        for _, i in self.outdated_copies:
            terms[i].append(p.copy_excess[i])
        for v, vertex in self.vertices.items():
            terms[vertex.lev].append(p.packing_excess[vertex.lev])
            if vertex.dead_weight:
                terms[vertex.dom].append(vertex.dead_weight)
            if v in self.tight:
                terms[vertex.dom].append(vertex.limits.tight_excess)
        return {i: total(terms[i]) for i in sorted(terms)}

    # Sets

    @cached_property
    def tight(self) -> frozenset[int]:
        """T."""
        vertices, weight = self.vertices, self.apparent_weight
        return those(vertices, lambda v: weight[v] > vertices[v].limits.tight_threshold)

    @cached_property
    def heavy(self) -> frozenset[int]:
        """H, the vertices at their bottom level."""
        vertices, bottom = self.vertices, self.bottom_level
        return those(vertices, lambda v: vertices[v].lev == bottom[v])

    @cached_property
    def chosen(self) -> frozenset[int]:
        """H′, the cheapest neighbour of each heavy vertex. The paper leaves ties open, so engines choose."""
        return frozenset(u for v in self.heavy if (u := self.vertices[v].cheapest) is not None)

    @cached_property
    def solution(self) -> frozenset[int]:
        """T ∪ H′."""
        return self.tight | self.chosen

    @cached_property
    def solution_cost(self) -> Fraction:
        """c(T ∪ H′)."""
        return self.cost(self.solution)

    @cached_property
    def tight_cost(self) -> Fraction:
        """c(T)."""
        return self.cost(self.tight)

    @cached_property
    def chosen_cost(self) -> Fraction:
        """c(H′)."""
        return self.cost(self.chosen)

    @cached_property
    def cost_bound(self) -> Fraction:
        """2(1+5ε)(3α+1)Σx."""
        return self.parameters.ratio * self.packing_total

    # The two notions of passive

    @cached_property
    def passive_by_definition(self) -> frozenset[int]:
        """The vertices with Dom(v) < lev(v), which no engine can afford to list."""
        vertices, dominated = self.vertices, self.dominated_level
        return those(vertices, lambda v: dominated[v] < vertices[v].lev)

    @cached_property
    def passive(self) -> frozenset[int]:
        """The vertices that the algorithm treats as passive: marked, with a gap left to close."""
        vertices = self.vertices
        return those(vertices, lambda v: vertices[v].marked and vertices[v].zlev != vertices[v].lev)

    @cached_property
    def _levels(self) -> dict[int, int]:
        return table(self.vertices, lambda v: self.vertices[v].lev)

    @cached_property
    def _weighed_down(self) -> frozenset[int]:
        """The few vertices with dead weight. Adding a zero costs as much as adding any `Fraction`."""
        return those(self.vertices, lambda v: self.vertices[v].dead_weight)

    def _highest_nearby(self, level_of: Callable[[int], int]) -> dict[int, int]:
        vertices, level = self.vertices, table(self.vertices, level_of).__getitem__
        return table(vertices, lambda v: highest(vertices[v].neighbourhood, level))
