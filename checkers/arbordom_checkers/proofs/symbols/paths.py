"""Turns Python's ``if``, ``and``, ``or``, ``in`` and ``for`` into formulas, by taking every branch."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from attrs import Factory, define

from arbordom_checkers.proofs.symbols.terms import (
    FALSE,
    TRUE,
    Symbol,
    Term,
    all_of,
    choice,
    for_all,
    implies,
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
    branches: int = 0


@define
class Needs:
    """What a run on symbols takes for granted, where a run on numbers would raise or choose."""

    conditions: dict[str, Term] = Factory(dict)  # to be proved, by name
    choices: list[tuple[Term, Term]] = Factory(list)  # a leaf that was chosen freely, and what is known of it


@define
class _Run:
    """The paths that are being followed, one within another, and the members that they are about."""

    needs: Needs | None = None
    paths: list[_Path] = Factory(list)
    assumed: list[Term] = Factory(list)


_runs = [_Run()]
_MOST_BRANCHES = 10_000  # far more than any step has, so that a loop that never ends is refused


@contextmanager
def apart() -> Iterator[Needs]:
    """Run something whose result must not depend on the branches taken so far, and gather its needs."""
    _runs.append(_Run(needs := Needs()))
    try:
        yield needs
    finally:
        _runs.pop()


@contextmanager
def assuming(condition: Term) -> Iterator[None]:
    """On numbers, what is within this is run only if the condition holds."""
    _runs[-1].assumed.append(condition)
    try:
        yield
    finally:
        _runs[-1].assumed.pop()


def need(name: str, condition: Term) -> None:
    """Python would raise here unless the condition holds."""
    run = _runs[-1]
    if run.needs is not None and condition is not TRUE:
        taken = [x if path.answers[x.key] else negation(x) for path in run.paths for x in path.asked]
        if all(each is not condition for each in (*run.assumed, *taken)):
            whenever = implies(all_of(*run.assumed, *taken), condition)
            need_always(name, for_all(variables_of(whenever), whenever))


def need_always(name: str, condition: Term) -> None:
    """The same, on every path."""
    if (needs := _runs[-1].needs) is not None:
        needs.conditions[name] = all_of(needs.conditions.get(name, TRUE), condition)


def chosen(leaf: Term, known: Term) -> None:
    """A leaf stands for a free choice."""
    needs = _runs[-1].needs
    if needs is None or variables_of(known):
        raise TypeError("a free choice must be made outside all quantifiers")
    needs.choices.append((leaf, known))


def _is_plainly_positive(t: Term) -> bool:
    if t.op in ("+", "*", "/"):
        return all(map(_is_plainly_positive, t.arguments))
    if isinstance(t.op, Symbol):
        return t.op.name == "c"
    return bool(t.label > 0 if t.op == "constant" else t.op == "fixed" and t.label in ("α", "ε", "n", "C"))


def _dividing(divisor: Term) -> None:
    if not _is_plainly_positive(divisor):
        need("No divisor is 0", divisor != 0)


def _decide(condition: Term) -> bool:
    if condition.op == "not":
        return not _decide(condition.arguments[0])
    if not _runs[-1].paths:
        raise TypeError("a branch on a symbol must be inside a quantifier or a rule")
    path = _runs[-1].paths[-1]
    path.branches += 1
    if path.branches > _MOST_BRANCHES:
        raise TypeError("a run on symbols does not end")
    if condition.key not in path.answers:
        path.answers[condition.key] = len(path.asked) >= len(path.plan) or path.plan[len(path.asked)]
        path.asked.append(condition)
    return path.answers[condition.key]


Term.decide = _decide
Term.dividing = _dividing


def explore(
    function: Callable[[], _Result],
    merge: Callable[[Term, _Result, _Result], _Result],
    *,
    may_loop: bool = False,
) -> _Result:
    """Run a function that has no side effects down every branch, and merge the results as an if would."""

    def run(plan: list[bool]) -> _Result:
        _runs[-1].paths.append(path := _Path(plan, may_loop))
        try:
            result = function()
        finally:
            _runs[-1].paths.pop()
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
    paths = _runs[-1].paths
    if not paths or not paths[-1].may_loop:
        raise TypeError("only a rule may loop over a symbolic set; use a quantifier")
    paths[-1].loops += 1
    found: Term = variable(sort, f"{sort.lower()}{paths[-1].loops}")
    return found


def clauses(rule: Callable[..., Iterator[Violation]], *arguments: Any) -> dict[str, Term]:
    """For each claim that a rule can report, the formula that says that it never does."""

    def merge(condition: Term, yes: dict[str, Term], no: dict[str, Term]) -> dict[str, Term]:
        return {claim: choice(condition, yes.get(claim, FALSE), no.get(claim, FALSE)) for claim in yes | no}

    broken = explore(lambda: {each.claim: TRUE for each in rule(*arguments)}, merge, may_loop=True)
    return {claim: for_all(variables_of(when), negation(when)) for claim, when in broken.items()}
