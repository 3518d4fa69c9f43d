"""Facts and obligations.

A fact is a definition, a hypothesis of the theorem at hand, an instance of a lemma, or the claim of an
obligation. An obligation takes nothing but facts, and each fact carries what must be proved for it to be
true. So no proof can assume anything in passing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, partial
from types import MappingProxyType
from typing import Any

from attrs import field, frozen

from arbordom_checkers.proofs.kernel._from_z3 import as_term
from arbordom_checkers.proofs.kernel.lemma import Lemma, Stated, stated
from arbordom_checkers.proofs.symbols._sorts import checked
from arbordom_checkers.proofs.symbols.defined import is_least, symbols_of
from arbordom_checkers.proofs.symbols.states import PARAMETERS
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    REAL,
    Final,
    Symbol,
    Term,
    all_of,
    for_all,
    implies,
    substitute,
    term,
    variable,
    variables_of,
)

_SEAL = object()


def genuine(value: object, kind: type) -> None:
    """Refuse a stand-in, which could give one answer when it is checked and another when it is used."""
    if type(value) is not kind:
        raise TypeError(f"the kernel needs a true {kind.__name__} here")


@frozen(eq=False, init=False)
class Fact(Final):
    """A formula that is true for all values of its variables, once all that it `rests_on` is proved."""

    formula: Term
    rests_on: tuple[Obligation | Stated, ...] = ()
    under: Hypotheses | None = None  # None if it needs no hypothesis

    def __init__(self, seal: object, *fields: Any) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel makes facts")
        self.__attrs_init__(checked(fields[0], BOOL), *fields[1:])

    def at(self, **values: Any) -> Fact:
        """The instance with these values for the variables of these names."""
        genuine(self, Fact)
        named = {x.label: x for x in variables_of(self.formula)}
        leaves = [named[name] for name in values]
        fitting = [checked(value, x.sort) for x, value in zip(leaves, values.values(), strict=True)]
        return Fact(_SEAL, substitute(self.formula, leaves, fitting), self.rests_on, self.under)


@frozen(eq=False)
class Obligation(Final):
    """A claim for z3 to derive from facts."""

    name: str
    under: Hypotheses
    claim: Term
    facts: tuple[Fact, ...]

    @property
    def premises(self) -> list[Term]:
        """All that z3 may use. A variable that the claim has too is one value; any other is every value."""
        closed = [
            for_all([x for x in variables_of(fact.formula) if x.key not in self.claim.leaves], fact.formula)
            for fact in self.facts
        ]
        return [
            *closed,
            *[_definition(symbol) for symbol in symbols_of(self.claim, *closed) if symbol.name == "least"],
        ]


def read_only(given: Mapping[str, Term]) -> Mapping[str, Term]:
    """A copy of these formulas that nothing can change."""
    return MappingProxyType({name: checked(each, BOOL) for name, each in given.items()})


@frozen(eq=False)
class Hypotheses(Final):
    """What one theorem is given. A fact that was shown under them is of no use under any others."""

    name: str
    given: Mapping[str, Term] = field(converter=read_only)

    def __getitem__(self, name: str) -> Fact:
        """The hypothesis of this name."""
        genuine(self, Hypotheses)
        return Fact(_SEAL, self.given[name], (), self)

    def show(self, name: str, claim: Any, *facts: Fact) -> Fact:
        """Set z3 the task of deriving a claim, and return the claim as a fact."""
        genuine(self, Hypotheses)
        for fact in facts:
            if type(fact) is not Fact or fact.under not in (None, self):
                raise TypeError(f"{name} may use only facts that hold under the hypotheses of {self.name}")
        obligation = Obligation(name, self, term(claim), facts)
        return Fact(_SEAL, obligation.claim, (obligation,), self if self.given else None)


def least_member(chosen: Term, x: Any) -> Fact:
    """The definition of a least member, for one rival x. The law `least_exists` shows that there is one."""
    if getattr(checked(chosen).op, "name", None) != "least":
        raise TypeError(f"{chosen} is not a least member")
    return Fact(_SEAL, is_least(chosen, checked(x, chosen.sort)))


@cache
def _definition(symbol: Symbol) -> Term:
    rival = variable(symbol.sort)
    return for_all([*symbol.parameters, rival], least_member(symbol(*symbol.parameters), rival).formula)


def instance(lemma: Callable[[], Lemma], **values: Any) -> Fact:
    """A lemma of real arithmetic, with a term in place of each of its variables but α and ε."""
    known = {**values, "α": PARAMETERS.alpha, "ε": PARAMETERS.epsilon}
    statement = _statement_of(once := stated(lemma))
    variables = variables_of(statement)
    fitting = [checked(known[x.label], REAL) for x in variables]
    return Fact(_SEAL, substitute(statement, variables, fitting), (once,))


@cache
def _statement_of(lemma: Stated) -> Term:
    built = lemma()
    claim, *premises = [as_term(x, partial(variable, REAL)) for x in (built.claim, *built.premises)]
    return implies(all_of(*premises), claim)
