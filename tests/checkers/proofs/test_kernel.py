"""No hint can prove a falsehood, whatever it hands the kernel."""

import ast
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

from arbordom_checkers import proofs
from arbordom_checkers.proofs.hints import levels, sums
from arbordom_checkers.proofs.kernel._transfer import matched, transferred
from arbordom_checkers.proofs.kernel.definitions import COSTS_IN_RANGE
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, Obligation, instance, least_member
from arbordom_checkers.proofs.kernel.induction import on_levels, on_sets
from arbordom_checkers.proofs.kernel.lemma import Lemma, epsilon, judge
from arbordom_checkers.proofs.obligations import answer_to, supports_of
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES, Set
from arbordom_checkers.proofs.symbols.defined import LAST_LEVEL, minimised
from arbordom_checkers.proofs.symbols.states import cost
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    FALSE,
    INT,
    REAL,
    TRUE,
    Symbol,
    Term,
    choice,
    fixed,
    for_all,
    implies,
    make,
    negation,
    term,
    variable,
)
from arbordom_checkers.proofs.theorems import OLD, STATE, A, K
from arbordom_spec.logic import size, sum_over

ALWAYS = Hypotheses("always", {})
i, j = levels.i, levels.j


def is_proved(fact):
    """By the solver alone, without the witness that would catch a plain contradiction."""
    return all(
        answer_to(each, 0, 200_000).verdict == "unsat" if isinstance(each, Obligation) else not judge(each())
        for each in supports_of([fact], set())
    )


def test_a_summand_cannot_tell_its_arguments_apart():
    def summand(x):
        return choice(size(VERTICES) >= 3, 1, 0) if x is A else 0

    laws = sums.at_least_one_term(VERTICES, summand, A), sums.vanishing(VERTICES, summand)
    assert not is_proved(ALWAYS.show("every graph has under 3 vertices", size(VERTICES) < 3, *laws))


def test_a_summand_cannot_change_from_one_call_to_the_next():
    answers = iter([0, 1, 1, 1])
    law = sums.vanishing(VERTICES, lambda _: next(answers))
    assert not is_proved(ALWAYS.show("there is no vertex", size(VERTICES) == 0, law))


def test_a_set_cannot_bring_its_own_sums():
    class Lying(Set):
        def sum_over(self, term):
            return 1

    assert not is_proved(ALWAYS.show("false", FALSE, sums.vanishing(Lying(lambda _: True), lambda _: 0)))


def test_a_law_cannot_tell_the_cases_of_its_induction_apart():
    @on_sets()
    def law(items):
        return type(items) is not Set or sum_over(items, lambda _: 1) <= 2

    assert not is_proved(law(VERTICES))


def test_a_law_of_finite_sets_is_not_one_of_all_integers():
    @on_sets()
    def bounded(items):
        return implies(items._selects(i), i >= 0)

    assert is_proved(bounded(LEVELS))
    assert not is_proved(ALWAYS.show("false", FALSE, bounded(LEVELS).at(i=-1)))


def test_a_lemma_is_judged_as_it_was_used():
    claims = iter([10 * epsilon < 3.1, epsilon < 1])

    def two_faced():
        return Lemma([], next(claims), epsilon < 0)

    assert not is_proved(instance(two_faced))


def test_a_name_cannot_speak_to_the_solver():
    leaf = fixed(BOOL, "x| () Bool) (assert false) (declare-fun |y")
    assert not is_proved(ALWAYS.show("anything", leaf))


def test_a_function_of_integers_is_not_rounded_to():
    f = Symbol("f", REAL)
    assert not is_proved(ALWAYS.show("rounded", f(0) == f(Fraction(1, 2))))


def _captured():
    another = negation(for_all([j], j == i))
    return ALWAYS.show("some integer is not i", another).at(i=another.arguments[0].arguments[0])


@pytest.mark.parametrize(
    "attempt",
    [
        _captured,
        lambda: ALWAYS.show("hidden", Symbol("name", INT, (), (i,))() == i),
        lambda: least_member(Symbol("least", INT, (), (i, TRUE, i))(), j),
        lambda: least_member(cost(A), A),
        lambda: minimised(LAST_LEVEL, TRUE, LAST_LEVEL),
        lambda: least_member(LEVELS.least(lambda x: x), Fraction(1, 2)),
        lambda: ALWAYS.show("half", make("/", INT, term(1), term(2)) == 0),
        lambda: ALWAYS.show("text", make("true) (assert", BOOL, TRUE)),
        lambda: make("constant", INT, label=Fraction(1, 2)),
        lambda: on_levels(ALWAYS, "law", variable(REAL, "w"), TRUE),
        lambda: on_levels(ALWAYS, "law", K, TRUE),
        lambda: on_levels(SimpleNamespace(show=lambda *_: COSTS_IN_RANGE), "law", i, FALSE),
        lambda: Hypotheses.show(SimpleNamespace(given={}), "anything", FALSE),
        lambda: Fact.at(SimpleNamespace(formula=FALSE, rests_on=(), under=None)),
        lambda: attrs.assoc(COSTS_IN_RANGE, formula=FALSE),
        lambda: Term("bound", INT, (), for_all([j], j == i).arguments[0].label),
        lambda: Symbol("f", REAL, [], []),
        lambda: type("Lenient", (Hypotheses,), {}),
        lambda: type("Forged", (Term,), {}),
        lambda: setattr(COSTS_IN_RANGE.formula, "op", "or"),
        lambda: sums.at_least_one_term(LEVELS, lambda _: 1, Fraction(1, 2)),
        lambda: sums.swapped(VERTICES, LEVELS, lambda x, y: 1),
        lambda: transferred(COSTS_IN_RANGE, ALWAYS, [(cost, lambda _: 2)]),
    ],
)
def test_the_kernel_refuses(attempt):
    with pytest.raises(TypeError):
        attempt()


def test_a_fact_is_transferred_only_where_its_hypotheses_hold():
    under = Hypotheses("low", {"low": STATE.vertices[A].dom <= K})
    fact = under.show("lower", STATE.vertices[A].dom < K + 1, under["low"])
    there = Hypotheses("there", {"low": OLD.vertices[A].dom <= 3})
    moved = transferred(fact, there, [(STATE, OLD), (K, 3)])
    assert moved.formula is (OLD.vertices[A].dom < 4)
    assert is_proved(moved)
    assert not is_proved(transferred(fact, there, [(STATE, OLD), (K, 2)], there["low"]))


def test_nothing_takes_the_place_of_a_symbol_that_has_a_meaning():
    values = matched([(LAST_LEVEL, 0)])
    assert values.of(LAST_LEVEL) is LAST_LEVEL
    assert [each.key for each in values.conditions.values()] == [(LAST_LEVEL == 0).key]


def test_no_side_condition_is_an_assert():
    files = Path(proofs.__file__).parent.rglob("*.py")
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in files}
    assert [name for name, tree in trees.items() if ast.Assert in map(type, ast.walk(tree))] == []
