"""Reads the z3 expressions that lemmas are written in."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import Any

import z3

from arbordom_checkers.proofs.symbols import terms
from arbordom_checkers.proofs.symbols.terms import Term, all_of, implies, term


def _power(base: Term, exponent: Term) -> Term:
    if exponent.op != "constant" or exponent.sort != terms.INT or exponent.label < 1:
        raise TypeError("an exponent in a lemma must be a positive whole number")
    return term(reduce(mul, [base] * exponent.label))


_OPERATORS: dict[int, Any] = {
    z3.Z3_OP_AND: all_of,
    z3.Z3_OP_OR: terms.any_of,
    z3.Z3_OP_ITE: terms.choice,
    z3.Z3_OP_UMINUS: Term.__neg__,
    z3.Z3_OP_DISTINCT: Term.__ne__,
    z3.Z3_OP_NOT: terms.negation,
    z3.Z3_OP_IMPLIES: implies,
    z3.Z3_OP_EQ: Term.__eq__,
    z3.Z3_OP_LE: Term.__le__,
    z3.Z3_OP_LT: Term.__lt__,
    z3.Z3_OP_GE: Term.__ge__,
    z3.Z3_OP_GT: Term.__gt__,
    z3.Z3_OP_ADD: Term.__add__,
    z3.Z3_OP_SUB: Term.__sub__,
    z3.Z3_OP_MUL: Term.__mul__,
    z3.Z3_OP_DIV: Term.__truediv__,
    z3.Z3_OP_POWER: _power,
}


def as_term(expression: Any, named: Callable[[str], Any]) -> Term:
    """The same formula or number, with ``named(name)`` for each variable."""
    if z3.is_rational_value(expression):
        number = expression.as_fraction()
        return term(int(number) if number.denominator == 1 else number)
    if z3.is_const(expression) and z3.is_real(expression):
        return term(named(expression.decl().name()))
    return term(_OPERATORS[expression.decl().kind()](*[as_term(x, named) for x in expression.children()]))
