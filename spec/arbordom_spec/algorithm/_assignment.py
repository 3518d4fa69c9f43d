"""Who serves whom, with `assign=True`, and what a change to the set must pay. This goes beyond the paper."""

from collections.abc import Hashable, Iterator, Mapping, Set
from fractions import Fraction

from arbordom_spec.violation import Violation

Dominators = Mapping[Hashable, Hashable]  # from every vertex of the graph
Neighbourhoods = Mapping[Hashable, Set[Hashable]]  # N[v], which holds v
Moves = Mapping[Hashable, tuple[Hashable, Hashable]]


def _unless_none(rule: str, wrong: Set[Hashable], what: str) -> Iterator[Violation]:
    if wrong:
        yield Violation(rule, None, f"vertices {what}, such as {min(map(repr, wrong))}, = 0", len(wrong), 0)


def assigned(around: Neighbourhoods, members: Set[Hashable], dominators: Dominators) -> Iterator[Violation]:
    """A member is its own dominator, and any other vertex has a neighbour that is a member."""
    allowed = {v: {v} if v in members else around[v] & members for v in around}
    wrong = {v for v in around if v not in dominators or dominators[v] not in allowed[v]}
    return _unless_none("Assigned", wrong | (dominators.keys() - around.keys()), "with a wrong dominator")


def kept(
    before: Dominators, around: Neighbourhoods, members: Set[Hashable], after: Dominators
) -> Iterator[Violation]:
    """In one update, a vertex that does not join keeps a dominator that is still a member next to it."""
    could_stay = {v for v in around.keys() & before.keys() - members if before[v] in around[v] & members}
    return _unless_none(
        "Kept Dominator", {v for v in could_stay if after[v] != before[v]}, "moved for nothing"
    )


def moves(before: Dominators, after: Dominators) -> Moves:
    """None stands for the dominator of a vertex that is not in the graph."""
    both = {v: (before.get(v), after.get(v)) for v in before.keys() | after.keys()}
    return {v: (old, new) for v, (old, new) in both.items() if old != new}


def reported_moves(before: Dominators, moved: Moves, after: Dominators) -> Iterator[Violation]:
    """A call returns the net moves, so they replay to exactly the present dominators."""
    wrong = {v for v, _ in moved.items() ^ moves(before, after).items()}
    return _unless_none("Reported Moves", wrong, "wrongly in or missing from moved")


def paid_for(
    left: Fraction, joined: Fraction, handovers: int, switch_cost: Fraction, handover_cost: Fraction
) -> Iterator[Violation]:
    """A change that neither domination nor the ratio forces saves more than its price.

    `left` and `joined` are the costs of the vertices that left the set and that joined it.
    """
    price = switch_cost * joined + handover_cost * handovers
    if not left - joined > price:
        yield Violation("Paid For", None, "the saving > the price of the change", left - joined, price)
