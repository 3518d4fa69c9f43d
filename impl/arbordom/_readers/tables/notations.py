"""Ways of writing a graph that would pass for an edge list, and give another graph."""

from __future__ import annotations

import re

from arbordom._readers.tables.layout import Layout
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural

# What every first field of such a file matches, and what to say about it.
_FIRST_FIELDS = {
    re.compile(r"[(\[][^)\]]*"): "a bracket has lost its pair; remove the brackets or quote each label",
    re.compile(r"[^:]+:"): "this looks like adjacency lists, which are not read; write one edge a line",
}


def refuse_other_notations(layout: Layout) -> None:
    """Refuse `(1, 2)`, `1: 2 3` and `+1 2`."""
    first, second = layout.column(0), layout.column(1)
    if not first:
        return
    problems = [problem for form, problem in _FIRST_FIELDS.items() if all(map(form.fullmatch, first))]
    signs_lead = {cell[0] for cell in first} == {"+", "-"} and not any(cell[0] in "+-" for cell in second)
    if signs_lead and layout.body[0].width == 2 and min(map(len, first)) > 1:
        problems.append("if the sign is an operation, put a space after it")
    if problems:
        fix = "or give --columns u,v if these are the labels"
        raise layout.source.error(f"{shown(first[0])}: {problems[0]}, {fix}", layout.body[0].line)


def refuse_leading_counts(layout: Layout) -> None:
    """Refuse a first line like `34` or `34 34 78` that is unlike the rows below it."""
    if layout.header or len(layout.body) < 2:
        return
    first, *rest = layout.body
    widths = {row.width for row in rest}
    stands_out = len(widths) == 1 and first.width not in widths
    if stands_out and first.width <= 3 and all(map(is_natural, first.cells)):
        text = shown(layout.separator.join(first.cells))
        fix = "if it counts vertices and edges, give --header to skip it"
        raise layout.source.error(f"{text} is unlike the rows below; {fix}", first.line)
