"""Induction on a level, and on a finite set."""

from __future__ import annotations

import builtins
import dis
from collections.abc import Callable, Iterable, Iterator
from functools import cache, wraps
from types import CodeType
from typing import Any

from arbordom_checkers.proofs.kernel.facts import _SEAL, Fact, Hypotheses
from arbordom_checkers.proofs.symbols.collections import Set, value_of
from arbordom_checkers.proofs.symbols.defined import exists
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import unknown
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    INT,
    REAL,
    VERTEX,
    Term,
    all_of,
    any_of,
    fixed,
    implies,
    negation,
    substitute,
)
from arbordom_spec.logic import every, some, sum_over


def on_levels(under: Hypotheses, name: str, i: Term, claim: Term, *facts: Fact) -> Fact:
    """What holds at 0, and at i+1 whenever at i ≥ 0, holds at every i ≥ 0."""
    assert (i.op, i.sort) == ("variable", INT)
    first = under.show(f"{name}, at 0", substitute(claim, [i], [0]), *facts)
    step = implies(all_of(i >= 0, claim), substitute(claim, [i], [i + 1]))
    rest = under.show(f"{name}, from one level to the next", step, *facts)
    return Fact(_SEAL, implies(i >= 0, claim), first.rests_on + rest.rests_on, first.under)


class _Empty(Set):
    """The sum of no terms is 0."""

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        return 0


class OneMore(Set):
    """Any set, `smaller`, with a member `added`. Its sums are those of `smaller`, with one more term."""

    def __init__(self, sort: str) -> None:
        self.smaller: Any = Set(unknown("smaller", BOOL), sort)
        self.added = fixed(sort, "added")
        super().__init__(lambda x: any_of(self.smaller.has(x), x == self.added), sort)

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        return self.smaller.sum_over(term) + value_of(term, self.added)


def _anything(kind: str, position: int, sort: str) -> Any:
    """An argument of a law, of which nothing is known."""
    name = f"argument {position}"
    if kind == "vertices":
        return Set(unknown(name, BOOL), VERTEX)
    return unknown(name, REAL) if kind == "function" else fixed({"member": sort, "number": REAL}[kind], name)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _require_uniform(law: Callable[..., object]) -> None:
    """A law that could name the induction's symbols, or tell its sets apart, would not be one statement."""
    known = vars(builtins) | law.__globals__
    reaches_out = any(
        known.get(step.argval) not in (bool, every, some, sum_over)
        if step.opname == "LOAD_GLOBAL"
        else step.opcode in dis.hasname or step.opname.startswith(("IS_OP", "FORMAT", "MATCH"))
        for step in _instructions(law.__code__)
    )
    if reaches_out or law.__closure__ or law.__defaults__ or law.__kwdefaults__:
        raise TypeError(f"{law.__name__} may speak only of its arguments, by every, some and sum_over")


def on_sets(
    *kinds: str, using: Callable[..., Iterable[Fact]] = lambda *_: ()
) -> Callable[[Callable[..., object]], Callable[..., Fact]]:
    """Prove a law of a finite set, and of arguments of these kinds, by induction. Each call is an instance.

    `using` is given the arguments of the step, and returns the facts that z3 needs.
    """

    def decorate(law: Callable[..., object]) -> Callable[..., Fact]:
        _require_uniform(law)

        @cache
        def proof(sort: str) -> list[Fact]:
            larger, empty = OneMore(sort), _Empty(lambda _: False, sort)
            others = [_anything(kind, position, sort) for position, kind in enumerate(kinds)]
            is_new = all_of(exists(larger.added), negation(larger.smaller.has(larger.added)))
            under = Hypotheses("sums", {"smaller": formula(law, larger.smaller, *others), "new": is_new})
            name, facts = (
                f"{law.__name__} over {'levels' if sort == INT else 'vertices'}",
                [*using(larger, *others)],
            )
            return [
                Hypotheses("sums", {}).show(f"{name}, of no terms", formula(law, empty, *others), *facts),
                under.show(
                    f"{name}, with one more term",
                    formula(law, larger, *others),
                    under["smaller"],
                    under["new"],
                    *facts,
                ),
            ]

        @wraps(law)
        def instance(items: Set, *others: Any) -> Fact:
            for kind, other in zip(kinds, others, strict=True):
                if kind in ("member", "vertices"):
                    assert other.sort == (items.sort if kind == "member" else VERTEX)
            first, rest = proof(items.sort)
            return Fact(_SEAL, formula(law, items, *others), first.rests_on + rest.rests_on)

        return instance

    return decorate
