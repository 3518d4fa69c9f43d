"""Turns Python's ``if``, ``and``, ``or``, ``in`` and ``for`` into formulas, by taking every branch."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from attrs import Factory, define

from arbordom_checkers.proofs.symbols.terms import (
    FALSE,
    TRUE,
    Term,
    choice,
    for_all,
    negation,
    variable,
    variables_of,
)
from arbordom_spec import Violation

_Result = TypeVar("_Result")


@define
class _Path:
    """One run of a function. It gives the planned answers first, and after those says yes."""

    plan: list[bool]
    may_loop: bool
    asked: list[Term] = Factory(list)
    answers: dict[int, bool] = Factory(dict)
    loops: int = 0


_running: list[_Path] = []


def _decide(condition: Term) -> bool:
    if condition.op == "not":
        return not _decide(condition.arguments[0])
    if not _running:
        raise TypeError("a branch on a symbol must be inside a quantifier or a rule")
    path = _running[-1]
    if condition.key not in path.answers:
        path.answers[condition.key] = len(path.asked) >= len(path.plan) or path.plan[len(path.asked)]
        path.asked.append(condition)
    return path.answers[condition.key]


Term.decide = _decide


def explore(
    function: Callable[[], _Result],
    merge: Callable[[Term, _Result, _Result], _Result],
    *,
    may_loop: bool = False,
) -> _Result:
    """Run a function that has no side effects down every branch, and merge the results as an if would."""

    def run(plan: list[bool]) -> _Result:
        _running.append(path := _Path(plan, may_loop))
        try:
            result = function()
        finally:
            _running.pop()
        answers = list(path.answers.values())
        for position in reversed(range(len(plan), len(answers))):
            result = merge(path.asked[position], result, run([*answers[:position], False]))
        return result

    return run([])


def formula(predicate: Callable[..., object], *arguments: Any) -> Term:
    """The condition on which a Python predicate is true."""
    found: Term = explore(lambda: TRUE if predicate(*arguments) else FALSE, choice)
    return found


def loop_variable(sort: str) -> Term:
    """What a rule's next ``for`` ranges over. One pass stands for all, as no pass affects another."""
    if not _running or not _running[-1].may_loop:
        raise TypeError("only a rule may loop over a symbolic set; use a quantifier")
    _running[-1].loops += 1
    found: Term = variable(sort, f"{sort.lower()}{_running[-1].loops}")
    return found


def clauses(rule: Callable[..., Iterator[Violation]], *arguments: Any) -> dict[str, Term]:
    """For each claim that a rule can report, the formula that says that it never does."""

    def merge(condition: Term, yes: dict[str, Term], no: dict[str, Term]) -> dict[str, Term]:
        return {claim: choice(condition, yes.get(claim, FALSE), no.get(claim, FALSE)) for claim in yes | no}

    broken = explore(lambda: {each.claim: TRUE for each in rule(*arguments)}, merge, may_loop=True)
    return {claim: for_all(variables_of(when), negation(when)) for claim, when in broken.items()}
