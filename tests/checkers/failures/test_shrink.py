"""The shrinker, on faults whose smallest trace is known."""

from collections import Counter
from fractions import Fraction

from arbordom._families import generate
from arbordom_checkers.failures.shrink import shrink
from arbordom_checkers.inputs.trace import Trace, Update, legal_updates

LONG = Trace(
    alpha=2,
    epsilon=Fraction(1, 7),
    costs=tuple(Fraction(v + 1, 41) for v in range(30)),
    updates=tuple(Update("-+"[op], u, v) for op, u, v in generate("forests", 30, 300, 2, seed=5)),
)


def deletes_at_degree_three(trace):
    assert legal_updates(trace.updates) == trace.updates
    assert trace.keeps_arboricity()
    degree = Counter()
    for op, u, v in trace.updates:
        if op == "-" and max(degree[u], degree[v]) >= 3:
            return True
        degree.update({u: 1, v: 1} if op == "+" else {u: -1, v: -1})
    return False


def test_a_long_trace_shrinks_to_the_smallest():
    small = shrink(LONG, deletes_at_degree_three)
    assert (small.alpha, small.epsilon, small.costs) == (1, Fraction(1, 4), (1, 1, 1, 1))
    assert [update.op for update in small.updates] == ["+", "+", "+", "-"]


def test_what_the_fault_needs_is_kept():
    small = shrink(LONG, lambda trace: trace.vertices >= 7 and min(trace.costs) < Fraction(1, 8))
    assert (small.vertices, small.updates) == (7, ())
    assert sum(cost != 1 for cost in small.costs) == 1


def test_effort_bounds_the_replays():
    replays = []
    shrink(LONG, lambda trace: replays.append(trace) is not None, effort=1_000)
    assert 0 < len(replays) < 20
