"""The setting of the theorem, and the meaning of its symbols. These are all the facts that are not proved."""

from typing import Any

from arbordom_checkers.proofs.kernel.facts import _SEAL, Fact
from arbordom_checkers.proofs.symbols._substitution import Substitution, Unknown, unknowns_of
from arbordom_checkers.proofs.symbols.collections import VERTICES, Set
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import PARAMETERS, base, cost, power, value
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    INT,
    VERTEX,
    Symbol,
    Term,
    all_of,
    choice,
    implies,
    variable,
)
from arbordom_spec.logic import size, those

_p, _u, _i = PARAMETERS, variable(VERTEX, "u"), variable(INT, "i")
_setting = set(unknowns_of(_p.alpha, _p.epsilon, _p.printed_last_level))


def _axiom(formula: Term) -> Fact:
    _setting.update(unknowns_of(formula))
    return Fact(_SEAL, formula)


def setting() -> frozenset[Unknown]:
    """The symbols that have a meaning. Nothing may be put in their place."""
    return frozenset(_setting)


COSTS_IN_RANGE = _axiom(all_of(_p.cost_ratio >= 1, cost(_u) * _p.cost_ratio >= 1, cost(_u) <= 1))
"""Every cost lies in [1/C, 1]."""

CAPACITY = _axiom(all_of(_p.capacity >= 1, size(VERTICES) <= _p.capacity))
"""There are at most n vertices."""

POWER = _axiom(all_of(power(0) == 1, implies(_i >= 0, power(_i + 1) == power(_i) * _p.growth)))
"""power(i) is (1+ε)^i."""

VALUE = _axiom(implies(_i >= 0, value(_i) == choice(_i < _p.top_level, _p.value(power(_i)), 0)))
"""Level i has the value λ(1+ε)^-i, up to L, and then 0."""

BASE_LEVEL = _axiom(
    all_of(base(_u) >= 0, power(base(_u)) * cost(_u) <= 1, power(base(_u)) * _p.growth * cost(_u) > 1)
)
"""bs(u) is ⌊log 1/c_u⌋."""

LAST_LEVEL = _axiom(all_of(_p.last_level >= 0, power(_p.last_level) >= _p.reach(_p.cost_ratio, _p.capacity)))
"""L is at least log(Cn/ε) + 1."""

is_edge = Symbol("edge", BOOL)
"""is_edge(t, u, v): the graph after t updates has the edge {u, v}."""

_t, _ANY = variable(INT, "t"), Symbol("any set", BOOL)


def ends_within(members: Set, t: Any) -> Any:
    """Twice the number of edges that a set spans, after t updates."""
    has = members.has
    return VERTICES.sum_over(
        lambda u: size(those(VERTICES, lambda v: has(u) and has(v) and u != v and is_edge(t, u, v)))
    )


def _is_sparse(members: Any) -> Term:
    return implies(formula(bool, members), ends_within(members, _t) <= 2 * ((size(members) - 1) * _p.alpha))


_SPARSE = _is_sparse(Set(_ANY))
_axiom(_is_sparse(VERTICES))


def arboricity(members: Set) -> Fact:
    """At any time t, a set S that is not empty spans at most α(|S| − 1) edges."""
    values = Substitution()
    values.bind(_ANY, members.has)
    return Fact(_SEAL, values.of(_SPARSE))
