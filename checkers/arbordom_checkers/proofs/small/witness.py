"""A contradiction would prove everything, so each obligation's premises are shown to hold of some state."""

from collections.abc import Collection
from fractions import Fraction

from arbordom_checkers.proofs.kernel.facts import Hypotheses, Obligation
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.symbols.terms import TRUE, Term
from arbordom_spec.parameters import Parameters

# Sizes, and whether all is at level 0, the quickest first. An out-degree above 1 takes three vertices.
_TRIES = ((2, True), (2, False), (3, True))
_CHOSEN = {"added": 1, "argument 1": 0, "argument 2": 0, "t": 0}
_RESOURCE_LIMIT = 20_000_000


_found: dict[tuple[int, ...], World | None] = {}


def witness(under: Hypotheses) -> World | None:
    """A few vertices of which the hypotheses hold. z3 proposes a state, and exact arithmetic checks it."""
    given = under.given.values()
    if (key := tuple(each.key for each in given)) not in _found:
        _found[key] = next(filter(None, (_among(size, flat, given) for size, flat in _TRIES)), None)
    return _found[key]


def _among(size: int, flat: bool, given: Collection[Term]) -> World | None:
    parameters = Parameters(Fraction(1), Fraction(3, 10), size, Fraction(3, 2))
    world = World(parameters, size, _CHOSEN, flat=flat).satisfying(given, _RESOURCE_LIMIT)
    return world if world and all(world.spell(each) is TRUE for each in given) else None


def premises_hold(obligation: Obligation) -> bool:
    """Whether every formula that z3 is given is true of that state, for every vertex and level."""
    world = witness(obligation.under)
    return world is not None and all(world.spell(premise) is TRUE for premise in obligation.premises)
