"""The roles of a table's columns when the user has not given them. In doubt, it asks."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from arbordom._errors import InputError
from arbordom._readers.tables.columns import (
    OPERATION_WORDS,
    Columns,
    named_ends,
    named_operations,
    named_times,
    named_weights,
    plain_name,
)
from arbordom._readers.tables.layout import Layout
from arbordom._readers.tables.times import continuations, looks_like_times
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural, is_numeric

# With fewer rows than this, how two columns overlap is mostly chance.
_TELLING_ROWS = 8
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "→", "↔"}
_ROW_NAME = re.compile("(edge|link|row|record)?(id|index|key|no|nr|number)|edge|link|row")
_SAY_ENDS = "say where the ends are with --columns u,v or -,u,v or u,-,v (or time,u,v or op,u,v)"


def infer_columns(layout: Layout, names: list[str], *, updates: bool, timed: bool) -> Columns:
    """Find the ends, an operation if there is one (or must be: `updates`), and a time if it is needed."""
    width = len(names) or (layout.body[0].width if layout.body else 2 + (updates or timed))
    op = _operation(layout, names, width)
    if op is None and updates:
        op = 0
    times = named_times(names)
    spoken_for = [op, *continuations(layout)]
    ends = _ends_by_name(layout, names)
    if ends is None:
        free = [c for c in range(width) if c not in spoken_for and _could_hold_labels(layout, names, c)]
        quantities = times + named_weights(names)
        unnamed = [c for c in free if c not in quantities]
        # `s,t` are ends, but `source,weight` lacks one.
        if len(unnamed) < 2 and any(len(names[c]) > 1 for c in free[:2] if c in quantities):
            raise _unclear(layout, "no two columns are named like the ends of an edge", _SAY_ENDS)
        ends = _ends_by_content(layout, names, unnamed if len(unnamed) > 1 else free, op)
    rest = [c for c in range(width) if c not in (*ends, *spoken_for)]
    times = [c for c in times if c in rest]
    time = _time(layout, names, times, rest) if timed else times[0] if op is not None and times else None
    if op is None:
        _check_for_signs(layout, ends, rest, names)
    return Columns(*ends, time=time, op=op)


def _could_hold_labels(layout: Layout, names: list[str], column: int) -> bool:
    values = set(layout.column(column))
    is_arrow = column == 1 and layout.body and layout.body[0].width > 2 and values and values <= _ARROWS
    return bool((not names or names[column]) and (values or column < 3) and not is_arrow)


def _unclear(layout: Layout, doubt: str, fix: str) -> InputError:
    line = layout.header.line if layout.header else layout.body[0].line if layout.body else None
    return layout.source.error(f"{doubt}; {fix}", line)


def _operation(layout: Layout, names: list[str], width: int) -> int | None:
    if named := named_operations(names):
        return named[0]
    for column in range(width if width > 2 else 0):
        values = [value.strip().lower() for value in layout.column(column)]
        words = [value for value in values if value in OPERATION_WORDS]
        if column == 0 and not names:
            # A bad line further down is then an error, not a reason to read the file another way.
            words += [value for value in values if value in ("+1", "-1") and "+1" in values]
            if words and 2 * len(words) >= len(values):
                return 0
        # A later column of + and - may be signs, and a later column of - may be blanks.
        elif values and words == values and (column == 0 or all(word.isalpha() for word in words)):
            return column
    return None


def _ends_by_name(layout: Layout, names: list[str]) -> tuple[int, int] | None:
    pairs = named_ends(names)
    if len(names) > 3:
        # `start,end` and `from,to` may be when an edge lasts.
        pairs = [pair for pair in pairs if not all(looks_like_times(layout.column(c)) for c in pair)]
    if len(pairs) > 1:
        # source_id and target_id belong together, and so do source and target.
        endings = [pair for pair in pairs if all(plain_name(names[c]).endswith("id") for c in pair)]
        exact = [pair for pair in pairs if [plain_name(names[c]) for c in pair] == ["source", "target"]]
        chosen = exact or endings
        if len(chosen) != 1:
            example = ",".join(names[c] for c in pairs[0])
            doubt = "several columns are named like the ends of an edge"
            raise _unclear(layout, doubt, f"choose two, as in --columns {shown(example)}")
        pairs = chosen
    return pairs[0] if pairs else None


def _ends_by_content(layout: Layout, names: list[str], free: list[int], op: int | None) -> tuple[int, int]:
    _refuse_matrix(layout)
    if len(free) < 2:
        start = 0 if op is None else op + 1
        return start, start + 1  # The row is then refused for being short.
    if len(free) == 2:
        return free[0], free[1]
    first, second, third = (layout.column(c) for c in free[:3])
    if looks_like_times(first) and not looks_like_times(second) and _could_lead(first, second, third):
        return free[1], free[2]
    if op is None and free[0] == 0:
        _check_for_operations(layout)
    a, b, c = set(first), set(second), set(third)
    # Edges may have ids of their own.
    named_id = names and _ROW_NAME.fullmatch(plain_name(names[free[0]]))
    names_rows = len(a) == len(first) and b & c and (named_id or not (a & (b | c) or _numbers(c)))
    if (
        names_rows
        or _ticks(first, second)
        or _first_is_no_end(first, b, c, counts_rows=layout.numbers_its_rows)
    ):
        doubt = "the first column does not look like an end of the edges"
    elif b and not a & b and not _numbers(c) and (a & c or not any(map(_has_word, b))):
        doubt = "the second column does not look like an end of the edges (quote labels that hold spaces)"
    else:
        if not names and _ascends(first) and len(c) > _TELLING_ROWS**2 and _alike(b, c, 0.6):
            doubt = "the first column could be a time, but was read as a vertex (--columns u,v)"
            layout.source.warn(f"{doubt}; otherwise give --columns time,u,v", layout.body[0].line)
        return free[0], free[1]
    raise _unclear(layout, doubt, _SAY_ENDS)


def _numbers(values: set[str]) -> bool:
    return all(map(is_numeric, values))


def _has_word(label: str) -> bool:
    return bool(re.search(r"\w", label))


def _could_lead(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether a first column that looks like times is one, and not ten-digit ids."""
    if not _numbers(set(first)):
        return True
    return _ascends(first) and not set(first) & set(second) and _alike(set(second), set(third), 0.01)


def _ascends(numbers: list[str]) -> bool:
    return all((len(a), a) <= (len(b), b) for a, b in pairwise(numbers))


def _ticks(first: list[str], second: list[str]) -> bool:
    """Whether the first column alone rises in steps like 20, 40, 60, as a sensor's clock does."""
    if len(first) < _TELLING_ROWS or len(set(first)) < 4 or not all(map(is_natural, first + second)):
        return False
    step = math.gcd(*(int(value) - int(first[0]) for value in first))
    return step >= 5 and _ascends(first) and math.gcd(*map(int, second)) == 1


def _alike(b: set[str], c: set[str], share: float) -> bool:
    """Whether two columns seem to draw on the same labels."""
    return len(b & c) >= share * len(b | c) > 0


def _first_is_no_end(first: list[str], b: set[str], c: set[str], *, counts_rows: bool) -> bool:
    a = set(first)
    if looks_like_times(first) and not looks_like_times(list(b)):
        return True
    if _numbers(a) and not a & b and not _numbers(b) and not _numbers(c):
        return bool(b & c)
    if not _numbers(a) and len(a) <= 2 and all(len(word) == 1 for word in a) and _numbers(b | c):
        return bool(b & c)  # Such as `e 1 2`, or `a 1 2` and `d 1 2`.
    if len(first) < _TELLING_ROWS or not _alike(b, c, 0.3):
        return False
    return (counts_rows and len(b) < 0.7 * len(a)) or (len(a) > 2 and len(a & (b | c)) < 0.2 * len(a))


def _refuse_matrix(layout: Layout) -> None:
    rows = [row.cells for row in layout.body]
    if len(rows) < 3 or len(rows[0]) < 3:
        return
    labelled = layout.header and layout.header.cells[1 : len(rows) + 1] == [row[0] for row in rows]
    square = len(rows[0]) == len(rows) or (
        len(rows[0]) > len(rows) and not layout.source.sample.is_whole_file
    )
    hollow = all(re.fullmatch(r"0(\.0*)?(e\+00)?", "".join(row[i : i + 1])) for i, row in enumerate(rows))
    if labelled or (square and hollow):
        fix = "write one edge a line, or give --columns u,v if it is an edge list"
        raise _unclear(layout, "this looks like an adjacency matrix, which is not read", fix)


def _check_for_operations(layout: Layout) -> None:
    """`1 2 1` is an edge and its weight, or an insertion. Look for what only a stream would show."""
    rows = [row.cells for row in layout.body if len(row.cells) > 2]
    if not rows or rows[0][0] != "1" or not {row[0] for row in rows} <= {"1", "0", "-1"}:
        return
    third = {row[2] for row in rows}
    # A pipe's first row alone does not show that the weight is constant.
    constant = len(third) == 1 and (len(rows) > 1 or layout.source.sample.is_whole_file)
    if constant or (all(is_natural(row[1]) for row in rows) and not all(map(is_natural, third))):
        return
    inserted: set[frozenset[str]] = set()
    undone = []
    for op, u, v, *_ in rows:
        if op == "1":
            inserted.add(frozenset((u, v)))
        else:
            undone.append(frozenset((u, v)) in inserted)
    repeats = len(rows) >= _TELLING_ROWS and _alike({row[1] for row in rows}, {row[2] for row in rows}, 0.05)
    doubt = "the first column could be a vertex, or 1 for an insertion and 0 for a deletion"
    if any(undone) or repeats:
        raise _unclear(layout, doubt, "give --columns u,v or --columns op,u,v")
    if not undone:
        advice = "it was read as a vertex (--columns u,v); for updates give --columns op,u,v"
        layout.source.warn(f"{doubt}; {advice}", layout.body[0].line)


def _check_for_signs(layout: Layout, ends: tuple[int, int], rest: list[int], names: list[str]) -> None:
    """Warn of an ignored column whose -1 only ever follows a +1 for the same edge."""
    for column in sorted(set(rest).difference(named_weights(names))):
        rows = [row for row in layout.body if len(row.cells) > max(column, *ends)]
        marks = [row.cells[column].strip().lower() for row in rows]
        ops = [OPERATION_WORDS.get(mark, {"1": 1, "+1": 1, "-1": 0}.get(mark)) for mark in marks]
        if set(marks) in ({"+"}, {"+1"}) and not layout.source.sample.is_whole_file:
            doubt, line = "it holds operations", rows[0].line
        elif set(ops) == {0, 1} and _inserts_first([[row.cells[c] for c in ends] for row in rows], ops):
            doubt, line = f"{shown(marks[ops.index(0)])} deletes an edge", rows[ops.index(0)].line
        else:
            continue
        flag = f"--columns {Columns(*ends, op=column)}"
        layout.source.warn(f"column {column + 1} was ignored; if {doubt}, give {flag}", line)


def _inserts_first(edges: list[list[str]], ops: list[int | None]) -> bool:
    first_ops = dict(zip(map(frozenset, reversed(edges)), reversed(ops), strict=True))
    return all(first_ops.values())


def _time(layout: Layout, names: list[str], named: list[int], rest: list[int]) -> int:
    rest = [c for c in rest if c not in named_weights(names) and (layout.column(c) or not layout.body)]
    candidates = named or [c for c in rest if looks_like_times(layout.column(c))] or rest
    if len(candidates) == 1:
        return candidates[0]
    doubt = "it is unclear which column holds them" if candidates else "no column seems to hold them"
    raise _unclear(layout, f"--window needs times, and {doubt}", "name it, as in --columns u,v,-,time")
