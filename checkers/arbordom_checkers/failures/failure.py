"""A violation together with the input that repeats it."""

from __future__ import annotations

from typing import Any, Protocol

import attrs

from arbordom._for_checkers import counted
from arbordom_checkers.judge.findings import Finding
from arbordom_checkers.failures.replay import IN_LEDGER, first_finding
from arbordom_checkers.failures.shrink import shrink
from arbordom_checkers.subjects.subject import Subject
from arbordom_checkers.inputs.trace import Trace

# While shrinking, a candidate is checked about this often, counted in states times vertices.
_CHECKS_PER_CANDIDATE = 600


class Repeatable(Protocol):
    """What a command needs in order to report a failure, of the engines or of the library."""

    @property
    def finding(self) -> Finding: ...

    @property
    def place(self) -> str:
        """Where in the run it happened."""

    @property
    def size(self) -> str:
        """How much input it takes, in words."""

    @property
    def flags(self) -> list[str]:
        """The options that `arbordom-check replay` needs to repeat it."""

    def shrunk(self) -> Repeatable:
        """Return the smallest failure of the same claim that the shrinker can find."""

    def to_document(self) -> dict[str, Any]:
        """Return what `arbordom-check replay` reads."""


@attrs.frozen
class Failure:
    """A finding about the engines, with the trace and the subject that repeat it."""

    trace: Trace
    subject: Subject
    finding: Finding

    @property
    def place(self) -> str:
        number = self.finding.update
        update = f"update {number:,}, {self.trace.updates[number - 1]}" if number else "the start"
        return f"{update}, {self.finding.moment}"

    @property
    def size(self) -> str:
        vertices = counted(self.trace.vertices, "vertex", "vertices")
        return f"{counted(len(self.trace.updates), 'update')} on {vertices}"

    @property
    def flags(self) -> list[str]:
        return self.subject.flags

    def shrunk(self) -> Failure:
        def examine(trace: Trace) -> Finding | None:
            every = 1 + trace.vertices * len(trace.updates) // _CHECKS_PER_CANDIDATE
            return first_finding(trace, subject, every)

        def fails(trace: Trace) -> bool:
            return (finding := examine(trace)) is not None and claim in finding.claims

        subject = attrs.evolve(self.subject, ledger=self.finding.moment == IN_LEDGER)
        # The ledger's orientation is built from the whole stream, so its later updates may matter.
        cut = None if subject.ledger else self.finding.update
        trace = attrs.evolve(self.trace, updates=self.trace.updates[:cut])
        # A replay may look more closely than the run did, and meet the cause before its effect.
        claim = (examine(trace) or self.finding).claim
        smallest = shrink(trace, fails)
        return Failure(smallest, subject, examine(smallest) or self.finding)

    def to_document(self) -> dict[str, Any]:
        return attrs.evolve(self.trace, about=f"On {self.subject}: {self.finding}").to_document()
