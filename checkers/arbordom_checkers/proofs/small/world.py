"""Spells a formula out for a few vertices and given parameters, so that no quantifier or sum is left."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from arbordom_checkers.proofs.kernel.solver import Script, ask
from arbordom_checkers.proofs.symbols import states
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    FALSE,
    INT,
    REAL,
    TRUE,
    VERTEX,
    Symbol,
    Term,
    all_of,
    choice,
    fixed,
    for_all,
    implies,
    rebuilt,
    term,
    variables_of,
)
from arbordom_spec.parameters import Parameters

_Scope = dict[int, Term]  # by the key of a term
_DEFAULTS = {BOOL: False, INT: 0, VERTEX: 0, REAL: Fraction(0)}


class World:
    """The vertices 0 to size−1. `known` gives values to unknowns, by names such as ``now.dom(0)``.

    In a `complete` world every other unknown is 0, so each term comes out as its exact value. In a `flat` one
    so is every unknown function to the levels, which leaves z3 far less to search.
    """

    def __init__(
        self,
        parameters: Parameters,
        size: int,
        known: Mapping[str, Any],
        *,
        complete: bool = False,
        flat: bool = False,
    ) -> None:
        p = self.parameters = parameters
        self.size, self._complete, self._flat = size, complete, flat
        self._known: dict[str, Any] = {
            "α": p.alpha,
            "ε": p.epsilon,
            "n": Fraction(p.capacity),
            "C": p.cost_ratio,
        }
        self._known |= {"L": p.last_level, "printed L": p.printed_last_level, **known}
        # A variable of the other two sorts stands in a fact, of which a few cases are tried.
        self._ranges: dict[str, Sequence[Any]] = {VERTEX: range(size), INT: p.levels, REAL: (Fraction(1, 2),)}
        self._applied: dict[tuple[Any, ...], Term] = {}
        self._spelt: _Scope = {}
        self._unknowns: dict[str, Term] = {}
        self._bounds: list[Term] = []

    def spell(self, t: Term) -> Term:
        """A free variable stands for every value."""
        if t.key not in self._spelt:
            self._spelt[t.key] = self._spell(for_all(variables_of(t), t), {}, {})
        return self._spelt[t.key]

    def value(self, t: Any) -> Any:
        """The value of a term in a complete world."""
        return self.spell(term(t)).label

    def satisfying(self, formulas: Iterable[Term], resource_limit: int) -> World | None:
        """A complete world in which all the formulas are true, if z3 finds one."""
        spelt = [*map(self.spell, formulas)]
        script = Script([*spelt, *self._bounds], finite=True)
        answer = ask(script, resource_limit, seed=0)
        if answer.verdict != "sat":
            return None
        found = {
            name: answer.model.get(script.text(leaf), _DEFAULTS[leaf.sort])
            for name, leaf in self._unknowns.items()
        }
        costs = {f"c({v})": Fraction(1) for v in range(self.size)}
        return World(self.parameters, self.size, costs | self._known | found, complete=True)

    def _spell(self, t: Term, scope: _Scope, done: _Scope) -> Term:
        if not t.arguments and not isinstance(t.op, Symbol):
            return self._unknown(t.label, t.sort) if t.op == "fixed" else scope.get(t.key, t)
        if t.op == "forall":
            bound, body = t.arguments
            return all_of(
                *[self._spell(body, scope | {bound.key: term(x)}, {}) for x in self._ranges[bound.sort]]
            )
        if t.key not in done:
            first = [self._spell(x, scope, done) for x in t.arguments[:1]]
            if first and first[0] is {"and": FALSE, "or": TRUE}.get(str(t.op)):
                return first[0]
            arguments = first + [self._spell(x, scope, done) for x in t.arguments[1:]]
            if isinstance(t.op, Symbol):
                done[t.key] = self._apply(t.op, *arguments)
            else:
                done[t.key] = _product(*arguments) if t.op == "*" else rebuilt(t, arguments)
        return done[t.key]

    def _apply(self, symbol: Symbol, *arguments: Term) -> Term:
        if (key := (symbol, *[x.key for x in arguments])) not in self._applied:
            self._applied[key] = (
                self._defined(symbol, arguments) if symbol.body else self._basic(symbol, arguments)
            )
        return self._applied[key]

    def _defined(self, symbol: Symbol, arguments: Sequence[Term]) -> Term:
        scope = {x.key: value for x, value in zip(symbol.parameters, arguments, strict=True)}
        if symbol.name == "name":
            return self._spell(symbol.body[0], scope, {})
        index, *body = symbol.body
        rows = {
            x: [self._spell(each, scope | {index.key: term(x)}, {}) for each in body]
            for x in self._ranges[index.sort]
        }
        if symbol.name == "sum":
            return term(sum((summand for (summand,) in rows.values()), Fraction(0)))

        def is_least(x: int) -> Term:
            return all_of(rows[x][0], *[implies(member, rows[x][1] <= key) for member, key in rows.values()])

        return _first_case(rows, is_least, lambda x: x)

    def _basic(self, symbol: Symbol, arguments: Sequence[Term]) -> Term:
        p, of_levels = self.parameters, symbol in (states.power, states.value)
        if open_positions := [position for position, x in enumerate(arguments) if x.op != "constant"]:
            at, cases = open_positions[0], self._ranges[INT if of_levels else VERTEX]
            return _first_case(
                cases,
                arguments[at].__eq__,
                lambda x: self._apply(symbol, *arguments[:at], term(x), *arguments[at + 1 :]),
            )
        labels = [x.label for x in arguments]
        if of_levels:
            return term(p.growth ** labels[0] if symbol is states.power else p.values[labels[0]])
        if symbol is states.base:
            cost, levels = (
                self._apply(states.cost, *arguments),
                range(p.limits(1 / p.cost_ratio).base_level + 1),
            )
            return _first_case(levels, lambda i: cost * p.growth ** (i + 1) > 1, lambda i: i)
        if self._flat and symbol.sort == INT:
            return term(0)
        found = self._unknown(f"{symbol.name}({', '.join(map(str, labels))})", symbol.sort)
        if symbol is states.cost:
            self._bounds += [found * p.cost_ratio >= 1, found <= 1]
        return found

    def _unknown(self, name: str, sort: str) -> Term:
        if name in self._known or self._complete:
            return term(self._known.get(name, _DEFAULTS[sort]))
        if name not in self._unknowns:
            leaf = self._unknowns[name] = fixed(INT if sort == VERTEX else sort, name)
            self._bounds += [leaf >= 0, leaf < self.size] if sort == VERTEX else []
        return self._unknowns[name]


def _first_case(cases: Iterable[int], applies: Callable[[int], Any], result: Callable[[int], Any]) -> Term:
    """The result of the first case that applies, or else of the last."""
    *earlier, last = cases
    return reduce(lambda rest, x: choice(applies(x), result(x), rest), reversed(earlier), term(result(last)))


def _product(a: Term, b: Term) -> Term:
    """A count is a sum of cases, each a constant. Multiplying case by case keeps the arithmetic linear."""
    if b.op != "constant" and a.op == "+":
        return term(_product(a.arguments[0], b) + _product(a.arguments[1], b))
    if b.op != "constant" and a.op == "ite":
        return choice(a.arguments[0], _product(a.arguments[1], b), _product(a.arguments[2], b))
    return term(a * b)
