"""The campaign on large graphs, and the lockstep that it rests on."""

from collections import Counter
from fractions import Fraction

import pytest

from arbordom._engines.native import NativeEngine
from arbordom._engines.reference import ReferenceEngine
from arbordom_checkers.drivers._large import SIZES, plan_large
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge._lockstep import Glance
from arbordom_checkers.judge.checked_run import CheckedRun, Depth
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.subject import FAULTS, Subject


def test_a_full_campaign_gives_every_size_its_share_with_hubs_and_wide_costs():
    runs, updates = plan_large(1, 3_000_000), Counter()
    for run in runs:
        updates[run.vertices] += run.length
    assert (updates.total(), min(updates.values())) == (3_000_000, 3_000_000 // len(SIZES))
    assert {run.vertices for run in runs if run.source == "hubs" and run.cost_ratio >= 10**6} == set(SIZES)


def test_a_large_campaign_checks_rebuilds_and_finds_no_violation():
    total = Tally()
    for run in plan_large(1, 12_000):
        tally, failure = run.make(Subject())
        assert failure is None
        assert tally.audits >= run.length // (2 * run.vertices)
        total.add(tally)
    assert total.sizes == {100: 4_000, 300: 4_000, 1_000: 4_000}
    assert total.rebuilds >= 10
    assert total.audits < 50


def test_a_failure_on_a_large_graph_is_shrunk():
    (run,) = plan_large(1, 400)
    _, failure = run.make(Subject(fault="insert-ignores-room"))
    assert len(failure.shrunk().trace.updates) <= 10


@pytest.mark.parametrize("fault", ["insert-never-marks", "insert-hides-deviation", "delete-does-not-prop-up"])
def test_an_unchecked_update_is_still_in_lockstep(fault):
    costs = (Fraction(1), Fraction(1, 2), *[Fraction(1)] * 30)
    setting = Trace(1, Fraction(1, 4), costs)
    updates = [*(Update("+", 0, leaf) for leaf in range(31, 0, -1)), Update("-", 0, 31)]

    def finding(depth):
        running = [engines.start(kind, setting) for kind in (FAULTS[fault], NativeEngine)]
        run = CheckedRun(setting, running, Tally())
        with pytest.raises(ViolationError) as caught:
            [run.apply(update, depth) for update in updates]
        return caught.value.finding

    assert finding(Depth.UNCHECKED).update == finding(Depth.AUDIT).update


@pytest.mark.parametrize("bits", [8, 16])
def test_the_engines_agree_when_the_counts_at_a_hub_pass_a_power_of_two(bits):
    """A slack hub is asked to forget exactly 2^bits neighbours at once."""
    size, pairs = 2**bits, 2**bits // 12
    setting = Trace(1, Fraction(1, 4), (Fraction(1), *[Fraction(1, 2**20)] * (size + 2 * pairs)))
    reference, native = (engines.start(kind, setting) for kind in (ReferenceEngine, NativeEngine))
    star = [Update("+", 0, leaf) for leaf in range(1, size + 1)]
    # Dead weight on other vertices piles up until it calls for the rebuild.
    flickers = [Update(op, u, u + 1) for u in range(size + 1, setting.vertices, 2) for op in "+-"]
    for update in star + flickers:
        engines.apply(reference, update)
        engines.apply(native, update)
    assert sum(v.tight for v in reference.vertices.values()) < pairs  # the rebuild came
    Glance(reference, native).require(star[0])
    assert reference.members() == native.members()
