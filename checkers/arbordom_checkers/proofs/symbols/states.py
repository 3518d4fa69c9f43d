"""Any parameters and any state: the spec's own classes, with symbols in their fields.

What the spec computes by an index, for speed, is said again here. A test holds each such pair together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeVar

from attrs import fields_dict, frozen

from arbordom_checkers.proofs.symbols.collections import (
    LEVELS,
    UNREAD,
    VERTICES,
    Bag,
    Function,
    Opaque,
    Rank,
    Set,
    Table,
    value_of,
)
from arbordom_checkers.proofs.symbols.defined import LAST_LEVEL
from arbordom_checkers.proofs.symbols.paths import apart, assuming, formula, need_always
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    INT,
    REAL,
    VERTEX,
    Symbol,
    fixed,
    substitute,
    variable,
)
from arbordom_spec.constants import Constants
from arbordom_spec.logic import Symbolic, some, sum_over, table, those
from arbordom_spec.parameters import Limits
from arbordom_spec.state import State, Vertex

_Record = TypeVar("_Record")

cost, base = Symbol("c", REAL), Symbol("bs", INT)  # of a vertex
power, value = Symbol("power", REAL), Symbol("value", REAL)  # of a level
SIMPLE_FIELDS = {"dom": INT, "lev": INT, "marked": BOOL, "zlev": INT, "dead_weight": REAL, "cheapest": VERTEX}
_READ_OF_STATE = {"parameters", "vertices", "claimed"}


class _ComputedApart:
    """A cached property. Its value is the same on every path, and each reading needs what the first did."""

    def __init__(self, name: str, compute: Callable[[Any], Any]) -> None:
        self._key, self._compute = f"{name}, with its needs", compute

    def __get__(self, record: Any, _: type) -> Any:
        if record is None:
            return self
        if self._key not in vars(record):
            with apart() as needs:
                vars(record)[self._key] = self._compute(record), needs
        found, needs = vars(record)[self._key]
        for name, condition in needs.conditions.items():
            need_always(name, condition)
        return found


def _computing_apart(cls: type[_Record]) -> type[_Record]:
    for name in dir(cls):
        if isinstance(member := getattr(cls, name), cached_property):
            setattr(cls, name, _ComputedApart(name, member.func))
    return cls


@_computing_apart
class _Parameters(Constants):
    """`kernel.definitions` says what these symbols mean."""

    capacity, cost_ratio = fixed(REAL, "n"), fixed(REAL, "C")
    last_level, top_level, levels = LAST_LEVEL, LAST_LEVEL + 1, LEVELS
    printed_last_level = fixed(INT, "printed L")
    values = Function(value, INT)

    def __init__(self) -> None:
        """There is one α and one ε, since the levels depend on them."""
        super().__init__(fixed(REAL, "α"), fixed(REAL, "ε"))

    @cached_property
    def betas(self) -> Function:
        return Function(lambda i: self.beta(power(i)), INT)

    def value_sum(self, levels: Bag) -> Any:
        return sum_over(levels.members, lambda x: value(levels.entry(x)))

    def limits(self, price: Any) -> Limits:
        if getattr(price, "op", None) is not cost:
            raise TypeError("only the cost of a vertex has limits")
        weight_cap: Any = Function(lambda forgotten: self.weight_cap(price, forgotten), REAL)
        order: Any = Rank(price)
        threshold, cap = self.tight_threshold(price), self.value_cap(price)
        return Limits(
            base(*price.arguments), threshold, cap, weight_cap, -self.error_budget(price, Fraction(0)), order
        )


PARAMETERS: Any = _Parameters()
COSTS = VERTICES.table(cost)


@frozen(eq=False)
class Copies(Opaque, Symbolic):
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
        holding = self._read(formula, holds)
        return Copies(self.state, lambda copy: self.wanted(copy) and holding(copy))

    def each(self, entry: Callable[[Any], Any]) -> Any:
        return Bag(self, self._read(value_of, entry))

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        return VERTICES.sum_over(lambda v: self.levels_of(v).sum_over(lambda i: term((v, i))))

    def _read(self, read: Callable[..., Any], function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """Run the function now, as Python would. Later its variables might have other values."""
        pair = variable(VERTEX), variable(INT)
        with assuming(formula(lambda: pair in self)):
            found = read(function, pair)
        return lambda copy: substitute(found, pair, copy)


@_computing_apart
class _State(State):
    def __init__(self, *fields: Any, **named: Any) -> None:
        super().__init__(*fields, **named)
        for name in fields_dict(State).keys() - _READ_OF_STATE:
            if getattr(self, name) is not UNREAD:
                raise TypeError(f"no step may set {name}")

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


RESTATED_OF_STATE = ("chosen", "outdated_copies", "viewers")


def _state(parameters: Any, vertices: Any, claimed: Any) -> State:
    unread = dict.fromkeys(fields_dict(State), UNREAD)
    return _State(**unread | {"parameters": parameters, "vertices": vertices, "claimed": claimed})


def symbolic(state: State) -> State:
    """The same state, ready to be asked for its derived quantities."""
    if not isinstance(state, State):
        raise TypeError("a step must give a state")
    return _state(state.parameters, state.vertices, state.claimed)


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
        return Vertex(cost=cost(v), limits=PARAMETERS.limits(cost(v)), label=UNREAD, **fields)

    return _state(PARAMETERS, VERTICES.table(vertex), any_set(f"{name}.claimed"))
