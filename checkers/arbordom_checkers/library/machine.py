"""The Hypothesis machine over the public `DominatingSet`. No bound on the arboricity holds it back."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random
from typing import Any

import attrs
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from arbordom import DominatingSet
from arbordom._for_checkers import DEFAULT_SLICE
from arbordom_checkers.drivers.machine import SEED, SMALL, drive
from arbordom_checkers.inputs.costs import EPSILONS
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.failure import LibraryFailure
from arbordom_checkers.library.run import LibraryRun
from arbordom_checkers.library.script import Call, Label, Script

_LABELS: tuple[Label, ...] = (0, 1, 2, 3, 4, 5, 6, 7, -1, 2**70, "a", "é")
_COSTS = (1, 2, 3, 1.0, 0.1, 2.5, Fraction(1, 3), Fraction(24, 25), Fraction(4, 5), 40, 1e-5, 10**6)
_DOUBTFUL_COSTS = (0, -1.5, 1e20)  # the last is allowed only while no cost is far below it
_FIRST_VISITOR = 100  # the labels from here up come and go in crowds

LABEL = st.sampled_from(_LABELS)
COST = st.sampled_from(_COSTS + _DOUBTFUL_COSTS)


class LibraryMachine(RuleBasedStateMachine):
    """Draws the options and a graph to start from, then calls. Some of them must be refused."""

    run: LibraryRun

    def __init__(self, kind: type[DominatingSet], tally: Tally, failures: list[LibraryFailure]) -> None:
        super().__init__()
        self.kind, self.tally, self.failures = kind, tally, failures

    @initialize(
        alpha=st.sampled_from((None, None, 1, 3)),
        epsilon=st.sampled_from(EPSILONS),
        refine=st.sampled_from((True, True, False)),
        effort=st.sampled_from((1.0, 1.0, 0.0, 0.25, 8.0)),
        slice=st.sampled_from((3, 10, 40, DEFAULT_SLICE)),
        edges=st.sampled_from((0, 0, 4, 16)),
        seed=SEED,
    )
    def begin(
        self,
        alpha: int | None,
        epsilon: Fraction,
        refine: bool,
        effort: float,
        slice: int,
        edges: int,
        seed: bytes,
    ) -> None:
        random = Random(seed)
        pairs = tuple((random.choice(_LABELS), random.choice(_LABELS)) for _ in range(edges))
        weight = {u: random.choice(_COSTS) for u, _ in pairs[: random.choice((0, edges))]}
        setting = Script(alpha, epsilon, refine, pairs, tuple(weight.items()), effort=effort, slice=slice)
        setting = attrs.evolve(
            setting,
            switch_cost=random.choice((0.01, 0.01, 0.0, 0.5)),
            assign=random.random() < 0.5,
            handover_cost=random.choice((0.0, 0.0, 0.0, 0.3)),
        )
        try:
            self.run = LibraryRun(setting, self.tally, self.kind)
        except ViolationError as error:
            self.failures.append(LibraryFailure(setting, error.finding, self.kind))
            raise

    @rule(v=LABEL, cost=st.none() | COST)
    def add_node(self, v: Label, cost: Any) -> None:
        self._call("add_node", v, *([] if cost is None else [cost]))

    @rule(v=LABEL)
    def remove_node(self, v: Label) -> None:
        self._call("remove_node", v)

    @rule(v=LABEL, cost=COST)
    def set_cost(self, v: Label, cost: Any) -> None:
        self._call("set_cost", v, cost)

    @rule(u=LABEL, v=LABEL)
    def add_edge(self, u: Label, v: Label) -> None:
        self._call("add_edge", u, v)

    @rule(u=LABEL, v=LABEL)
    def remove_edge(self, u: Label, v: Label) -> None:
        self._call("remove_edge", u, v)

    @rule(seed=SEED)
    def toggle_some_edges(self, seed: bytes) -> None:
        random = Random(seed)
        for _ in range(6):
            edges = self._edges()
            if edges and random.random() < 0.4:
                self._call("remove_edge", *random.choice(edges))
            else:
                self._call("add_edge", *random.sample(_LABELS, 2))

    @rule(seed=SEED, labels=st.sampled_from((8, 12)), bad_row=st.none() | SMALL)
    def apply(self, seed: bytes, labels: int, bad_row: int | None) -> None:
        random, present, rows = Random(seed), set(self.run.model.edges), []
        for _ in range(20):
            edge = random.sample(_LABELS[:labels], 2)
            rows.append((int(frozenset(edge) not in present), *edge))
            present ^= {frozenset(edge)}
        if bad_row is not None:
            rows.insert(bad_row % len(rows), (0, 0, 0))
        self._call("apply", *rows)

    @rule(seed=SEED, stranger=st.sampled_from((False, False, True)))
    def set_costs(self, seed: bytes, stranger: bool) -> None:
        random = Random(seed)
        vertices = [v for v in self.run.model.costs if random.random() < 0.6] + ["stranger"] * stranger
        self._call("set_costs", *((v, _some_cost(random)) for v in vertices))

    @rule(seed=SEED, changes=st.sampled_from((0, 1, 3, 12)), weighted=st.booleans())
    def sync(self, seed: bytes, changes: int, weighted: bool) -> None:
        """To a graph that differs in a few edges and costs. Without costs, it has no isolated vertex."""
        random, edges, costs = Random(seed), self._edges(), dict(self.run.model.costs)
        random.shuffle(edges)
        edges = edges[changes:] + [random.choices(_LABELS, k=2) for _ in range(changes)]
        for v in random.sample(_LABELS, changes):
            if costs.pop(v, None) is None or random.random() < 0.5:
                costs[v] = _some_cost(random)
        self._call("sync", tuple(map(tuple, edges)), tuple(costs.items()) if weighted else None)

    @rule(how=st.sampled_from(("pickle", "copy", "deepcopy", "file", "file")))
    def save_and_restore(self, how: str) -> None:
        self._call("restore", how)

    @rule(name=st.sampled_from(("improve", "certify")))
    def improve_or_certify(self, name: str) -> None:
        self._call(name)

    @precondition(lambda self: self._has_had_no_crowd() and self.run.state.parameters.capacity < 300)
    @rule(restore=st.booleans())
    def outgrow_the_plan(self, restore: bool) -> None:
        crowd = range(_FIRST_VISITOR, _FIRST_VISITOR + self.run.state.parameters.capacity + 1)
        self._visit(crowd, pairwise([0, *crowd]), restore)

    @precondition(lambda self: self._has_had_no_crowd() and len(self.run.script.calls) > 10)
    @rule(restore=st.booleans())
    def outgrow_alpha(self, restore: bool) -> None:
        """The clique also leaves enough unused ids behind to have the rest numbered anew."""
        # A dear vertex packs enough to hide the clique's cost.
        self._call("remove_node", *(v for v, cost in self.run.model.costs.items() if cost > 1))
        crowd = range(_FIRST_VISITOR, _FIRST_VISITOR + 51)
        self._visit(crowd, combinations(crowd, 2), restore)

    @precondition(lambda self: self._has_had_no_crowd() and self.run.state.cost_unit == 1)
    @rule(seed=SEED)
    def churn_in_a_crowd(self, seed: bytes) -> None:
        """Rebuilds are put off only where no one vertex weighs much."""
        random, crowd = Random(seed), range(_FIRST_VISITOR, _FIRST_VISITOR + 60)
        edges = random.sample(list(combinations(crowd, 2)), 120)
        for count in _FIRST_VISITOR, 8, 8, 8, 8, 8, 8:
            present = self.run.model.edges
            self._call(
                "apply", *((int(frozenset(e) not in present), *e) for e in random.sample(edges, count))
            )
            for edge in random.sample(edges, 2):
                self._call("remove_edge" if frozenset(edge) in present else "add_edge", *edge)
            if random.random() < 0.3:
                self._call("restore", "file")
        self._call("remove_node", *(v for v in crowd if v in self.run.model.costs))

    def _visit(self, crowd: range, edges: Iterable[tuple[int, int]], restore: bool) -> None:
        """A crowd makes every check slow, so it leaves again at once."""
        self._call("apply", *((1, u, v) for u, v in edges))
        if restore:
            self._call("restore", "pickle")
        self._call("remove_node", *crowd)

    def _has_had_no_crowd(self) -> bool:
        return all(len(call.arguments) < _FIRST_VISITOR for call in self.run.script.calls)

    def _edges(self) -> list[list[Label]]:
        """In an order that does not depend on how strings are hashed."""
        return sorted((sorted(edge, key=str) for edge in self.run.model.edges), key=str)

    def _call(self, name: str, *arguments: Any) -> None:
        try:
            self.run.make(Call(name, arguments))
        except ViolationError as error:
            self.failures.append(LibraryFailure(self.run.script, error.finding, self.kind))
            raise


def _some_cost(random: Random) -> Any:
    """One of many in a call, so it is seldom doubtful."""
    return random.choice(_DOUBTFUL_COSTS if random.random() < 0.05 else _COSTS)


def run_library_machine(
    tally: Tally, seed: int, runs: int, kind: type[DominatingSet] = DominatingSet
) -> LibraryFailure | None:
    """Return the first failure that the machine finds in so many runs, if it finds one."""
    failures: list[LibraryFailure] = []
    drive(lambda: LibraryMachine(kind, tally, failures), seed, runs, steps=30)
    return failures[0] if failures else None
