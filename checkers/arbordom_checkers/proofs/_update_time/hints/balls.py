"""The one use of the arboricity: a set from which much points into a larger one is much smaller than that."""

from collections.abc import Callable
from typing import Any

from arbordom_checkers.proofs._update_time.hints.summing import PAIR_BY_PAIR, Summing
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import p
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.definitions import arboricity, ends_within
from arbordom_checkers.proofs.kernel.facts import Fact
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.terms import INT, all_of, choice, variable
from arbordom_spec.logic import size, sum_over

_t = variable(INT, "t")
Share = Callable[[Any, Any], Any]


def shares_within(larger: Any, share: Share) -> Any:
    """All that points from one member to another."""
    return _double(lambda x, y: choice(all_of(larger.has(x), larger.has(y)), share(x, y), 0))


def _double(f: Share) -> Any:
    return sum_over(VERTICES, lambda x: sum_over(VERTICES, lambda y: f(x, y)))


def spans_few_edges(
    summing: Summing, larger: Any, member: Any, share: Share, time: Any, *facts: Fact
) -> Fact:
    """Given that `member` is one, and that the two shares of a pair add up to no more than its edge."""
    forth = shares_within(larger, share)

    def entry(x: Any, y: Any) -> Any:
        return terms(terms(forth)(x))(y)

    back = _double(lambda x, y: entry(y, x))
    return summing.show(
        "a ball spans few edges",
        forth <= (size(larger) - 1) * p.alpha,
        summing.where(t=time)
        .by(*PAIR_BY_PAIR)
        .at_most("two shares are one edge", [forth, back], [ends_within(larger, _t)], *facts),
        sums.swapped(VERTICES, VERTICES, entry),
        arboricity(larger).at(t=time),
        summing.show("the ball is not empty", larger.has(member), *facts),
    )
