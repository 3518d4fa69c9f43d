"""Puts values in the place of unknown functions, so that what is said of any state is said of a given one.

Python that is run twice can tell the two runs apart. So a law or an invariant is run once, on unknowns, and
each use of it is a substitution in the formula that came out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import attrs

from arbordom_checkers.proofs.symbols._sorts import checked
from arbordom_checkers.proofs.symbols.collections import UNREAD, Function, Set, Table, lifted, result_of
from arbordom_checkers.proofs.symbols.defined import body_at, minimised, named, summed
from arbordom_checkers.proofs.symbols.paths import apart, formula
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    TRUE,
    Symbol,
    Term,
    all_of,
    for_all,
    implies,
    opened,
    rebuilt,
    substitute,
    term,
    variable,
)
from arbordom_spec.constants import Constants

Unknown = Symbol | int
"""A function with no definition, or the key of a fixed leaf."""

_unknowns: dict[int, frozenset[Unknown]] = {}


def unknowns_of(*terms: Term) -> frozenset[Unknown]:
    """Those on which these terms depend, through all definitions."""
    for t in terms:
        if t.key not in _unknowns:
            own: set[Unknown] = {t.key} if t.op == "fixed" else set()
            if isinstance(t.op, Symbol):
                own = set(unknowns_of(*t.op.body)) if t.op.body else {t.op}
            _unknowns[t.key] = unknowns_of(*t.arguments) | own
    return frozenset[Unknown]().union(*[_unknowns[t.key] for t in terms])


class Substitution:
    """A value for each of some unknowns. All are put in at once."""

    def __init__(self) -> None:
        self._values: dict[Unknown, Callable[..., Term]] = {}
        self._done: dict[int, Term] = {}
        self._bodies: dict[Symbol, tuple[list[Term], Term]] = {}

    @property
    def unknowns(self) -> frozenset[Unknown]:
        return frozenset(self._values)

    def bind(self, unknown: Term | Symbol, value: Any) -> None:
        """Give a fixed leaf a term, or a symbol a Python function, which is called once, at variables."""
        if isinstance(unknown, Term):
            constant = checked(value, unknown.sort)
            self._values[unknown.key] = lambda: constant
        else:
            self._values[unknown] = _called_once(value, unknown.sort)

    def of(self, t: Any) -> Term:
        """The term, with the values in it."""
        old = term(t)
        if old.key not in self._done:
            self._done[old.key] = old if unknowns_of(old).isdisjoint(self._values) else self._new(old)
        return self._done[old.key]

    def _new(self, t: Term) -> Term:
        if t.op == "fixed":
            return self._values[t.key]()
        if t.op == "forall":
            x = variable(t.arguments[0].sort)
            return for_all([x], self.of(opened(t, x)))
        if isinstance(t.op, Symbol) and t.op.body:
            return self._application(t, t.op)
        arguments = [*map(self.of, t.arguments)]
        if isinstance(t.op, Symbol) and t.op in self._values:
            return self._values[t.op](*arguments)
        return rebuilt(t, arguments)

    def _application(self, t: Term, symbol: Symbol) -> Term:
        """One symbol stays one symbol, at whatever arguments."""
        arguments = [*map(self.of, t.arguments)]
        if unknowns_of(*symbol.body).isdisjoint(self._values):
            return rebuilt(t, arguments)
        if symbol not in self._bodies:
            parameters = [variable(x.sort) for x in symbol.parameters]
            self._bodies[symbol] = parameters, self._defined_anew(symbol, parameters)
        parameters, body = self._bodies[symbol]
        return substitute(body, parameters, arguments)

    def _defined_anew(self, symbol: Symbol, parameters: Sequence[Term]) -> Term:
        if symbol.name == "name":
            return term(named(self.of(substitute(symbol.body[0], symbol.parameters, parameters))))
        x = variable(symbol.body[0].sort)
        body = body_at(symbol(*parameters), x)
        return term(self._sum(x, *body) if symbol.name == "sum" else minimised(x, *map(self.of, body)))

    def _sum(self, x: Term, summand: Term) -> Any:
        return summed(x, self.of(summand))


def _called_once(function: Callable[..., Any], sort: str) -> Callable[..., Term]:
    variables: list[Term] = []
    body: list[Term] = []

    def at(*arguments: Term) -> Term:
        if not body:
            variables.extend(variable(x.sort) for x in arguments)
            with apart():
                read = formula if sort == BOOL else result_of
                body.append(checked(read(lambda: function(*variables)), sort))
        if [x.sort for x in arguments] != [x.sort for x in variables]:
            raise TypeError("an unknown function must always take arguments of the same sorts")
        return substitute(body[0], variables, arguments)

    return at


@attrs.frozen(eq=False)
class _Part:
    """One number, vertex or truth value within two values of one shape, for any `keys` that are `present`."""

    place: str
    keys: tuple[Term, ...]
    present: Term
    general: Any
    actual: Any


def _parts(part: _Part) -> Iterator[_Part]:
    general, actual = part.general, part.actual
    if general is UNREAD or (general is actual and isinstance(general, Constants)):
        return
    if isinstance(general, Symbol) and not general.body and callable(actual):
        yield part
    elif isinstance(general, Term):
        yield attrs.evolve(part, actual=term(actual))
    elif isinstance(general, Set | Function):
        yield from _parts_of_collection(attrs.evolve(part, actual=lifted(actual)))
    elif attrs.has(type(general)) and _class_in_spec(general) is _class_in_spec(actual):
        for name in attrs.fields_dict(type(general)):
            fields = {"general": getattr(general, name), "actual": getattr(actual, name)}
            yield from _parts(attrs.evolve(part, place=f"{part.place}.{name}", **fields))
    elif general is not actual:
        raise TypeError(f"{part.place} is not of the kind that the proof expects")


def _parts_of_collection(part: _Part) -> Iterator[_Part]:
    general, actual, present = part.general, part.actual, part.present
    if type(general) is not type(actual) or general.sort != actual.sort:
        raise TypeError(f"{part.place} is not of the kind that the proof expects")
    x = variable(general.sort)
    keys = (*part.keys, x)
    if isinstance(general, Set):
        yield _Part(f"the members of {part.place}", keys, present, general._selects(x), actual._selects(x))
        present = all_of(present, actual.has(x))
    if isinstance(general, Table | Function):
        yield from _parts(_Part(f"{part.place}[·]", keys, present, general._at(x), actual._at(x)))


def _class_in_spec(record: object) -> type:
    classes = type(record).__mro__
    return next((each for each in classes if each.__module__.startswith("arbordom_spec")), classes[0])


def unknowns_in(value: Any) -> frozenset[Unknown]:
    """Those on which a state, a set or any other value depends."""
    if isinstance(value, tuple):
        return frozenset[Unknown]().union(*map(unknowns_in, value))
    whole = lifted(value) if isinstance(value, set | frozenset | dict) else value
    found = [part.general for part in _parts(_Part("", (), TRUE, whole, whole))]
    return unknowns_of(*[each for each in found if isinstance(each, Term)]).union(
        each for each in found if isinstance(each, Symbol)
    )


class Match(Substitution):
    """What makes some general values, such as any state, into actual ones.

    Not every part of a general value need be free: any state has the same costs, say. `conditions` says of
    each such part that the actual value has it too.
    """

    def __init__(self, pairs: Iterable[tuple[str, Any, Any]], setting: frozenset[Unknown]) -> None:
        super().__init__()
        parts = [part for place, *two in pairs for part in _parts(_Part(place, (), TRUE, *two))]
        others = [part for part in parts if not self._binds(part, setting)]
        self.conditions: dict[str, Term] = {}
        for part in others:
            if isinstance(part.general, Symbol):
                if part.general is not part.actual or part.general not in setting:
                    raise TypeError(f"{part.place} is a function that may have no other value")
                continue
            same = for_all(part.keys, implies(part.present, self.of(part.general) == part.actual))
            if same is not TRUE:
                self.conditions[f"No change to {part.place}"] = same

    def _binds(self, part: _Part, setting: frozenset[Unknown]) -> bool:
        general = part.general
        if isinstance(general, Symbol) or (general.op == "fixed" and not part.keys):
            unknown, value = general, part.actual
        elif isinstance(general.op, Symbol) and not general.op.body and _are(general.arguments, part.keys):
            unknown, value = general.op, lambda *xs: substitute(part.actual, general.arguments, xs)
        else:
            return False
        if (unknown.key if isinstance(unknown, Term) else unknown) in setting | self.unknowns:
            return False
        self.bind(unknown, value)
        return True


def _are(arguments: tuple[Term, ...], keys: tuple[Term, ...]) -> bool:
    return sorted(x.key for x in arguments) == sorted(x.key for x in keys)
