"""How each theorem on the update time is proved. None of this is trusted."""

from collections.abc import Callable

from arbordom_checkers.proofs._update_time.hints import (
    draining,
    payment,
    placing,
    rises,
    running,
    steps,
    turning,
)
from arbordom_checkers.proofs._update_time.hints.route import Route

__all__ = ["TIME_HINTS", "Route"]

TIME_HINTS: dict[str, Callable[[Route], None]] = {
    hint.__name__: hint
    for module in (placing, turning, steps, draining, payment, rises, running)
    for hint in module.HINTS
}
