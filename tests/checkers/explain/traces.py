"""Small traces for the page: one for each erratum, and one on which the printed algorithm holds."""

from fractions import Fraction

from arbordom_checkers.inputs.trace import Trace, Update


def star(vertices, *moves, epsilon="1/4"):
    """A move v joins leaf v to vertex 0, and a move -v cuts it off."""
    updates = tuple(Update("+" if move > 0 else "-", 0, abs(move)) for move in moves)
    return Trace(1, Fraction(epsilon), (Fraction(1),) * vertices, updates)


SOUND = star(3, 1, 2)
LEVEL_OVERFLOW = star(20, 1, 2, 3, 4, 5, epsilon="1/10")
FORGOT_ITSELF = star(7, 1, 2, 3, 4, 5, -5, 6, -6)
TIGHT_VERTEX_FORGETS = star(6, 1, 2, 3, 4, 5, -1, -3)
