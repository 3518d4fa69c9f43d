"""Ways to show something of sums by showing it of their terms."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from attrs import evolve, field, frozen

from arbordom_checkers.proofs.arithmetic._potential import products_keep_order
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.sums import Summand, product, terms
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, instance
from arbordom_checkers.proofs.kernel.induction import on_sets
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.defined import exists
from arbordom_checkers.proofs.symbols.terms import (
    INT,
    VERTEX,
    Term,
    all_of,
    choice,
    implies,
    substitute,
    term,
    variable,
    variables_of,
)
from arbordom_spec.logic import every, sum_over

Comparison = Callable[[Any, Any], Any]
u, v, h = variable(VERTEX, "u"), variable(VERTEX, "v"), variable(INT, "h")
VERTEX_BY_VERTEX, PAIR_BY_PAIR, COPY_BY_COPY = (u,), (u, v), (u, h)


def _for_differences(items: Any, _a: Summand, _b: Summand, f: Summand, g: Summand, by: Any) -> list[Fact]:
    so_far = sum_over(items.smaller, f) - sum_over(items.smaller, g)
    return [product(so_far, by, f(items.added) - g(items.added))]


@on_sets("function", "function", "function", "function", "number", using=_for_differences)
def differences_scale(items: Any, a: Summand, b: Summand, f: Summand, g: Summand, by: Any) -> bool:
    return (
        not every(items, lambda x: a(x) - b(x) == (f(x) - g(x)) * by)
        or sum_over(items, a) - sum_over(items, b) == (sum_over(items, f) - sum_over(items, g)) * by
    )


def multiplied(factor: Any, a: Any, b: Any, c: Any, d: Any = 0) -> Fact:
    """From a + b ≤ c + d to the same with each term multiplied."""
    return instance(products_keep_order, factor=factor, a=a, b=b, c=c, d=d)


def _range_of(x: Term) -> Any:
    return LEVELS if x.sort == INT else VERTICES


def only_at(spot: Any, amount: Any) -> tuple[Any, Fact]:
    """A sum with this one term, and the fact that it comes to that."""
    items = _range_of(spot)
    total = items.sum_over(lambda x: choice(x == spot, amount, 0))
    return total, sums.only_one_term(items, terms(total), spot)


def _added(items: Any, first: Summand, *others: Summand) -> tuple[Summand, list[Fact]]:
    """The sum of some summands, and the facts that take its sum apart again."""
    if not others:
        return first, []
    rest, facts = _added(items, *others)
    return (lambda x: first(x) + rest(x)), [*facts, sums.additive(items, first, rest)]


def _ordered(items: Any, compare: Comparison, f: Summand, g: Summand) -> list[Fact]:
    orders = {operator.le: [(f, g)], operator.ge: [(g, f)], operator.eq: [(f, g), (g, f)]}
    return [sums.monotone(items, *order) for order in orders[compare]]


@frozen
class Summing:
    """Shows claims of sums under some hypotheses, from facts about the terms at the variables of `over`.

    A sum is one symbol for each shape of its terms, so one that is wanted at several levels is built at a
    variable. `values` then gives such variables their values.
    """

    under: Hypotheses
    over: tuple[Term, ...] = VERTEX_BY_VERTEX
    premise: Any = True
    values: Mapping[str, Any] = field(factory=dict)

    def by(self, *over: Term) -> "Summing":
        return evolve(self, over=over)

    def provided(self, premise: Any) -> "Summing":
        return evolve(self, premise=all_of(self.premise, premise))

    def where(self, **values: Any) -> "Summing":
        return evolve(self, values={**self.values, **values})

    def show(self, name: str, claim: Any, *facts: Fact) -> Fact:
        stated = implies(self.premise, claim)
        given = [x for x in variables_of(stated) if x.label in self.values]
        stated = substitute(stated, given, [self.values[x.label] for x in given])
        return self.under.show(name, stated, *map(self._placed, facts))

    def relate(
        self,
        name: str,
        relation: Callable[..., Any],
        totals: Sequence[Any],
        laws: Callable[..., Iterable[Fact]],
        facts: Callable[..., Iterable[Fact]],
    ) -> Fact:
        """A relation holds of the totals by some `laws` of their summands, and of their terms by `facts`."""
        if not self.over:
            return self.show(name, relation(*totals), *facts(*totals))
        x, *inner = self.over
        summands = [*map(terms, totals)]
        at_x = self.by(*inner).provided(exists(x))
        of_terms = at_x.relate(f"{name}, at {x}", relation, [f(x) for f in summands], laws, facts)
        return self.show(name, relation(*totals), of_terms, *laws(_range_of(x), *summands))

    def at_most(self, name: str, lefts: Sequence[Any], rights: Sequence[Any], *facts: Fact) -> Fact:
        """The sums on the left add up to no more than those on the right."""
        return self._compare(name, operator.le, lefts, rights, facts)

    def equal(self, name: str, lefts: Sequence[Any], rights: Sequence[Any], *facts: Fact) -> Fact:
        return self._compare(name, operator.eq, lefts, rights, facts)

    def vanish(self, name: str, totals: Sequence[Any], *facts: Fact) -> Fact:
        return self._each(name, lambda total: total == 0, sums.vanishing, totals, facts)

    def non_negative(self, name: str, totals: Sequence[Any], *facts: Fact) -> Fact:
        return self._each(name, lambda total: total >= 0, sums.non_negative, totals, facts)

    def in_proportion(
        self, name: str, compare: Comparison, count: Any, rate: Any, total: Any, *facts: Fact
    ) -> Fact:
        """count·rate compares with the total, as each of its terms does."""

        def laws(items: Any, f: Summand, g: Summand) -> list[Fact]:
            return [sums.scaled(items, f, rate), *_ordered(items, compare, lambda x: f(x) * rate, g)]

        return self.relate(
            name,
            lambda f, g: compare(f * rate, g),
            [count, total],
            laws,
            lambda f, _: [product(f, rate), *facts],
        )

    def rise(self, name: str, new: Any, old: Any, spots: Sequence[Any], amount: Any, *facts: Fact) -> Fact:
        """No term of `new` is above that of `old`, but that each of the spots may add this amount."""
        extras, totals = zip(*[only_at(spot, amount) for spot in spots], strict=True)
        by_terms = self.at_most(f"{name}, term by term", [new], [old, *extras], *facts)
        return self.show(name, new <= old + len(spots) * term(amount), by_terms, *totals, *facts)

    def _compare(
        self,
        name: str,
        compare: Comparison,
        lefts: Sequence[Any],
        rights: Sequence[Any],
        facts: Sequence[Fact],
    ) -> Fact:
        middle = len(lefts)

        def laws(items: Any, *summands: Summand) -> list[Fact]:
            (f, left), (g, right) = _added(items, *summands[:middle]), _added(items, *summands[middle:])
            return [*_ordered(items, compare, f, g), *left, *right]

        def relation(*totals: Any) -> Any:
            return compare(sum(totals[:middle]), sum(totals[middle:]))

        return self.relate(name, relation, [*lefts, *rights], laws, lambda *_: facts)

    def _each(
        self, name: str, holds: Callable[[Any], Any], law: Any, totals: Sequence[Any], facts: Sequence[Fact]
    ) -> Fact:
        return self.relate(
            name,
            lambda *each: all_of(*map(holds, each)),
            totals,
            lambda items, *summands: [law(items, f) for f in summands],
            lambda *_: facts,
        )

    def _placed(self, fact: Fact) -> Fact:
        names = {x.label for x in variables_of(fact.formula)}
        return fact.at(**{name: value for name, value in self.values.items() if name in names})
