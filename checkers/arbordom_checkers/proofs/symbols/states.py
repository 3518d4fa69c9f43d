"""Any parameters and any state: the spec's own classes, with symbols in their fields.

What the spec computes by an index, for speed, is said again here. A test holds each such pair together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from attrs import frozen

from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES, Bag, Set, Table
from arbordom_checkers.proofs.symbols.defined import LAST_LEVEL
from arbordom_checkers.proofs.symbols.terms import BOOL, INT, REAL, VERTEX, Symbol, fixed
from arbordom_spec.constants import Constants
from arbordom_spec.logic import Symbolic, some, sum_over, table, those
from arbordom_spec.parameters import Limits
from arbordom_spec.state import State, Vertex

cost, base = Symbol("c", REAL), Symbol("bs", INT)  # of a vertex
power, value = Symbol("power", REAL), Symbol("value", REAL)  # of a level
SIMPLE_FIELDS = {"dom": INT, "lev": INT, "marked": BOOL, "zlev": INT, "dead_weight": REAL, "cheapest": VERTEX}


class _Parameters(Constants):
    """`kernel.definitions` says what these symbols mean."""

    capacity, cost_ratio = fixed(REAL, "n"), fixed(REAL, "C")
    last_level, top_level, levels = LAST_LEVEL, LAST_LEVEL + 1, LEVELS
    printed_last_level = fixed(INT, "printed L")
    values = LEVELS.table(value)

    def value_sum(self, levels: Bag) -> Any:
        return sum_over(levels.members, lambda x: value(levels.entry(x)))

    def limits(self, price: Any) -> Limits:
        assert price.op is cost
        weight_cap: Any = Table(lambda _: True, lambda forgotten: self.weight_cap(price, forgotten), REAL)
        threshold, cap = self.tight_threshold(price), self.value_cap(price)
        return Limits(
            base(*price.arguments), threshold, cap, weight_cap, -self.error_budget(price, Fraction(0)), price
        )


PARAMETERS: Any = _Parameters(fixed(REAL, "α"), fixed(REAL, "ε"))
COSTS = VERTICES.table(cost)


@frozen
class Copies(Symbolic):
    """The `wanted` pairs (v, i) for which some vertex views v at a level i below lev(v).

    A sum leaves out levels above L+1, where nothing has any value.
    """

    state: State
    wanted: Callable[[Any], Any] = lambda _: True

    def __contains__(self, copy: Any) -> bool:
        (v, i), viewers = copy, self.state.viewers[copy[0]]
        return (
            i < self.state.vertices[v].lev and some(viewers, lambda u: viewers[u] == i) and self.wanted(copy)
        )

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        for v, vertex in self.state.vertices.items():
            for _, i in self.state.viewers[v].items():
                if i < vertex.lev and self.wanted((v, i)):
                    yield v, i

    def levels_of(self, v: Any) -> Any:
        """Q(v)."""
        return LEVELS.those(lambda i: (v, i) in self)

    def those(self, holds: Callable[[Any], Any]) -> Any:
        return Copies(self.state, lambda copy: self.wanted(copy) and holds(copy))

    def each(self, entry: Callable[[Any], Any]) -> Any:
        return Bag(self, entry)

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        return VERTICES.sum_over(lambda v: self.levels_of(v).sum_over(lambda i: term((v, i))))


class _State(State):
    @cached_property
    def viewers(self) -> dict[int, dict[int, int]]:
        vertices = self.vertices
        return table(
            vertices,
            lambda v: table(
                those(vertices, lambda u: v in vertices[u].views), lambda u: vertices[u].views[v]
            ),
        )

    @cached_property
    def outdated_copies(self) -> Any:
        return Copies(self)

    @cached_property
    def chosen(self) -> frozenset[int]:
        return those(self.vertices, lambda u: some(self.heavy, lambda v: self.vertices[v].cheapest == u))


def symbolic(state: State) -> State:
    """The same state, ready to be asked for its derived quantities."""
    return _State(state.parameters, state.vertices, state.claimed, None, state.cost_unit)


@cache
def unknown(name: str, sort: str) -> Symbol:
    """A function of which nothing is known."""
    return Symbol(name, sort)


def any_set(name: str) -> Any:
    return Set(unknown(name, BOOL))


@cache
def any_state(name: str) -> State:
    """A state of which nothing is known, not even that it is well formed."""

    def vertex(v: Any) -> Vertex:
        def field(field_name: str, sort: str, *others: Any) -> Any:
            return unknown(f"{name}.{field_name}", sort)(v, *others)

        fields: dict[str, Any] = {
            "neighbourhood": Set(lambda u: field("neighbourhood", BOOL, u)),
            "forgotten": Set(lambda u: field("forgotten", BOOL, u)),
            "views": Table(lambda u: field("sees", BOOL, u), lambda u: field("views", INT, u)),
            **{each: field(each, sort) for each, sort in SIMPLE_FIELDS.items()},
        }
        return Vertex(cost=cost(v), limits=PARAMETERS.limits(cost(v)), label=None, **fields)

    return _State(PARAMETERS, VERTICES.table(vertex), any_set(f"{name}.claimed"), None, Fraction(1))
