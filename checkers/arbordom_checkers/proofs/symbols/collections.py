"""Finite sets and tables whose members are unknown: the other half of `arbordom_spec.logic`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import attrs

from arbordom_checkers.proofs.symbols.defined import exists, minimised, named, summed
from arbordom_checkers.proofs.symbols.paths import explore, formula, loop_variable
from arbordom_checkers.proofs.symbols.terms import (
    INT,
    VERTEX,
    Term,
    all_of,
    any_of,
    choice,
    for_all,
    implies,
    substitute,
    term,
    variable,
)
from arbordom_spec.logic import Symbolic


class Set(Symbolic):
    """Some of the vertices, or some of the levels 0..L+1. Either way it is finite."""

    def __init__(self, member: Callable[[Any], Any], sort: str = VERTEX) -> None:
        self.sort, self._x = sort, variable(sort)
        self._member = named(member(self._x))

    def has(self, x: Any) -> Term:
        return all_of(exists(term(x)) if self.sort == INT else True, self._selects(x))

    def _selects(self, x: Any) -> Term:
        return substitute(self._member, [self._x], [x])

    def every(self, holds: Callable[[Any], Any]) -> Any:
        x = variable(self.sort)
        return for_all([x], implies(self.has(x), formula(holds, x)))

    def those(self, holds: Callable[[Any], Any]) -> Any:
        return Set(lambda x: all_of(self._selects(x), formula(holds, x)), self.sort)

    def table(self, entry: Callable[[Any], Any]) -> Any:
        return Table(self._selects, entry, self.sort)

    def each(self, entry: Callable[[Any], Any]) -> Any:
        return Bag(self, entry)

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        x = variable(self.sort)
        return summed(x, choice(self._selects(x), value_of(term, x), 0))

    def least(self, key: Callable[[Any], Any]) -> Any:
        x = variable(self.sort)
        return minimised(x, self._selects(x), value_of(key, x))

    def isdisjoint(self, other: Set) -> Any:
        return self.every(lambda x: x not in other)

    def __eq__(self, other: object) -> bool:
        raise TypeError("compare symbolic sets member by member")

    def __hash__(self) -> int:
        return id(self)

    def __contains__(self, x: Any) -> bool:
        return bool(self.has(x))

    def __bool__(self) -> bool:
        return not self.every(lambda _: False)

    def __iter__(self) -> Iterator[Any]:
        if (x := loop_variable(self.sort)) in self:
            yield x

    def __or__(self, other: Any) -> Any:
        return Set(lambda x: any_of(self._selects(x), lifted(other).has(x)), self.sort)

    def __and__(self, other: Any) -> Any:
        return self.those(lambda x: x in other)

    def __sub__(self, other: Any) -> Any:
        return self.those(lambda x: x not in other)

    def __ror__(self, other: Any) -> Any:
        return lifted(other) | self

    def __xor__(self, other: Any) -> Any:
        return (self - other) | (other - self)


class Table(Set):
    """A dictionary. Outside its keys it gives the same formula, where Python would raise."""

    def __init__(self, key: Callable[[Any], Any], entry: Callable[[Any], Any], sort: str = VERTEX) -> None:
        super().__init__(key, sort)
        self._entry = zipped(named, value_of(entry, self._x))
        self._read: dict[int, Any] = {}

    def __getitem__(self, x: Any) -> Any:
        if (key := term(x).key) not in self._read:
            self._read[key] = zipped(lambda entry: substitute(entry, [self._x], [x]), self._entry)
        return self._read[key]

    def keys(self) -> Set:
        return Set(self._selects, self.sort)

    def values(self) -> Bag:
        return Bag(self, self.__getitem__)

    def items(self) -> Iterator[tuple[Any, Any]]:
        return ((x, self[x]) for x in self)

    def __or__(self, other: Any) -> Any:
        new = lifted(other)
        return Table((self.keys() | new).has, lambda x: new[x] if x in new else self[x])


@attrs.frozen
class Bag:
    """An entry for each member of a set, to be added up."""

    members: Any
    entry: Callable[[Any], Any]


def value_of(function: Callable[[Any], Any], x: Any) -> Any:
    """What a Python function gives at x, down all its branches."""

    def merge(condition: Term, yes: Any, no: Any) -> Any:
        return zipped(lambda a, b: choice(condition, a, b), yes, no)

    return explore(lambda: lifted(function(x)), merge)


def lifted(value: Any) -> Any:
    """A Python set, dictionary or number, such as ``{v}``, as a symbolic one."""
    if isinstance(value, dict):
        first = next(iter(value.values()))
        return Table(lifted(set(value)).has, lambda x: value.get(x, first))
    if isinstance(value, set | frozenset):
        return Set(lambda x: any_of(*[x == member for member in value]))
    return value if value is None or isinstance(value, Set) or attrs.has(type(value)) else term(value)


def zipped(combine: Callable[..., Term], *values: Any) -> Any:
    """Combine values of one shape, term by term."""
    first, *_ = values = tuple(map(lifted, values))
    if isinstance(first, Term):
        return combine(*values)
    if isinstance(first, Set):

        def member(x: Term) -> Term:
            return combine(*[each._selects(x) for each in values])

        if isinstance(first, Table):
            return Table(member, lambda x: zipped(combine, *[each[x] for each in values]), first.sort)
        return Set(member, first.sort)
    if first is None:
        return None
    names = [field.name for field in attrs.fields(type(first))]
    return type(first)(*[zipped(combine, *[getattr(each, name) for each in values]) for name in names])


VERTICES: Any = Set(lambda _: True)
LEVELS: Any = Set(lambda _: True, INT)
