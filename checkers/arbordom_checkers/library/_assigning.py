"""Holds who serves whom, and what a call says has moved, to the spec."""

from __future__ import annotations

from arbordom import Change, DominatingSet
from arbordom_checkers.judge.findings import require_none, require_same
from arbordom_spec.algorithm import _assignment as spec


def check_moves(ds: DominatingSet, before: spec.Dominators, change: Change, *, is_one_update: bool) -> None:
    """Within a call of many updates, a dominator may go and come back."""
    around = {v: {v} for v in ds.nodes()}  # that this is the right graph is another check
    for u, v in ds.edges():
        around[u].add(v)
        around[v].add(u)
    members, after = set(ds), ds.dominators()
    neighbourhoods: spec.Neighbourhoods = dict(around.items())
    require_none(list(spec.assigned(neighbourhoods, members, after)))
    inverse = {v: member for member in around for v in ds.served_by(member)}
    require_same("True Answers", "ds.served_by and ds.dominators()", inverse, after)
    if not ds.assign:
        require_same("Reported Moves", "the moves of a set that does not assign, and none", change.moved, {})
        return
    require_none(list(spec.reported_moves(before, change.moved, after)))
    if is_one_update:
        require_none(list(spec.kept(before, neighbourhoods, members, after)))
