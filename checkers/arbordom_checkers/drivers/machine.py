"""The Hypothesis machine over the engines. It can reach every graph of arboricity at most α, and no other."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import Any
from unittest.mock import patch

import attrs
import hypothesis
from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import HypothesisProvider
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from arbordom_checkers.failures.failure import Failure
from arbordom_checkers.inputs.costs import EPSILONS, STYLES, draw_costs
from arbordom_checkers.inputs.moves import ADVERSARIES, Board
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge.checked_run import CheckedRun
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.subject import Subject

SMALL = st.integers(0, 99)  # taken modulo the number of vertices or edges
SEED = st.lists(SMALL, min_size=3, max_size=3).map(bytes)


class EngineMachine(RuleBasedStateMachine):
    """Every update of every rule goes through a `CheckedRun`, so bulk rules skip no check.

    Hypothesis ends a run when its choices run out, which is why most rules make many updates from a few.
    """

    board: Board
    run: CheckedRun

    def __init__(self, subject: Subject, tally: Tally, failures: list[Failure]) -> None:
        super().__init__()
        self.subject, self.tally, self.failures = subject, tally, failures

    @initialize(
        vertices=st.sampled_from(range(2, 15)),
        alpha=st.sampled_from((1, 1, 2, 3, 4)),
        epsilon=st.sampled_from(EPSILONS),
        style=st.sampled_from(list(STYLES)),
        seed=SEED,
        star=st.booleans(),
    )
    def begin(
        self, vertices: int, alpha: int, epsilon: Fraction, style: str, seed: bytes, star: bool
    ) -> None:
        self._start(Trace(alpha, epsilon, draw_costs(style, vertices, alpha, epsilon, Random(seed))))
        if star:  # a high degree is slow to come by chance, and Hypothesis leaves rules out of most runs
            self._play(self.board.grow_hub(vertices - 1, 0, vertices))

    @rule(u=SMALL, v=SMALL)
    def insert(self, u: int, v: int) -> None:
        self._play(self.board.insert(self._vertex(u), self._vertex(v)))

    @precondition(lambda self: any(self.board.neighbours))
    @rule(index=SMALL, flipped=st.booleans())
    def delete(self, index: int, flipped: bool) -> None:
        edges = self.board.edges()
        u, v = edges[index % len(edges)]
        self._play(self.board.delete(v, u) if flipped else self.board.delete(u, v))

    @rule(u=SMALL, v=SMALL, times=st.integers(2, 6))
    def toggle_an_edge(self, u: int, v: int, times: int) -> None:
        self._play(self.board.toggle(self._vertex(u), self._vertex(v), times))

    @rule(hub=SMALL, first_leaf=SMALL, leaves=st.integers(2, 16))
    def grow_a_hub(self, hub: int, first_leaf: int, leaves: int) -> None:
        self._play(self.board.grow_hub(self._vertex(hub), first_leaf, leaves))

    @rule(v=SMALL, keep=st.integers(0, 2))
    def strip_a_vertex(self, v: int, keep: int) -> None:
        self._play(self.board.strip(self._vertex(v), keep))

    @rule(names=st.lists(st.sampled_from(list(ADVERSARIES)), min_size=1, max_size=3), seed=SEED)
    def let_adversaries_play(self, names: list[str], seed: bytes) -> None:
        random = Random(seed)
        for name in names * 3:
            self._play(ADVERSARIES[name](self.board, self.run.snapshot["vertices"], random))

    @precondition(lambda self: len(self.board.vertices) <= 8 and 0 < len(self.run.trace.updates) <= 6)
    @rule(extra=st.integers(1, 24))
    def pad_with_isolated_vertices(self, extra: int) -> None:
        """Their packing puts rebuilds off, so errors pile up. The paper fixes n, so the run starts again."""
        so_far = self.run.trace
        self._start(attrs.evolve(so_far, costs=so_far.costs + (max(so_far.costs),) * extra, updates=()))
        for _, u, v in so_far.updates:
            self._play(self.board.toggle(u, v))

    def _vertex(self, number: int) -> int:
        return number % len(self.board.vertices)

    def _start(self, setting: Trace) -> None:
        self.board = Board(setting.vertices, setting.alpha)
        try:
            self.run = CheckedRun.start(setting, self.subject, self.tally)
        except ViolationError as error:
            self.failures.append(Failure(setting, self.subject, error.finding))
            raise

    def _play(self, updates: Iterator[Update]) -> None:
        try:
            for update in updates:
                self.run.apply(update)
        except ViolationError as error:
            self.failures.append(Failure(self.run.trace, self.subject, error.finding))
            raise


def drive(machine: Callable[[], RuleBasedStateMachine], seed: int, examples: int, steps: int) -> None:
    """Run a machine until it has made so many runs or found a violation, the same way for the same seed."""
    settings = hypothesis.settings(
        max_examples=examples,
        stateful_step_count=steps,
        database=None,
        deadline=None,
        # Our own shrinker works on the trace, which is smaller than the choices behind it.
        phases=[hypothesis.Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    # Hypothesis mixes in the literals of whatever source is loaded, and has no setting to stop it.
    seed_alone = patch.object(HypothesisProvider, "_maybe_draw_constant", lambda *_, **__: None, create=True)
    with seed_alone, contextlib.suppress(ViolationError):
        factory: Any = hypothesis.seed(seed)(machine)
        run_state_machine_as_test(factory, settings=settings)


def run_engine_machine(subject: Subject, tally: Tally, seed: int, examples: int) -> Failure | None:
    """Return the first failure that the machine finds in so many runs, if it finds one."""
    failures: list[Failure] = []
    drive(lambda: EngineMachine(subject, tally, failures), seed, examples, steps=30)
    return failures[0] if failures else None
