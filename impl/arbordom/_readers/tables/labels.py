"""The test that two columns must pass to be guessed as the ends: can they be labels of one graph?"""

from __future__ import annotations

import re

from arbordom._readers.tables.evidence import TELLING_ROWS, Evidence
from arbordom._readers.tables.names import (
    DESCRIPTION,
    LONE_END,
    ONE_END,
    TICK,
    TIME,
    VERTEX_TABLE,
    WEIGHT,
    coordinates,
    plain_name,
    positions,
)
from arbordom._readers.tables.operations import are_numbers, spelled
from arbordom._readers.text.messages import shown

_MOST_KINDS = 50
_ONE_GRAPH = 0.3  # The ends of a sparse graph still share this much of their labels.


def why_no_labels(evidence: Evidence, names: list[str], ends: tuple[int, int], free: list[int]) -> str | None:
    """Say what one of the two columns holds instead, if it holds no vertices. `free` could be ends too."""
    if problem := _named_otherwise(evidence, names, ends):
        return problem
    for column, other in (ends, ends[::-1]):
        if _holds_measurements(evidence, column, other):
            return f"column {column + 1} holds measurements like {shown(evidence.fractions(column)[0])}"
        if _holds_kinds(evidence, column, other, free):
            return f"column {column + 1} holds a kind of row, like {shown(evidence.layout.column(column)[0])}"
    return None


def place_columns(names: list[str]) -> list[int]:
    """Return the columns of coordinates, if the header names a whole point."""
    found = coordinates(names)
    return [c for a, b in (("x", "y"), ("lat", "lon")) if found[a] and found[b] for c in found[a] + found[b]]


def _named_otherwise(evidence: Evidence, names: list[str], ends: tuple[int, int]) -> str | None:
    if max(ends) >= len(names):
        return None
    plain, places = [plain_name(names[column]) for column in ends], place_columns(names)
    # `x,y` are fair names for two ends, and so are `s,t`.
    places = [] if set(plain) in ({"x", "y"}, {"s", "t"}) else places
    is_segment = [plain_name(name) for name in names[ends[0] :][:4]] == ["x1", "y1", "x2", "y2"]
    if is_segment or set(places) & set(ends) or (places and any(map(TICK.fullmatch, plain))):
        return "these are coordinates, and each end needs one label"
    if VERTEX_TABLE.fullmatch(" ".join(plain)):
        return "this looks like a table of vertices, and not of edges"
    if any(len(names[c]) > 1 for c in (*positions(TIME, names), *positions(WEIGHT, names)) if c in ends):
        return "no two columns are named like the ends of an edge"
    pair = evidence.pair(*ends)
    # Beside a place, a column that the first one determines only describes it.
    described = pair.distinct == pair.sizes[0] and (pair.rows >= TELLING_ROWS or ONE_END.fullmatch(plain[0]))
    if places and described and not pair.shared:
        return "this looks like a table of vertices and their places"
    # The other end of a `target` may go by any name, if it stands next to it or shares its labels.
    for own, other in ((0, 1), (1, 0)):
        astray = ends[other] > ends[own] + 1 or (len(names) > 2 and DESCRIPTION.fullmatch(plain[other]))
        if LONE_END.fullmatch(plain[own]) and astray and not pair.shared:
            return f"{shown(names[ends[own]])} is named like an end, but {shown(names[ends[other]])} is not"
    return None


def _holds_measurements(evidence: Evidence, column: int, other: int) -> bool:
    """Decimals may be labels, like the sections of a book or the codes of diseases.

    They are not if they never turn up at the other end, and come as one value for each label there, as a
    clock, or beside more decimals.
    """
    fractions = set(evidence.fractions(column))
    if len(fractions) < 2 or 10 * len(fractions & evidence.values(other)) >= len(fractions):
        return False
    rows = [row.cells for row in evidence.layout.body if len(row.cells) > max(column, other)]
    measured = [row[other] for row in rows if row[column] in fractions]
    is_clock = column < other and evidence.rises(column)
    return (
        len(set(measured)) == len(measured) or is_clock or any(map(evidence.fractions, (other, column + 1)))
    )


def _holds_kinds(evidence: Evidence, column: int, other: int, free: list[int]) -> bool:
    """Whether a column holds a few words, as in `e 1 2`, `0 CONN 1 2` and `drug treats disease`."""
    kinds, later = evidence.values(column), [c for c in free if c > max(column, other)]
    if not later or evidence.numeric(column) or evidence.pair(column, other).shared:
        return False
    pair, among_numbers = evidence.pair(other, later[0]), evidence.numeric(other)
    links = not evidence.measures(later[0]) and bool(pair.shared) and not pair.loops
    has_operation = not all(are_numbers(spelled(evidence, c)) for c in later[2:])
    if len(kinds) == 1 and among_numbers and has_operation:
        return True
    if column < other:
        # The centre of a star is constant too, so the rest must make a graph without it.
        is_tag = (len(kinds) == 1 and pair.rows > 2) or (len(kinds) <= 2 and max(map(len, kinds)) == 1)
        return is_tag and among_numbers and links
    if not any(re.search(r"\w", kind) for kind in kinds):
        return True
    # The words stand in second place, so the ends are the two columns after them or the two around them.
    few = 2 * len(kinds) <= pair.rows
    two_follow = len(later) > 1 and not any(map(evidence.measures, later[:2]))
    follow = two_follow and (len(kinds) == 1 or evidence.pair(*later[:2]).overlap >= _ONE_GRAPH)
    if few and len(kinds) <= 2 and among_numbers and follow:
        return True
    if evidence.numeric(later[0]):
        return few and links and pair.overlap >= _ONE_GRAPH
    many_after = not evidence.measures(later[0]) and 4 * len(kinds) <= len(evidence.values(later[0]))
    return many_after and len(kinds) <= _MOST_KINDS
