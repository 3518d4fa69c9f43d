"""A contradiction would prove everything, so each obligation's premises are shown to hold of some state."""

from fractions import Fraction

from arbordom_checkers.proofs.kernel.facts import Hypotheses, Obligation
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.symbols.terms import TRUE
from arbordom_spec.parameters import Parameters

_SIZE = 2
_PARAMETERS = Parameters(Fraction(1), Fraction(3, 10), _SIZE, Fraction(3, 2))
_RESOURCE_LIMIT = 20_000_000


_found: dict[tuple[int, ...], World | None] = {}


def witness(under: Hypotheses) -> World | None:
    """Two vertices of which the hypotheses hold. z3 proposes their state, and exact arithmetic checks it."""
    given = under.given.values()
    if (key := tuple(each.key for each in given)) not in _found:
        world = World(_PARAMETERS, _SIZE, {"added": 1, "argument 1": 0, "argument 2": 0}).satisfying(
            given, _RESOURCE_LIMIT
        )
        _found[key] = world if world and all(world.spell(each) is TRUE for each in given) else None
    return _found[key]


def premises_hold(obligation: Obligation) -> bool:
    """Whether every formula that z3 is given is true of that state, for every vertex and level."""
    world = witness(obligation.under)
    return world is not None and all(world.spell(premise) is TRUE for premise in obligation.premises)
