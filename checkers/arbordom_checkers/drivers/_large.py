"""Runs on 100 to 100,000 vertices, with the engines in lockstep at every update and the spec at intervals."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from random import Random

import attrs

from arbordom._for_checkers import FAMILIES, generate
from arbordom_checkers.failures.failure import Failure
from arbordom_checkers.inputs.costs import EPSILONS
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge._program_run import AnyRun, begin_run
from arbordom_checkers.judge.checked_run import Depth
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.subject import Subject

SIZES = (100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
_COST_RATIOS = (1, 1, 4, 100, 10**4, 10**6, 10**9)
_SHORTEST_RUN = 4  # in updates for each vertex
# A check reads every vertex, so this many updates for each vertex lie between two checks.
_INTERVAL = 2


@attrs.frozen
class LargeRun:
    """One run of a large campaign, drawn but not yet made."""

    seed: str
    source: str
    vertices: int
    alpha: int
    arboricity: int
    epsilon: Fraction
    cost_ratio: int
    length: int

    @classmethod
    def drawn(cls, seed: int, vertices: int, index: int, source: str | None = None) -> LargeRun:
        """Draw the run of this size with this index. The first has hubs and costs a million apart."""
        random = Random(f"{seed}/{vertices}/{index}")
        source = source or ("hubs" if index % 4 == 0 else random.choice(list(FAMILIES)))
        arboricity = FAMILIES[source].arboricity(random.choice((1, 2, 2, 3, 5) if index else (1, 2)))
        return cls(
            seed=f"{seed}/{vertices}/{index}/updates",
            source=source,
            vertices=vertices,
            alpha=random.choice((1, arboricity)),
            arboricity=arboricity,
            epsilon=random.choice(EPSILONS),
            cost_ratio=random.choice(_COST_RATIOS) if index else 10**6,
            # Long enough to build the graph, which takes some two updates an edge, and then to change it.
            length=vertices * (max(_SHORTEST_RUN, 3 * arboricity) if index else _SHORTEST_RUN),
        )

    def make(self, subject: Subject, audit_every: int | None = None) -> tuple[Tally, Failure | None]:
        """Make the run. Each `audit_every` updates have one audit, of a rebuild if one comes late in them."""
        random, tally = Random(self.seed), Tally()
        interval = audit_every or _INTERVAL * self.vertices
        setting = Trace(self.alpha, self.epsilon, self._costs(random))
        run: AnyRun | None = None
        try:
            run = begin_run(setting, subject, tally)
            due = interval * 3 // 4
            for number, update in zip(range(1, self.length + 1), self._updates(random), strict=False):
                if number == self.length or (number % interval == 0 and number >= due):
                    run.apply(update, Depth.AUDIT)
                elif number >= due:
                    rebuilds = tally.rebuilds
                    run.apply(update, Depth.IF_REBUILT)
                    if tally.rebuilds == rebuilds:
                        continue
                else:
                    run.apply(update, Depth.UNCHECKED)
                    continue
                due += interval
        except ViolationError as error:
            return tally, Failure(run.trace if run else setting, subject, error.finding)
        return tally, None

    def _costs(self, random: Random) -> tuple[Fraction, ...]:
        """Floats, as users give them, spread evenly over the levels. A palette makes some of them equal."""
        spread = math.log(self.cost_ratio)
        drawn = (math.exp(-spread * random.random()) for _ in range(random.choice((3, 30, 1000))))
        palette = [Fraction(cost) for cost in (1, 1 / self.cost_ratio, *drawn)]
        return tuple(random.sample(palette[:2] + random.choices(palette, k=self.vertices - 2), self.vertices))

    def _updates(self, random: Random) -> Iterator[Update]:
        """The family's stream, in which edges also flicker, and vertices lose their edges and get them back.

        A family deletes nothing until its graph is built, and never many edges of one vertex at once.
        """
        neighbours: list[dict[int, None]] = [{} for _ in range(self.vertices)]
        flicker, hubs_stripped = random.choice((0.05, 0.2, 0.4)), 3 / self.length
        for op, u, v in generate(
            self.source, self.vertices, self.length, self.arboricity, random.getrandbits(32)
        ):
            yield Update("-+"[op], u, v)
            if not op:
                del neighbours[u][v], neighbours[v][u]
                continue
            neighbours[u][v] = neighbours[v][u] = None
            chance = random.random()
            if chance < flicker:
                yield from (Update("-", v, u), Update("+", v, u))
            end = max(u, v, key=lambda end: len(neighbours[end]))
            # The odds fall with the degree, so that stripping takes a fixed share of the updates.
            if 1 - chance < max(0.05 / len(neighbours[end]), hubs_stripped):
                cut = random.sample(list(neighbours[end]), random.randint(1, len(neighbours[end])))
                yield from (Update("-", end, other) for other in cut)
                yield from (Update("+", other, end) for other in random.sample(cut, len(cut)))


def plan_large(
    seed: int, updates: int, source: str | None = None, vertices: int | None = None
) -> list[LargeRun]:
    """Return the runs of a campaign of exactly so many updates, shared evenly among the sizes that fit.

    The longest come first, so that no process is left to finish one alone.
    """
    fitting = [size for count, size in enumerate(SIZES, 1) if _SHORTEST_RUN * size * count <= updates]
    sizes = [vertices] if vertices else fitting or [SIZES[0]]
    runs, counts = [], Counter[int]()
    for place, size in enumerate(sizes):
        left = (updates + place) // len(sizes)
        while left:
            run = LargeRun.drawn(seed, size, counts[size], source)
            counts[size] += 1
            # A stub of a run would pay for its checks and barely build a graph.
            length = left if left < run.length + size else run.length
            runs.append(attrs.evolve(run, length=length))
            left -= length
    return sorted(runs, key=lambda run: -run.length)
