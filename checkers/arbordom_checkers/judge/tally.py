"""How much a checker has checked."""

from __future__ import annotations

from collections import Counter

import attrs

from arbordom_checkers.subjects.rare_cases import Rare


@attrs.define
class Tally:
    """Counts that add up over runs."""

    runs: int = 0
    updates: int = 0  # checked against the whole spec
    audits: int = 0  # of those, the ones whose rebuilds and cached totals were checked too
    rebuilds: int = 0  # checked before, after and across
    optima: int = 0  # states held against an exact optimum
    too_dense: int = 0  # states excused from the ratio, their arboricity being above α
    ledger_updates: int = 0
    rare_cases: Counter[Rare] = attrs.Factory(Counter)
    events: Counter[str] = attrs.Factory(Counter)  # what the library went through
    sizes: Counter[int] = attrs.Factory(Counter)  # every update, checked or not, by the number of vertices
    starts: int = 0  # runs that began in a state other than the empty graph
    undecided: int = 0  # updates whose unreported rebuilds could have gone too many ways to try
    sets: int = 0  # updates that a program answered with a bare set
    over_optimum: Counter[float] = attrs.Factory(Counter)  # what those sets cost, to three digits

    def add(self, other: Tally) -> None:
        """Add another tally to this one."""
        for field in attrs.fields(Tally):
            setattr(self, field.name, getattr(self, field.name) + getattr(other, field.name))

    @property
    def missed(self) -> list[Rare]:
        """The rare cases never met."""
        return [case for case in Rare if not self.rare_cases[case]]
