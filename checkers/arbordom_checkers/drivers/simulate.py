"""Long seeded runs. Each draws its own parameters, costs and opponent, so a seed and an index repeat it."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from functools import partial
from random import Random

import attrs

from arbordom._for_checkers import FAMILIES, generate
from arbordom_checkers.drivers._large import LargeRun
from arbordom_checkers.drivers._parallel import in_order
from arbordom_checkers.failures.failure import Failure
from arbordom_checkers.failures.replay import check_ledger
from arbordom_checkers.inputs._built import START_STYLES, built_start
from arbordom_checkers.inputs._fuse import EXTRA_VERTICES
from arbordom_checkers.inputs.costs import EPSILONS, STYLES, draw_costs
from arbordom_checkers.inputs.moves import ADVERSARIES, Board
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge._program_run import AnyRun, begin_run
from arbordom_checkers.judge.checked_run import Depth
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.subject import Subject

ADAPTIVE = "adaptive"  # a mix of adversaries, drawn anew for each run
TIDES = "tides"  # the mix that works WaterFilling, which other runs seldom give anything to do
ANYWHERE = "anywhere"  # a few moves from a sound state built at random
SOURCES = (ADAPTIVE, TIDES, *FAMILIES, ANYWHERE)

_SOURCE_ODDS = {ADAPTIVE: 12, TIDES: 2, **dict.fromkeys(FAMILIES, 1)}
_UPDATES_FROM_A_START = 4
_RUNS_PER_PROCESS = 20  # of an outside program
# A check costs time in proportion to n, and most rare cases need few vertices, so most runs are small.
_SIZE_ODDS = {(3, 6): 250, (7, 9): 200, (10, 16): 25, (17, 30): 4, (31, 100): 1}
_ARBORICITIES = (1, 1, 2, 2, 3, 4, 5)
_LONGEST_RUN = 200  # or three updates for each vertex, if that is more
_STYLE_MIX = [*STYLES, "rebuild ties", *["weight ties"] * 5]
_TIDE_STYLES = [*(style for style in STYLES if "a few cheap" in style), "full ties, a few cheap"]
_TIDE_ODDS = {"flicker cheap": 3, "overfill dear": 2, "cut from dominator": 1, "climb": 1}


@attrs.frozen
class Run:
    """One run of a campaign, drawn but not yet made."""

    seed: str
    source: str
    vertices: int
    alpha: int
    arboricity: int  # above α in some runs: only the ratio and the running time may depend on α being right
    epsilon: Fraction
    cost_style: str
    length: int

    @classmethod
    def drawn(cls, seed: int, index: int, source: str | None = None, vertices: int | None = None) -> Run:
        """Draw the run with this index; `source` and `vertices` fix what would be drawn."""
        random = Random(f"{seed}/{index}")
        source = source or random.choices(list(_SOURCE_ODDS), list(_SOURCE_ODDS.values()))[0]
        if source == ANYWHERE:
            return cls._drawn_anywhere(f"{seed}/{index}/start", vertices)
        (sizes,) = random.choices(list(_SIZE_ODDS), list(_SIZE_ODDS.values()))
        vertices = vertices or random.randint(*((12, 15) if source == TIDES else sizes))
        arboricity = 2 if source == TIDES else random.choice(_ARBORICITIES)
        if source in FAMILIES:
            arboricity = FAMILIES[source].arboricity(arboricity)
        cost_style = random.choice(_TIDE_STYLES if source == TIDES else _STYLE_MIX)
        # A weight comes near a threshold only if the degree is some three times α.
        crowded = source == TIDES or cost_style == "weight ties"
        return cls(
            seed=f"{seed}/{index}/updates",
            source=source,
            vertices=vertices,
            alpha=random.choice((1, 1, 1, 1, arboricity) if crowded else (1, arboricity)),
            arboricity=arboricity,
            epsilon=random.choice(EPSILONS),
            cost_style=cost_style,
            length=max(3 * vertices, min(_LONGEST_RUN, vertices * random.choice((3, 3, 6, 6, 12, 20)))),
        )

    @classmethod
    def _drawn_anywhere(cls, seed: str, vertices: int | None) -> Run:
        random = Random(seed)
        arboricity = random.choice(_ARBORICITIES)
        return cls(
            seed=f"{seed}/updates",
            source=ANYWHERE,
            vertices=max(EXTRA_VERTICES + 2, vertices or random.randint(6, 18)),
            alpha=random.choice((1, 1, arboricity)),
            arboricity=arboricity,
            epsilon=random.choice(EPSILONS),
            cost_style=random.choice(START_STYLES),
            length=_UPDATES_FROM_A_START,
        )

    def make(self, subject: Subject, audit_every: int = 1) -> tuple[Tally, Failure | None]:
        """Make the run, with the spec checked at every update and an audit at each `audit_every`-th."""
        random, tally = Random(self.seed), Tally()
        setting, run = self._setting(random), None
        try:
            run = begin_run(setting, subject, tally)
            updates = self._updates(setting, run, random)
            # Counted from the end, so that the last update is audited.
            for left, update in zip(reversed(range(self.length)), updates, strict=False):
                run.apply(update, Depth.SPEC if left % audit_every else Depth.AUDIT)
            if subject.ledger and self.arboricity <= self.alpha and not setting.start:
                check_ledger(run.trace, subject, tally)
        except ViolationError as error:
            return tally, Failure(run.trace if run else setting, subject, error.finding)
        return tally, None

    def _setting(self, random: Random) -> Trace:
        if self.source == ANYWHERE:
            drafted = self.vertices - EXTRA_VERTICES
            return built_start(drafted, self.alpha, self.arboricity, self.epsilon, self.cost_style, random)
        costs = draw_costs(self.cost_style, self.vertices, self.alpha, self.epsilon, random)
        return Trace(self.alpha, self.epsilon, costs)

    def _updates(self, setting: Trace, run: AnyRun, random: Random) -> Iterator[Update]:
        if self.source in FAMILIES:
            rows = generate(self.source, self.vertices, self.length, self.arboricity, random.getrandbits(32))
            yield from (Update("-+"[op], u, v) for op, u, v in rows)
            return
        board = Board.at_start(setting, self.arboricity)
        for _, u, v in setting.updates if setting.start and random.random() < 0.5 else ():
            yield from board.toggle(u, v)
        if self.source == TIDES:
            odds, opening = _TIDE_ODDS, ["overfill dear"] * 3
        else:
            # Each run leaves some adversaries out, since one can undo what another needs.
            odds = {name: random.choice((0, 0, 1, 3)) for name in ADVERSARIES} | {
                "random": random.choice((1, 3))
            }
            opening = [] if setting.start else ["overfill"] * random.randint(0, 2)
        if self.cost_style == "rebuild ties" and not setting.start:
            yield from board.toggle(0, 1, times=2)
        drawn = iter(lambda: random.choices(list(odds), list(odds.values()))[0], None)
        for name in itertools.chain(opening, drawn):
            yield from ADVERSARIES[name](board, run.records, random)


def plan(
    seed: int, updates: int, source: str | None = None, vertices: int | None = None, *, starts: bool = True
) -> Iterator[Run]:
    """Yield the runs of a campaign of exactly so many updates.

    With `starts` and no `source`, a short run from a built start follows each run from the empty graph.
    """
    has_room = vertices is None or vertices >= EXTRA_VERTICES + 2
    sources = (None, ANYWHERE) if starts and has_room and not source else (source,)
    for index, each in ((index, each) for index in itertools.count() for each in sources):
        if updates <= 0:
            return
        run = Run.drawn(seed, index, each, vertices)
        yield attrs.evolve(run, length=min(run.length, updates))
        updates -= run.length


Outcome = tuple[Tally, Failure | None]


def simulate(
    runs: Sequence[Run | LargeRun], subject: Subject, jobs: int = 1, audit_every: int | None = None
) -> Generator[Outcome, None, None]:
    """Yield each run's outcome, in order whatever the number of processes."""
    size = _RUNS_PER_PROCESS if subject.program else 1
    batches = [runs[first : first + size] for first in range(0, len(runs), size)]
    with closing(in_order(partial(_make, subject, audit_every), batches, jobs)) as outcomes:
        yield from itertools.chain.from_iterable(outcomes)


def _make(subject: Subject, audit_every: int | None, runs: Sequence[Run | LargeRun]) -> list[Outcome]:
    outcomes = []
    with subject.attended():
        for run in runs:
            outcomes.append(run.make(subject, audit_every) if audit_every else run.make(subject))
            if outcomes[-1][1]:
                break
    return outcomes
