"""What must be true: Bukov and Solomon's dynamic dominating set algorithm as an executable specification.

It sees an engine only through a snapshot, and derives everything else from scratch in exact arithmetic.
Read it beside the paper in this order: `constants`, `parameters`, `state`, `invariants`, `conventions`,
`consequences`, `rebuild`, `potentials`. `reported` and `certificate` go beyond the paper, to what users get.
"""

from importlib import import_module
from importlib.util import find_spec

from arbordom_spec._released_paths import keep_importing

TYPE_CHECKING = False  # `typing` is a slow import
if TYPE_CHECKING:
    from arbordom_spec.check import check_rebuild, check_state
    from arbordom_spec.formats.fields import SnapshotError
    from arbordom_spec.formats.snapshot import parse_snapshot
    from arbordom_spec.state import State
    from arbordom_spec.violation import Violation

__all__ = ["SnapshotError", "State", "Violation", "check_rebuild", "check_state", "parse_snapshot"]

keep_importing(
    __name__, certificate="formats.certificate", fields="formats.fields", snapshot="formats.snapshot"
)

# The names load at first use, because `arbordom-check` cannot catch Ctrl-C until this module has run.
_HOMES = {
    "SnapshotError": "formats.fields",
    "State": "state",
    "Violation": "violation",
    "check_rebuild": "check",
    "check_state": "check",
    "parse_snapshot": "formats.snapshot",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name):
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        if name.isidentifier() and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
