"""Symbols that stand for something: a long term, a finite sum, or a least member."""

from __future__ import annotations

from typing import Any

from arbordom_checkers.proofs.symbols.terms import (
    INT,
    LEAVES,
    REAL,
    TRUE,
    VERTEX,
    Symbol,
    Term,
    all_of,
    fixed,
    implies,
    make,
    substitute,
    term,
    variable,
    variables_of,
)

LAST_LEVEL = fixed(INT, "L")
_SYMBOLS: dict[tuple[Any, ...], Symbol] = {}


def _symbol(kind: str, sort: str, parameters: list[Term], *body: Term) -> Symbol:
    key = (kind, *[each.key for each in (*parameters, *body)])
    return _SYMBOLS.setdefault(key, Symbol(kind, sort, tuple(parameters), body))


def is_defined(symbol: Symbol) -> bool:
    """Whether it was made here, so that its body has no variable but its own."""
    return _SYMBOLS.get((symbol.name, *[each.key for each in (*symbol.parameters, *symbol.body)])) is symbol


def named(value: Any) -> Any:
    """An abbreviation, which keeps the terms of a long run of steps short."""
    body = term(value)
    if not body.arguments or (isinstance(body.op, Symbol) and not any(x.arguments for x in body.arguments)):
        return body
    free = variables_of(body)
    parameters = [variable(x.sort, f"p{position}") for position, x in enumerate(free)]
    return _symbol("name", body.sort, parameters, substitute(body, free, parameters))(*free)


def _over(kind: str, sort: str, x: Term, *body: Term) -> Any:
    """Every other leaf becomes an argument, so that ŵ(u) and ŵ(v) are one function at two vertices."""
    if type(x) is not Term or x.op != "variable" or x.sort not in (VERTEX, INT):
        raise TypeError(f"a {kind} ranges over a variable for vertices or for levels")
    index, parameters, arguments = variable(x.sort, "index"), [], []

    def visit(t: Term) -> Term:
        if t is x:
            return term(index)
        if t.op in LEAVES and t is not LAST_LEVEL:
            arguments.append(t)
            parameters.append(variable(t.sort, f"p{len(arguments)}"))
            return term(parameters[-1])
        return make(t.op, t.sort, *map(visit, t.arguments)) if t.arguments else t

    template = [visit(term(each)) for each in body]
    return _symbol(kind, sort, parameters, index, *template)(*arguments)


def exists(x: Term) -> Term:
    """Sums and least members range over the vertices, or over the levels 0..L+1. Either are finitely many."""
    return all_of(x >= 0, x <= LAST_LEVEL + 1) if x.sort == INT else TRUE


def summed(x: Term, summand: Term) -> Any:
    """Σ_x, over all vertices or all levels. z3 knows nothing of it but the laws that it is given."""
    return _over("sum", REAL, x, summand)


def minimised(x: Term, member: Term, key: Term) -> Any:
    """An x of least key among the members, if there are any."""
    return _over("least", x.sort, x, all_of(exists(x), member), key)


def body_at(application: Term, x: Any) -> list[Term]:
    """The summand of a sum at x; or, for a least member, whether x is a member, and its key."""
    symbol = application.op
    if not isinstance(symbol, Symbol) or symbol.name not in ("sum", "least"):
        raise TypeError(f"{application} is neither a sum nor a least member")
    index, *body = symbol.body
    return [substitute(each, [index, *symbol.parameters], [x, *application.arguments]) for each in body]


def is_least(chosen: Term, x: Term) -> Term:
    """The definition of a least member: if x is a member, then so is the chosen one, with no greater key."""
    (member, key), (chosen_member, chosen_key) = body_at(chosen, x), body_at(chosen, chosen)
    return implies(member, all_of(chosen_member, chosen_key <= key))


def symbols_of(*formulas: Term) -> list[Symbol]:
    """The symbols that these formulas use, through names and least members too."""
    found: dict[Symbol, None] = {}
    seen, waiting = set(), list(formulas)
    while waiting:
        if (t := waiting.pop()).key not in seen:
            seen.add(t.key)
            waiting += t.arguments
            if isinstance(t.op, Symbol):
                found[t.op] = None
                waiting += t.op.body if t.op.name != "sum" else ()
    return list(found)
