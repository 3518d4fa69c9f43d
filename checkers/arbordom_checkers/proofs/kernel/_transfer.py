"""Uses what one theorem has shown, at other values and under other hypotheses."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from arbordom_checkers.proofs.kernel.definitions import setting
from arbordom_checkers.proofs.kernel.facts import _SEAL, Fact, Hypotheses, genuine
from arbordom_checkers.proofs.symbols._substitution import Match
from arbordom_checkers.proofs.symbols.terms import TRUE, for_all, variables_of


def matched(pairs: Iterable[tuple[Any, Any]]) -> Match:
    """The substitution that takes the first of each pair, such as any state, to the second."""
    return Match([(f"value {n}", *pair) for n, pair in enumerate(pairs, 1)], setting())


def transferred(fact: Fact, under: Hypotheses, pairs: Iterable[tuple[Any, Any]], *facts: Fact) -> Fact:
    """The fact at these values. Its hypotheses must be among those of `under`, or follow from `facts`."""
    genuine(fact, Fact)
    genuine(under, Hypotheses)
    values, rests_on = matched(pairs), fact.rests_on
    for each in facts:
        if type(each) is not Fact or each.under not in (None, under):
            raise TypeError(f"only facts that hold under the hypotheses of {under.name} may be used")
    at_hand = {
        for_all(variables_of(each.formula), each.formula).key: each
        for each in (*facts, *[under[name] for name in under.given])
    }
    source = fact.under or Hypotheses("", {})
    for name, given in source.given.items():
        needed = values.of(for_all(variables_of(given), given))
        if needed is not TRUE:
            shown = at_hand.get(needed.key) or under.show(f"{name}, for {source.name}", needed, *facts)
            rests_on += shown.rests_on
    return Fact(_SEAL, values.of(fact.formula), rests_on, under if fact.under and under.given else None)
