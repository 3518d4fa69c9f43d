"""What must be true: Bukov and Solomon's dynamic dominating set algorithm as an executable specification.

It sees an engine only through a snapshot, and derives everything else from scratch in exact arithmetic.
Read it beside the paper in this order: `constants`, `parameters`, `state`, `invariants`, `conventions`,
`consequences`, `rebuild`, `potentials`. `reported` and `certificate` go beyond the paper, to what users get.
"""

from arbordom_spec._released_paths import keep_importing
from arbordom_spec.check import check_rebuild, check_state
from arbordom_spec.formats.fields import SnapshotError
from arbordom_spec.formats.snapshot import parse_snapshot
from arbordom_spec.state import State
from arbordom_spec.violation import Violation

__all__ = ["SnapshotError", "State", "Violation", "check_rebuild", "check_state", "parse_snapshot"]

__getattr__ = keep_importing(
    __name__, certificate="formats.certificate", fields="formats.fields", snapshot="formats.snapshot"
)
