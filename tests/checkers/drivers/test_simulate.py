"""The simulator."""

import attrs

from arbordom_checkers.drivers.simulate import ANYWHERE, SOURCES, Run, plan, simulate
from arbordom_checkers.inputs.costs import STYLES
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.subject import Subject

SEED = 3


def total_of(runs, subject, **options):
    total = Tally()
    for tally, failure in simulate(runs, subject, **options):
        assert failure is None
        total.add(tally)
    return total


def test_a_campaign_meets_every_rare_case_and_no_violation():
    runs = list(plan(SEED, 5_000))
    total = total_of(runs, Subject(), audit_every=4)
    assert (total.updates, total.missed) == (5_000, [])
    assert total.audits >= 1_250
    assert {run.source for run in runs} == set(SOURCES)
    assert {run.cost_style for run in runs} == set(STYLES)


def test_every_source_keeps_the_ledger_and_its_arboricity():
    sources = [source for source in SOURCES if source != ANYWHERE]
    runs = [run for source in sources for run in plan(SEED, 30, source, vertices=6)]
    runs = [attrs.evolve(run, alpha=run.arboricity) for run in runs]
    # The ledger refuses a stream that is denser than it claims.
    assert total_of(runs, Subject(ledger=True)).ledger_updates == 30 * len(sources)


def test_every_source_runs_on_two_vertices():
    runs = [run for source in SOURCES for run in plan(SEED, 20, source, vertices=2)]
    assert total_of(runs, Subject()).updates == 20 * len(SOURCES)


def test_the_seed_decides_the_outcome_whatever_the_number_of_processes():
    runs = list(plan(3, 150))
    assert total_of(runs, Subject()) == total_of(list(plan(3, 150)), Subject(), jobs=2)
    assert Run.drawn(3, 0) != Run.drawn(4, 0)
