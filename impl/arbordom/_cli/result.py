"""The outcome of a run, as JSON and as a summary."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

import attrs

from arbordom._readers import Stream
from arbordom._readers.text.messages import counted, shown
from arbordom._scan import is_canonical_integer
from arbordom._solving.solve import Solved

FORMAT = 1
_PREVIEW = 10


@attrs.frozen
class Result:
    """A finished run. `lower_bound` may rest on a solver, and `certified_bound` does not.

    `state` is a line about the state file.
    """

    stream: Stream
    solved: Solved
    lower_bound: Fraction
    certified_bound: Fraction
    members: list[int] | list[str]
    state: str | None

    @classmethod
    def of(
        cls,
        stream: Stream,
        solved: Solved,
        lower_bound: Fraction,
        certified_bound: Fraction,
        state: str | None,
    ) -> Result:
        """Name the set's members."""
        members = named(solved, solved.naming.ordered(solved.ds))
        if members and isinstance(members[0], int):
            members.sort()
        return cls(stream, solved, lower_bound, certified_bound, members, state)

    @property
    def cost(self) -> Fraction:
        """The exact cost."""
        return self.solved.ds._exact_cost()

    @property
    def gap(self) -> Fraction:
        """The most by which the cost can exceed the optimum, as a share of it."""
        return self.cost / self.lower_bound - 1 if self.cost else Fraction(0)

    @property
    def trusts_a_solver(self) -> bool:
        """Whether the lower bound is above what a certificate proves."""
        return self.lower_bound > self.certified_bound

    def to_json(self) -> dict[str, Any]:
        """Return what --json prints."""
        counts, ds = self.solved.progress, self.solved.ds
        loops = counts.loops - self.stream.lone_rows
        absent = counts.absent + self.stream.dropped_deletions
        bad_rows = self.stream.source.bad_rows
        bad = {"bad": bad_rows.count} if bad_rows else {}
        return {
            "format": FORMAT,
            "read_as": self.stream.description,
            "vertices": ds.number_of_nodes(),
            "edges": ds.number_of_edges(),
            "updates": counts.updates,
            "skipped": {"repeats": counts.repeats, "loops": loops, "absent": absent, **bad},
            "alpha": ds.alpha,
            "epsilon": str(ds.epsilon),
            "size": len(ds),
            "cost": _json_number(self.cost),
            "lower_bound": _json_number(self.lower_bound),
            "gap": float(self.gap),
            "optimal": not self.gap,
            "bound_rests_on": "solver" if self.trusts_a_solver else "certificate",
            "certified_bound": _json_number(self.certified_bound),
            "dominating_set": self.members,
            "first_edge": self.stream.first_edge or None,
            "ignored": self.stream.ignored,
        }

    def summary(self) -> list[str]:
        """Return a few lines for a person to read."""
        ds = self.solved.ds
        graph = (
            f"{counted(ds.number_of_nodes(), 'vertex', 'vertices')}, {counted(ds.number_of_edges(), 'edge')}"
        )
        if self.stream.dynamic:
            graph += f" after {counted(self.solved.progress.updates, 'update')}"
        members = counted(len(ds), "vertex", "vertices")
        if 0 < len(ds) <= _PREVIEW:
            members += ": " + ", ".join(str(member)[:40] for member in self.members)
        bound = readable(self.lower_bound, down=True)
        if self.trusts_a_solver:
            bound += f" on a solver's word; a certificate proves {readable(self.certified_bound, down=True)}"
        return [
            *reading_lines(self.stream),
            *([f"State   {self.state}"] if self.state else []),
            f"Graph   {graph}",
            f"Set     {members}",
            f"Bound   no dominating set costs less than {bound}",
            f"Result  {self.verdict()}",
        ]

    def verdict(self) -> str:
        """Return the cost and its proven gap, rounded up."""
        grounds = " on a solver's word" if self.trusts_a_solver else ""
        if not self.gap:
            return f"cost {readable(self.cost)}, optimal{grounds}"
        places = 2 if self.gap < Fraction(1, 1000) else 1
        percent = math.ceil(self.gap * 100 * 10**places) / 10**places
        return f"cost {readable(self.cost)}, at most {percent:,.{places}f}% above optimal{grounds}"


def reading_lines(stream: Stream) -> list[str]:
    """Return what a person needs to see whether the file was read as they meant it."""
    lines = [f"Read    {stream.source.name} ({stream.description})"]
    if stream.first_edge:
        lines.append(f"First   edge {' -- '.join(map(shown, stream.first_edge))}")
    dropped = ["isolated vertices"] if stream.options.get("drop_isolated") else []
    if ignored := stream.ignored + dropped:
        lines.append(f"Ignored {'; '.join(ignored)}")
    return lines


def readable(number: Fraction, *, down: bool = False) -> str:
    """Return a positive number to about nine digits, rounded to the nearest or down."""
    if number.denominator == 1 and number < 10**15:
        return f"{number.numerator:,}"
    digits = Decimal(number.numerator), Decimal(number.denominator)
    rounded = Context(prec=9, rounding=ROUND_FLOOR if down else ROUND_HALF_EVEN).divide(*digits).normalize()
    return f"{rounded:,f}" if -7 < rounded.adjusted() < 15 else f"{rounded:e}"


def _json_number(number: Fraction) -> int | float:
    return number.numerator if number.denominator == 1 else float(number)


def is_json_integer(label: str) -> bool:
    """Whether the label survives as a JSON number. Many readers round one with more than 15 digits."""
    return len(label) <= 15 and is_canonical_integer(label)


def named(solved: Solved, vertices: Iterable[Any]) -> list[int] | list[str]:
    """Return the vertices' labels: as integers if every label is one, and otherwise as text."""
    texts = list(map(solved.naming.label, vertices))
    numbered = all(map(is_json_integer, texts)) and solved.naming.first_text(solved.ds) is None
    return list(map(int, texts)) if numbered else texts
