"""The facts at hand in one proof, and those that most proofs begin with."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from arbordom_checkers.proofs.arithmetic.approximation import no_error_needs_no_rebuild
from arbordom_checkers.proofs.arithmetic.steps import room_to_forget
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import BASE_IN_RANGE, NO_VALUE_IS_NEGATIVE, THRESHOLDS, p, u, v
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses, instance
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.states import cost
from arbordom_checkers.proofs.symbols.terms import (
    TRUE,
    Term,
    all_of,
    implies,
    opened,
    variable,
    variables_of,
)
from arbordom_checkers.proofs.theorems import STATE
from arbordom_spec.logic import size

# These give each vertex a witness, and that one another, so z3 gets them only where they are needed.
_ON_REQUEST = ("Level", "Lazy Level", "Passive Mark", "Cheapest Neighbor", "D dominates")


class Known:
    """A claim is derived from the common facts, the hypothesis of its own name, and its own extra facts."""

    def __init__(self, under: Hypotheses, claims: Mapping[str, Term]) -> None:
        self.under, self._claims = under, claims
        self._extra: dict[str, tuple[Fact, ...]] = {}
        self._alone: dict[str, list[Fact]] = {}
        self._common: list[Fact] = []
        self.add(THRESHOLDS, BASE_IN_RANGE)
        for name in under.given:
            if not (name in _ON_REQUEST or name.endswith(("held", "before")) or "Property" in name):
                self._common.append(under[name])

    def aside(self, name: str, claim: Any, *facts: Fact) -> Fact:
        """Show something from the common facts and these."""
        return self.under.show(name, claim, *self._common, *facts)

    def show(self, name: str, claim: Any, *facts: Fact) -> None:
        """The same, and it becomes common."""
        self.add(self.aside(name, claim, *facts))

    def add(self, *facts: Fact) -> None:
        """Make these common, for every value of their variables, even in a claim that has the same ones."""
        for fact in facts:
            self._common.append(fact.at(**{x.label: variable(x.sort) for x in variables_of(fact.formula)}))

    def use(self, claim: str, *facts: Fact | str) -> None:
        """Keep these facts, or the hypotheses of these names, for one of the theorem's claims."""
        self._extra[claim] = tuple(self.under[each] if isinstance(each, str) else each for each in facts)

    def use_only(self, claim: str, *facts: Fact) -> None:
        """The same, in place of the common facts."""
        self._alone[claim] = list(facts)

    def at_v(self, hypothesis: str) -> Fact:
        """A hypothesis about every vertex, for v alone, so that z3 does not go on to v's witnesses."""
        return self.under.show(
            f"{hypothesis} as given, for one vertex",
            _at_v(self.under.given[hypothesis]),
            self.under[hypothesis],
        )

    def vertex_by_vertex(self, claim: str, *facts: Fact, cases: Mapping[str, Any] | None = None) -> None:
        """Show one of the theorem's claims for a single vertex v, and apart for each kind of v in `cases`."""
        if claim not in self._claims:
            return
        at_v = _at_v(self._claims[claim])
        parts = [
            self.aside(f"{claim}, for {kind}", implies(case, at_v), *facts)
            for kind, case in (cases or {}).items()
        ]
        show = partial(self.under.show if parts else self.aside, f"{claim}, for one vertex", at_v)
        self._alone[claim] = [show(*(parts or facts))]

    def part_by_part(self, claim: str, *facts: Fact) -> None:
        """Show each conjunct of one of the theorem's claims alone, for a single v and u."""
        parts = _parts(self._claims.get(claim, TRUE), (v, u))
        self._alone[claim] = [self.aside(f"{claim}, part {n}", x, *facts) for n, x in enumerate(parts, 1)]

    def facts_for(self, claim: str) -> list[Fact]:
        if claim in self._alone:
            return self._alone[claim]
        same = [name for name, given in self.under.given.items() if given is self._claims.get(claim)]
        if same:
            return [self.under[same[0]]]
        own = [self.under[claim]] if claim in self.under.given else []
        return [*self._common, *own, *self._extra.get(claim, ())]


def _at_v(formula: Term) -> Term:
    """The formula with v for the outermost variable of each of its conjuncts."""
    if formula.op == "and":
        return all_of(*map(_at_v, formula.arguments))
    return opened(formula, v) if formula.op == "forall" and formula.arguments[0].sort == v.sort else formula


def _parts(formula: Term, variables: tuple[Term, ...]) -> list[Term]:
    if formula.op == "and":
        return [part for each in formula.arguments for part in _parts(each, variables)]
    if formula.op == "forall" and variables and formula.arguments[0].sort == v.sort:
        return _parts(opened(formula, variables[0]), variables[1:])
    return [formula]


def forgotten(state: Any) -> Any:
    """|F(u)|."""
    return size(state.vertices[u].forgotten)


def weight_cap(state: Any) -> Any:
    return p.weight_cap(cost(u), forgotten(state))


def count_the_forgotten(known: Known, state: Any, when: str = "") -> None:
    count, cap = forgotten(state), p.value_cap(cost(u))
    known.show(
        f"|F(u)| is 0 if F(u) is empty{when}",
        implies(
            state.vertices[u].forgotten.every(lambda _: False),
            all_of(count == 0, weight_cap(state) == cost(u)),
        ),
        sums.vanishing(VERTICES, terms(count)),
        sums.product(count, cap),
    )
    known.show(
        f"|F(u)| is at least 1 otherwise{when}",
        implies(state.vertices[u].forgotten.has(v), count >= 1),
        sums.at_least_one_term(VERTICES, terms(count), v),
    )


def begin(known: Known) -> None:
    """What the rules that always hold say of the state before the step."""
    weight, count, vertex = STATE.viewed_weight[u], forgotten(STATE), STATE.vertices[u]
    known.show(
        "Level, edge by edge",
        implies(vertex.neighbourhood.has(v), vertex.dom <= STATE.vertices[v].lev),
        known.under["Level"],
    )
    known.show(
        "no weight is negative", weight >= 0, sums.non_negative(VERTICES, terms(weight)), NO_VALUE_IS_NEGATIVE
    )
    count_the_forgotten(known, STATE)
    known.show(
        "a vertex may carry between γc and c",
        all_of(p.gamma * cost(u) <= weight_cap(STATE), weight_cap(STATE) <= cost(u)),
        instance(room_to_forget, c=cost(u), forgotten=count),
        sums.non_negative(VERTICES, terms(count)),
        sums.product(0, p.value_cap(cost(u)), count),
    )


def totals_of(state: Any) -> tuple[Any, ...]:
    """The four sums of Bounded δ,φ."""
    return state.deviation, state.dead_weight_total, state.tight_cost, state.packing_total


def without_error(known: Known, premise: Any, totals: Any, *facts: Fact) -> Fact:
    """Bounded δ,φ holds of these four sums, if the premise leaves the first two with no terms."""
    deviation, dead_weight, tight_cost, packing = totals
    at_v = terms(deviation)(v)
    return known.aside(
        "no error is left",
        implies(premise, p.error(deviation, dead_weight) <= p.error_budget(tight_cost, packing)),
        known.aside(
            "no vertex has deviation",
            implies(premise, at_v == 0),
            sums.vanishing(LEVELS, terms(at_v)),
            *facts,
        ),
        NO_VALUE_IS_NEGATIVE,
        *facts,
        *[sums.vanishing(VERTICES, terms(total)) for total in (deviation, dead_weight)],
        *[sums.non_negative(VERTICES, terms(total)) for total in (tight_cost, packing)],
        instance(no_error_needs_no_rebuild, delta=deviation, phi=dead_weight, cT=tight_cost, x=packing),
    )
