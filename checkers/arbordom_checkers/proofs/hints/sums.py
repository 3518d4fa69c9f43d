"""The laws of finite sums, each proved by induction on the set, for any summands."""

from collections.abc import Callable, Iterator
from typing import Any

from arbordom_checkers.proofs.arithmetic.steps import products_are_linear
from arbordom_checkers.proofs.kernel.facts import Fact, instance
from arbordom_checkers.proofs.kernel.induction import OneMore, on_sets
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.defined import body_at
from arbordom_checkers.proofs.symbols.terms import choice
from arbordom_spec.logic import every, some, sum_over

Summand = Callable[[Any], Any]


def terms(total: Any) -> Summand:
    """The summand of a sum, which is 0 outside the set that it is over."""
    return lambda x: body_at(total, x)[0]


def product(a: Any, factor: Any, b: Any = None, total: Any = None) -> Fact:
    """The laws of a·factor, beside b·factor and (a+b)·factor."""
    b = a if b is None else b
    return instance(products_are_linear, a=a, b=b, total=a + b if total is None else total, factor=factor)


@on_sets("function")
def vanishing(items: Any, f: Summand) -> bool:
    return not every(items, lambda x: f(x) == 0) or sum_over(items, f) == 0


@on_sets("function", "function")
def monotone(items: Any, f: Summand, g: Summand) -> bool:
    return not every(items, lambda x: f(x) <= g(x)) or sum_over(items, f) <= sum_over(items, g)


@on_sets("function")
def non_negative(items: Any, f: Summand) -> bool:
    return not every(items, lambda x: f(x) >= 0) or sum_over(items, f) >= 0


@on_sets("function", "member", using=lambda items, f, _: [non_negative(items.smaller, f)])
def at_least_one_term(items: Any, f: Summand, p: Any) -> bool:
    return p not in items or not every(items, lambda x: f(x) >= 0) or f(p) <= sum_over(items, f)


@on_sets("function", "member")
def only_one_term(items: Any, f: Summand, p: Any) -> bool:
    return not every(items, lambda x: x == p or f(x) == 0) or sum_over(items, f) == (
        f(p) if p in items else 0
    )


@on_sets("function", "function", "member")
def one_term_changes(items: Any, f: Summand, g: Summand, p: Any) -> bool:
    change = f(p) - g(p) if p in items else 0
    return (
        not every(items, lambda x: x == p or f(x) == g(x))
        or sum_over(items, f) == sum_over(items, g) + change
    )


@on_sets("function", "function")
def additive(items: Any, f: Summand, g: Summand) -> bool:
    return sum_over(items, lambda x: f(x) + g(x)) == sum_over(items, f) + sum_over(items, g)


@on_sets(
    "function", "number", using=lambda items, f, by: [product(sum_over(items.smaller, f), by, f(items.added))]
)
def scaled(items: Any, f: Summand, factor: Any) -> bool:
    return bool(sum_over(items, lambda x: f(x) * factor) == sum_over(items, f) * factor)


def _for_swapping(rows: OneMore, columns: Any, f: Any) -> Iterator[Fact]:
    yield vanishing(columns, lambda _: 0)
    yield additive(columns, lambda y: sum_over(rows.smaller, lambda x: f(x, y)), lambda y: f(rows.added, y))


@on_sets("vertices", "function", using=_for_swapping)
def swapped(rows: Any, columns: Any, f: Callable[[Any, Any], Any]) -> bool:
    by_rows = sum_over(rows, lambda x: sum_over(columns, lambda y: f(x, y)))
    return by_rows == sum_over(columns, lambda y: sum_over(rows, lambda x: f(x, y)))


@on_sets("function")
def least_exists(items: Any, key: Summand) -> bool:
    """This is what lets `least`, `lowest` and `highest` be defined."""
    return not items or some(items, lambda x: every(items, lambda y: key(x) <= key(y)))


def at_most(small: Any, large: Any, items: Any = VERTICES) -> Fact:
    """One sum is at most another, if it is term by term."""
    return monotone(items, terms(small), terms(large))


def equal(first: Any, second: Any, items: Any = VERTICES) -> list[Fact]:
    return [at_most(first, second, items), at_most(second, first, items)]


def at_most_both(total: Any, first: Any, second: Any) -> list[Fact]:
    """One sum is at most two others together, if it is term by term."""
    f, g = terms(first), terms(second)
    return [monotone(VERTICES, terms(total), lambda x: f(x) + g(x)), additive(VERTICES, f, g)]


def two_terms_change(new: Any, old: Any, p: Any, q: Any) -> list[Fact]:
    def between(x: Any) -> Any:
        return choice(x == p, terms(new)(x), terms(old)(x))

    return [
        one_term_changes(VERTICES, between, terms(old), p),
        one_term_changes(VERTICES, terms(new), between, q),
    ]
