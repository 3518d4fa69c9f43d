"""Puts each theorem together with its hints, and settles the obligations that result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from arbordom_checkers.proofs._following import hints as following_hints
from arbordom_checkers.proofs._following import theorems as following
from arbordom_checkers.proofs.hints import approximation, rebuild, sums, updates
from arbordom_checkers.proofs.hints.known import Known
from arbordom_checkers.proofs.kernel._loops import relied_on, routes
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, Obligation
from arbordom_checkers.proofs.kernel.lemma import Stated
from arbordom_checkers.proofs.kernel.solver import Answer, Script, ask
from arbordom_checkers.proofs.small.witness import premises_hold
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.states import cost, value
from arbordom_checkers.proofs.symbols.terms import negation
from arbordom_checkers.proofs.theorems import THEOREMS, Theorem

RESOURCE_LIMIT = 5_000_000
NO_PROOF, RESTS_ON = "z3 found no proof", "it rests on"
Support = Obligation | Stated
ALL_THEOREMS = (*THEOREMS, *following.THEOREMS)


def claims_of(statement: Callable[[], Theorem]) -> list[Fact]:
    """The claims of a theorem, each of which rests on an obligation under its hypotheses and no others."""
    return _claims(statement.__name__, statement())


def _claims(name: str, theorem: Theorem) -> list[Fact]:
    under = Hypotheses(name, theorem.given)
    known = Known(under, dict(theorem.claims))
    for hints in updates, rebuild, approximation, following_hints:
        if hasattr(hints, name):
            getattr(hints, name)(known, theorem.result)
    return [under.show(claim, formula, *known.facts_for(claim)) for claim, formula in theorem.claims.items()]


def all_claims() -> Iterator[Fact]:
    """That a least member exists, as its definition needs, and then the claims of every theorem."""
    yield sums.least_exists(VERTICES, cost)
    yield sums.least_exists(LEVELS, value)
    theorems = [(statement.__name__, statement()) for statement in ALL_THEOREMS]
    _require_every_route([theorem for _, theorem in theorems])
    for name, theorem in theorems:
        yield from _claims(name, theorem)


def _require_every_route(theorems: list[Theorem]) -> None:
    """A contract is proved only if no route through its function is left out."""
    taken = [theorem.route for theorem in theorems if theorem.route]
    for contract in dict.fromkeys(each for used, _ in taken for each in relied_on(used)):
        if left := [route for route in routes(contract) if (contract, route) not in taken]:
            raise TypeError(f"no theorem covers the route {left[0]} of {contract.function.__name__}")


def supports_of(facts: Iterable[Fact], seen: set[Support]) -> Iterator[Support]:
    """All that must be proved for these facts to be true, from the ground up, leaving out what was `seen`."""
    for fact in facts:
        for support in fact.rests_on:
            if support not in seen:
                seen.add(support)
                yield from supports_of(support.facts if isinstance(support, Obligation) else (), seen)
                yield support


def answer_to(obligation: Obligation, seed: int = 0, resource_limit: int = RESOURCE_LIMIT) -> Answer:
    """Ask z3 for a case in which the premises hold and the claim does not."""
    return ask(Script([*obligation.premises, negation(obligation.claim)]), resource_limit, seed)


def settle(obligation: Obligation, seed: int = 0, resource_limit: int = RESOURCE_LIMIT) -> str | None:
    """Return why the claim does not follow, or None if it does. An answer of ``unknown`` is a failure."""
    if answer_to(obligation, seed, resource_limit).verdict != "unsat":
        return NO_PROOF
    return None if premises_hold(obligation) else "its premises were not shown to hold of any state"
