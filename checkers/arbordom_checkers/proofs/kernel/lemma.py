"""A lemma over the reals, and what it takes to count as proved."""

from collections.abc import Callable
from functools import cache
from typing import Any

import z3
from attrs import frozen

from arbordom_checkers.proofs.kernel._from_z3 import as_term
from arbordom_checkers.proofs.kernel.solver import Script, ask
from arbordom_checkers.proofs.symbols.terms import REAL, Final, fixed
from arbordom_spec.constants import Constants

Term = Any
"""A z3 term or formula. z3 ships no types."""

alpha, epsilon = z3.Reals("α ε")
paper: Any = Constants(alpha, epsilon)
"""The spec's own definitions, over symbolic α and ε."""

DOMAIN = (alpha >= 1, epsilon > 0, 3 * epsilon < 1)

# z3's own measure of work, which unlike a timeout gives the same verdict on every machine.
_RESOURCE_LIMIT = 50_000_000


@frozen(eq=False)
class Lemma:
    """For all real α ≥ 1 and 0 < ε < 1/3, the premises imply the claim and do not imply the variant.

    The variant is a nearby false statement. Refuting it shows that the premises are not so strong that
    anything follows. Where the paper errs, the variant is what it prints.
    """

    premises: list[Term]
    claim: Term
    variant: Term


class Stated(Final):
    """A lemma that has been built once, so that what is judged is what was used. Each call gives a copy."""

    def __init__(self, build: Callable[[], Lemma]) -> None:
        lemma = build()
        self.__name__, self.__module__, self.__doc__ = build.__name__, build.__module__, build.__doc__
        self._formulas = [_copy(each) for each in (lemma.claim, lemma.variant, *lemma.premises)]

    def __call__(self) -> Lemma:
        claim, variant, *premises = map(_copy, self._formulas)
        return Lemma(premises, claim, variant)


stated: Callable[[Callable[[], Lemma]], Stated] = cache(Stated)


def _copy(formula: Term) -> Term:
    return z3.BoolRef(z3.BoolSort().cast(formula).as_ast())


def judge(lemma: Lemma, resource_limit: int = _RESOURCE_LIMIT, solver: str = "z3") -> str | None:
    """Return why the lemma is not proved, or None if it is. An answer of ``unknown`` is a failure.

    z3 is always asked, as it finds the points that refute. Any other solver must prove the claim too.
    """
    failure = _by_z3(lemma, resource_limit)
    if failure or solver == "z3":
        return failure
    is_proved = ask(script_of(lemma), resource_limit // 5, 0, solver).verdict == "unsat"
    return None if is_proved else f"{solver} found no proof"


def script_of(lemma: Lemma) -> Script:
    """Asks for a point at which the premises hold and the claim does not."""
    formulas = *DOMAIN, *lemma.premises, z3.Not(lemma.claim)
    return Script([as_term(each, lambda name: fixed(REAL, name)) for each in formulas], finite=True)


def _by_z3(lemma: Lemma, resource_limit: int) -> str | None:
    questions = (
        (z3.BoolVal(True), z3.sat, "the premises contradict each other"),
        (z3.Not(lemma.claim), z3.unsat, "the claim is false"),
        (z3.Not(lemma.variant), z3.sat, "the false variant holds too"),
    )
    for formula, expected, failure in questions:
        solver = z3.SolverFor("QF_NRA")
        solver.set(rlimit=resource_limit, ctrl_c=False)
        solver.add(*DOMAIN, *lemma.premises, formula)
        answer = solver.check()
        if answer == z3.unknown:
            return f"z3 could not decide whether {failure}"
        if answer != expected:
            return f"{failure} at {_point(solver.model())}" if answer == z3.sat else failure
    return None


def is_base_power(power: Term, cost: Term) -> Term:
    """Say that ``power`` is (1+ε)^⌊log 1/cost⌋, as far as the reals can: all that is used is its range."""
    return z3.And(cost > 0, power * cost <= 1, power * paper.growth * cost > 1)


def non_negative(*terms: Term) -> Term:
    """Say that every term is at least 0."""
    return z3.And(*(term >= 0 for term in terms))


def _point(model: Term) -> str:
    return ", ".join(sorted(f"{symbol} = {model[symbol]}" for symbol in model if symbol.arity() == 0))
