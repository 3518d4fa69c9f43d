"""Induction on a level, and on a finite set."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, wraps
from typing import Any

from arbordom_checkers.proofs.kernel.facts import _SEAL, Fact, Hypotheses, genuine
from arbordom_checkers.proofs.symbols._sorts import checked
from arbordom_checkers.proofs.symbols._substitution import Substitution, unknowns_of
from arbordom_checkers.proofs.symbols.collections import Set, value_of
from arbordom_checkers.proofs.symbols.defined import exists, summed
from arbordom_checkers.proofs.symbols.paths import apart, formula
from arbordom_checkers.proofs.symbols.states import unknown
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    INT,
    REAL,
    VERTEX,
    Symbol,
    Term,
    all_of,
    any_of,
    choice,
    fixed,
    implies,
    negation,
    substitute,
    term,
    variable,
)

_SMALLER = unknown("smaller", BOOL)
_SETS = {"vertices": VERTEX, "levels": INT}


def on_levels(under: Hypotheses, name: str, i: Term, claim: Term, *facts: Fact) -> Fact:
    """What holds at 0, and at i+1 whenever at i ≥ 0, holds at every i ≥ 0."""
    genuine(under, Hypotheses)
    if (checked(i).op, i.sort) != ("variable", INT):
        raise TypeError("induction on levels needs a variable for a level")
    claim = checked(claim, BOOL)
    first = under.show(f"{name}, at 0", substitute(claim, [i], [0]), *facts)
    step = implies(all_of(i >= 0, claim), substitute(claim, [i], [i + 1]))
    rest = under.show(f"{name}, from one level to the next", step, *facts)
    return Fact(_SEAL, implies(i >= 0, claim), first.rests_on + rest.rests_on, first.under)


class OneMore(Set):
    """Any set, `smaller`, with a member `added`. Its sums are those of `smaller`, with one more term."""

    def __init__(self, sort: str) -> None:
        self.smaller: Any = Set(_SMALLER, sort)
        self.added = fixed(sort, "added")
        super().__init__(lambda x: any_of(self.smaller.has(x), x == self.added), sort)

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        return self.smaller.sum_over(term) + value_of(term, self.added)


class _Instance(Substitution):
    """A law's arguments, in the place of the unknowns that it was stated on."""

    def __init__(self) -> None:
        super().__init__()
        self._sets: dict[Any, Callable[[Term], Term]] = {}

    def bind_set(self, symbol: Symbol, selects: Callable[[Any], Any], sort: str) -> None:
        """Only levels that exist are members, so the set is finite."""
        x = variable(sort)
        selected = checked(selects(x), BOOL)
        self._sets[symbol] = lambda y: substitute(selected, [x], [checked(y, sort)])
        self.bind(symbol, lambda y: all_of(exists(y), self._sets[symbol](y)))

    def _application(self, t: Term, symbol: Symbol) -> Term:
        """A number becomes part of the summand, as it would if the sum were written with it."""
        return self._defined_anew(symbol, t.arguments)

    def _sum(self, x: Term, summand: Term) -> Any:
        """A sum has no terms at levels that do not exist, so it need not ask."""
        for symbol, selects in self._sets.items():
            if (entry := _entry(summand, symbol(x))) is not None:
                return summed(x, choice(selects(x), self.of(entry), 0))
        return super()._sum(x, summand)


class _Step(_Instance):
    """The law of a set with a member `added`, over which each sum has one more term; or of the empty set."""

    def __init__(self, sort: str, added: Term | None) -> None:
        super().__init__()
        self._sort, self._added = sort, added

    def _sum(self, x: Term, summand: Term) -> Any:
        if x.sort != self._sort or (entry := _entry(summand, _SMALLER(x))) is None:
            return Substitution._sum(self, x, summand)
        if self._added is None:
            return 0
        entry = self.of(entry)
        return summed(x, choice(_SMALLER(x), entry, 0)) + substitute(entry, [x], [self._added])


def _entry(summand: Term, member: Term) -> Term | None:
    """The term of a sum that is over these members."""
    is_over = summand.op == "ite" and summand.arguments[0] is member and summand.arguments[2] is term(0)
    return summand.arguments[1] if is_over else None


def _unknown_argument(kind: str, position: int, sort: str) -> Any:
    name = f"argument {position}"
    if kind in ("member", "number"):
        return fixed(sort if kind == "member" else REAL, name)
    return unknown(name, {"function": REAL, "predicate": BOOL, "vertices": BOOL, "levels": BOOL}[kind])


def on_sets(
    *kinds: str, using: Callable[..., Iterable[Fact]] = lambda *_: ()
) -> Callable[[Callable[..., object]], Callable[..., Fact]]:
    """Prove a law of a finite set, and of arguments of these kinds, by induction. Each call is an instance.

    A kind is "function", "predicate", "member", "number", "vertices" or "levels". `using` is given the
    arguments of the step, and returns the facts that the solver needs.
    """

    def decorate(law: Callable[..., object]) -> Callable[..., Fact]:
        @cache
        def proved(sort: str) -> tuple[Term, tuple[Any, ...]]:
            unknowns = [_unknown_argument(kind, position, sort) for position, kind in enumerate(kinds)]
            others = [
                Set(each, _SETS[kind]) if kind in _SETS else each
                for kind, each in zip(kinds, unknowns, strict=True)
            ]
            with apart():
                statement = checked(formula(law, Set(_SMALLER, sort), *others))
                facts = [*using(OneMore(sort), *others)]
            name = f"{law.__name__} over {'levels' if sort == INT else 'vertices'}"
            first, rest = _by_induction(name, statement, sort, facts)
            return statement, first.rests_on + rest.rests_on

        @wraps(law)
        def instance(items: Set, *others: Any) -> Fact:
            sort = variable(items.sort).sort
            values = _Instance()
            values.bind_set(_SMALLER, items._selects, sort)
            for position, (kind, other) in enumerate(zip(kinds, others, strict=True)):
                if kind in _SETS:
                    if other.sort != _SETS[kind]:
                        raise TypeError(f"argument {position} of {law.__name__} must be a set of {kind}")
                    values.bind_set(_unknown_argument(kind, position, sort), other._selects, _SETS[kind])
                else:
                    values.bind(_unknown_argument(kind, position, sort), other)
            statement, rests_on = proved(sort)
            return Fact(_SEAL, values.of(statement), rests_on)

        return instance

    return decorate


def _by_induction(name: str, statement: Term, sort: str, facts: list[Fact]) -> tuple[Fact, Fact]:
    larger = OneMore(sort)
    if larger.added.key in unknowns_of(statement):
        raise TypeError(f"{name} may not speak of the member that the induction adds")
    same, empty, step = _Instance(), _Step(sort, None), _Step(sort, larger.added)
    same.bind_set(_SMALLER, _SMALLER, sort)
    empty.bind_set(_SMALLER, lambda _: False, sort)
    step.bind_set(_SMALLER, larger._selects, sort)
    is_new = all_of(exists(larger.added), negation(_SMALLER(larger.added)))
    under = Hypotheses("sums", {"smaller": same.of(statement), "new": is_new})
    return (
        Hypotheses("sums", {}).show(f"{name}, of no terms", empty.of(statement), *facts),
        under.show(f"{name}, with one more term", step.of(statement), under["smaller"], under["new"], *facts),
    )
