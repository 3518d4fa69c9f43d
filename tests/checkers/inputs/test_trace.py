"""What the checkers write, the shared reader reads back."""

from fractions import Fraction

import attrs
import pytest

from arbordom_checkers.inputs.trace import Trace, Update, document_text, legal_updates, read_trace

TRACE = Trace(
    alpha=2,
    epsilon=Fraction(1, 10),
    costs=(Fraction(1), Fraction(24, 25), Fraction(1, 10**40)),
    updates=(Update("+", 0, 1), Update("+", 2, 1), Update("-", 1, 0)),
    about='ε is "small"\n',
)


@pytest.mark.parametrize("trace", [TRACE, attrs.evolve(TRACE, costs=(Fraction(1),) * 3, about="")])
def test_a_written_trace_reads_back_exactly(tmp_path, trace):
    path = tmp_path / "trace.json"
    path.write_text(document_text(trace.to_document()), encoding="utf-8")
    assert read_trace(path) == trace


def test_illegal_updates_are_dropped():
    rows = [("-", 0, 1), ("+", 0, 1), ("+", 1, 0), ("+", 2, 2), ("-", 1, 0), ("-", 0, 1)]
    assert legal_updates(map(Update._make, rows)) == (("+", 0, 1), ("-", 1, 0))


def test_the_arboricity_must_hold_at_every_moment():
    triangle = [("+", 0, 1), ("+", 1, 2), ("+", 0, 2), ("-", 0, 1)]
    trace = attrs.evolve(TRACE, updates=tuple(map(Update._make, triangle)))
    assert trace.keeps_arboricity()
    assert not attrs.evolve(trace, alpha=1).keeps_arboricity()
