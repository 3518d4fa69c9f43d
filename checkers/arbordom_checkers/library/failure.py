"""A violation in the library, together with the script that repeats it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import attrs

from arbordom import DominatingSet
from arbordom._for_checkers import counted
from arbordom_checkers.failures.shrink import descend, without_a_run
from arbordom_checkers.judge.findings import Finding, ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.run import replay_script
from arbordom_checkers.library.script import Call, Script

_EFFORT = 30_000  # the calls and arguments that shrinking may replay in all


@attrs.frozen
class LibraryFailure:
    """A finding about `kind`, which is `DominatingSet` unless a test has planted a bug in it."""

    script: Script
    finding: Finding
    kind: type[DominatingSet] = DominatingSet

    @property
    def place(self) -> str:
        number = self.finding.update
        return f"call {number:,}, {self.script.calls[number - 1]}" if number else "the start"

    @property
    def size(self) -> str:
        return counted(len(self.script.calls), "call")

    @property
    def flags(self) -> list[str]:
        return []

    def shrunk(self) -> LibraryFailure:
        def fails(script: Script) -> bool:
            return (finding := self._examine(script)) is not None and self.finding.claim in finding.claims

        script = attrs.evolve(self.script, calls=self.script.calls[: self.finding.update])
        passes = (_fewer_entries, _fewer_arguments, _aimed_elsewhere)
        smallest = descend(script, passes, fails, _length, _EFFORT)
        return LibraryFailure(smallest, self._examine(smallest) or self.finding, self.kind)

    def to_document(self) -> dict[str, Any]:
        return self.script.to_document(about=str(self.finding))

    def _examine(self, script: Script) -> Finding | None:
        try:
            replay_script(script, Tally(), self.kind)
        except ViolationError as error:
            return error.finding
        return None


def _length(script: Script) -> int:
    return 1 + len(script.edges) + sum(1 + len(call.arguments) for call in script.calls)


def _fewer_entries(script: Script) -> Iterator[Script]:
    yield from (attrs.evolve(script, calls=fewer) for fewer in without_a_run(script.calls))
    yield from (attrs.evolve(script, weight=fewer) for fewer in without_a_run(script.weight))
    yield from (attrs.evolve(script, edges=fewer) for fewer in without_a_run(script.edges))


def _fewer_arguments(script: Script) -> Iterator[Script]:
    calls = script.calls
    for index, (name, arguments) in enumerate(calls):
        if name in ("apply", "remove_node", "set_costs"):
            for fewer in without_a_run(arguments):
                yield attrs.evolve(script, calls=(*calls[:index], Call(name, fewer), *calls[index + 1 :]))
        elif name == "sync":
            edges, weight = arguments
            smaller = [(fewer, weight) for fewer in without_a_run(edges)]
            smaller += [(edges, fewer) for fewer in without_a_run(weight or ())]
            for each in smaller:
                yield attrs.evolve(script, calls=(*calls[:index], Call(name, each), *calls[index + 1 :]))


def _aimed_elsewhere(script: Script) -> Iterator[Script]:
    """Drop an edge, and let a later call name another vertex: the edge may only have chosen the members."""
    calls = script.calls
    ends = dict.fromkeys(v for name, arguments in calls if name == "add_edge" for v in arguments)
    for index, (name, arguments) in enumerate(calls):
        if name in ("remove_node", "set_cost"):
            for v, fewer in product(ends, without_a_run(calls[:index])):
                yield attrs.evolve(
                    script, calls=(*fewer, Call(name, (v, *arguments[1:])), *calls[index + 1 :])
                )
