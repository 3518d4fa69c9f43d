"""Writes formulas in SMT-LIB, and asks a solver whether they can all be true."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import z3
from attrs import frozen

from arbordom_checkers.proofs.symbols.terms import INT, REAL, Symbol, Term

SOLVERS = ("z3", "cvc5")
_DEPTH = "smt.qi.eager_threshold"  # how far z3 follows witnesses of witnesses before it tries anything else
_UNQUOTABLE = re.compile(r"[|\\\x00-\x1f]")


class Script:
    """The declarations and assertions of one question.

    A product or quotient of two unknowns is written as an unknown function. That only hides facts from z3,
    which gets the few that it needs from the lemmas, and it keeps the arithmetic linear.
    """

    def __init__(self, formulas: Iterable[Term], *, finite: bool = False) -> None:
        self.lines = [] if finite else ["(declare-sort Vertex 0)"]
        self.lines += (
            [] if finite else [f"(declare-fun {name} (Real Real) Real)" for name in ("times", "over")]
        )
        self._names: dict[Any, str] = {}
        self._texts: dict[int, str] = {}
        self.finite = finite
        for formula in formulas:
            self.lines.append(f"(assert {self.text(formula)})")

    @property
    def logic(self) -> str:
        """Of a question that goes to either solver. Those with no quantifier are lemmas."""
        return "QF_NRA" if self.finite else "UFLIRA"

    def whole(self) -> str:
        """The question as a file of SMT-LIB."""
        return "\n".join([f"(set-logic {self.logic})", *self.lines, "(check-sat)\n"])

    def text(self, t: Term, sort: str | None = None) -> str:
        if t.key not in self._texts:
            text = self._write(t)
            if self.finite and t.arguments:  # with no quantifiers, every term can be shared
                self.lines.append(f"(define-fun t{len(self._texts)} () {t.sort} {text})")
                text = f"t{len(self._texts)}"
            self._texts[t.key] = text
        if (t.sort, sort) != (INT, REAL):
            return self._texts[t.key]
        return _constant(Fraction(t.label)) if t.op == "constant" else f"(to_real {self._texts[t.key]})"

    def _write(self, t: Term) -> str:
        if t.op == "constant":
            return _constant(t.label)
        if t.op == "bound":
            return f"b{t.label}{t.sort}"
        if t.op == "forall":
            return (
                f"(forall (({self.text(t.arguments[0])} {t.arguments[0].sort})) {self.text(t.arguments[1])})"
            )
        if isinstance(t.op, Symbol):
            sorts = [x.sort for x in t.op.parameters or t.arguments]
            texts = [self.text(x, sort) for x, sort in zip(t.arguments, sorts, strict=True)]
            return f"({self._symbol(t.op, sorts)} {' '.join(texts)})" if texts else self._symbol(t.op, sorts)
        if not t.arguments:
            return self._declared(t.key, str(t.label), [], t.sort)
        sort = REAL if any(x.sort == REAL for x in (t, *t.arguments)) else None
        unknown = [x.op != "constant" and not self.finite for x in t.arguments]
        op = "times" if t.op == "*" and all(unknown) else "over" if t.op == "/" and unknown[1] else t.op
        return f"({op} {' '.join(self.text(x, sort) for x in t.arguments)})"

    def _declared(self, key: Any, name: str, sorts: list[str], sort: str) -> str:
        if key not in self._names:
            self._names[key] = f"|{_UNQUOTABLE.sub('?', name)} {len(self._names)}|"
            self.lines.append(f"(declare-fun {self._names[key]} ({' '.join(sorts)}) {sort})")
        return self._names[key]

    def _symbol(self, symbol: Symbol, sorts: list[str]) -> str:
        if symbol not in self._names and symbol.name == "name":
            body = self.text(symbol.body[0])
            parameters = " ".join(f"({self.text(x)} {x.sort})" for x in symbol.parameters)
            self._names[symbol] = f"d{len(self._names)}"
            self.lines.append(f"(define-fun {self._names[symbol]} ({parameters}) {symbol.sort} {body})")
        key = symbol if symbol.body else (symbol, *sorts)  # SMT-LIB gives a function one list of sorts
        return self._declared(key, symbol.name, sorts, symbol.sort)


def _constant(value: bool | int | Fraction) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    size = (
        f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
        if isinstance(value, Fraction)
        else str(abs(value))
    )
    return f"(- {size})" if value < 0 else size


@frozen
class Answer:
    """What a solver said, the work that it took in its own measure, and the values that it found, by name."""

    verdict: str  # "sat", "unsat" or "unknown"
    work: int
    model: dict[str, Any]


def ask(script: Script, resource_limit: int, seed: int, solver: str = "z3") -> Answer:
    """Each question has a solver of its own and no clock, so a slow machine gets the same answer."""
    if solver not in SOLVERS:
        raise ValueError(f"there is no solver {solver!r}")
    if solver == "cvc5":
        from arbordom_checkers.proofs.kernel._cvc5 import refutes

        is_refuted, work = refutes("\n".join(script.lines), script.logic, resource_limit, seed)
        return Answer("unsat" if is_refuted else "unknown", work, {})
    return _ask("\n".join(script.lines), script.finite, resource_limit, seed)


@lru_cache(maxsize=1 << 12)
def _ask(text: str, finite: bool, resource_limit: int, seed: int) -> Answer:
    context, usual = z3.Context(), z3.get_param(_DEPTH)
    z3.set_param(_DEPTH, 3.0)
    try:
        solver = z3.SimpleSolver(ctx=context)
        # Left to itself, z3 would take Ctrl-C and answer unknown.
        solver.set(rlimit=resource_limit, random_seed=seed, ctrl_c=False, auto_config=False, mbqi=False)
        solver.from_string(text)
        verdict = str(solver.check())
    finally:
        z3.set_param(_DEPTH, usual)
    model = solver.model() if finite and verdict == "sat" else ()
    values = {f"|{each.name()}|": _number(model[each]) for each in model if " " in each.name()}
    return Answer(verdict, solver.statistics().get_key_value("rlimit count"), values)


def _number(value: Any) -> bool | int | Fraction:
    if z3.is_bool(value):
        return bool(z3.is_true(value))
    return int(value.as_long()) if z3.is_int_value(value) else Fraction(value.as_fraction())
