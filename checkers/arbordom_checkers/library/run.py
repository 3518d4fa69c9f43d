"""A `DominatingSet` on each engine, and restored copies of them, making the same calls under check."""

from __future__ import annotations

import copy
import pickle
import tempfile
import warnings
from collections.abc import Callable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from arbordom import ArboricityWarning, Change, DominatingSet, InputError, RowError
from arbordom._for_checkers import NO_CHANGE, keeper_of
from arbordom_checkers.inputs.arboricity import arboricity_at_most
from arbordom_checkers.judge.findings import crashes_found, fail, located, require_none, require_same
from arbordom_checkers.judge.state_checks import check_against_optimum, parse, settled_violations
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library import answers
from arbordom_checkers.library._assigning import check_moves
from arbordom_checkers.library._following import Sight, Watcher
from arbordom_checkers.library.model import Model, RefusedError
from arbordom_checkers.library.script import Call, Script
from arbordom_spec import State
from arbordom_spec.invariants import bounded_delta_phi
from arbordom_spec.reported import reported_change, reported_minimal
from arbordom_spec.state import Mode


def _through_a_file(ds: DominatingSet) -> DominatingSet:
    with tempfile.TemporaryDirectory() as folder:
        ds.save(path := Path(folder, "set"))
        return type(ds).load(path)


_COPIERS: dict[str, Callable[[DominatingSet], DominatingSet]] = {
    "pickle": lambda ds: pickle.loads(pickle.dumps(ds)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "file": _through_a_file,
}
_BATCHES = ("apply", "set_costs", "sync")


class Event(StrEnum):
    """What a campaign on the library should have put it through."""

    GROWN = "growth past the planned number of vertices"
    SHRUNK = "a new plan for a graph that has shrunk"
    REPRICED = "a cost outside the planned range"
    DOUBLED = "α doubled"
    WARNED = "a given α proved too small"
    REFUSED = "a call refused"
    STOPPED = "`apply` stopped at a bad row"
    BATCH_REFUSED = "`sync` or `set_costs` refused"
    SYNCED = "a change of member made by `sync`"
    IN_SYNC = "`sync` to the graph that was there"
    COSTS_SET = "a change of member made by `set_costs`"
    LOADED = "a set saved to a file and loaded"
    CONTINUED = "a change of member made by a restored copy"
    MOVED = "a vertex moved to another dominator"
    REFINED = "a served set cheaper than T ∪ H′"
    RAW = "T ∪ H′ served as it is, with refine=False"
    PAUSED = "a call that ended in mid-rebuild"
    RESUMED = "a copy made while the engine was behind"
    POSTPONED = "a call that ended with a rebuild due, and put off"
    RESUMED_POSTPONED = "a copy made while rebuilds were put off"
    CAUGHT_UP = "a catch-up that the guarantee called for"
    BEGAN_DEFERRING = "a call from current to deferring"
    KEPT_DEFERRING = "a call from deferring to deferring"
    MADE_UP = "a call from deferring to current"
    FELL_BEHIND = "a call from current to behind"
    FELL_FROM_DEFERRING = "a call from deferring to behind"
    STAYED_BEHIND = "a call from behind to behind"
    DREW_LEVEL = "a call from behind to current"


_EVENT_OF = {
    (Mode.CURRENT, Mode.DEFERRING): Event.BEGAN_DEFERRING,
    (Mode.DEFERRING, Mode.DEFERRING): Event.KEPT_DEFERRING,
    (Mode.DEFERRING, Mode.CURRENT): Event.MADE_UP,
    (Mode.CURRENT, Mode.BEHIND): Event.FELL_BEHIND,
    (Mode.DEFERRING, Mode.BEHIND): Event.FELL_FROM_DEFERRING,
    (Mode.BEHIND, Mode.BEHIND): Event.STAYED_BEHIND,
    (Mode.BEHIND, Mode.CURRENT): Event.DREW_LEVEL,
}


class LibraryRun:
    """Raises `ViolationError` at the first claim that fails.

    The spec examines the native set. The reference one, and the latest copy of each, must match it. So must a
    second native set that is seldom read, since a snapshot finishes the work that an engine has left.
    """

    state: State
    _sight: Sight

    def __init__(self, setting: Script, tally: Tally, kind: type[DominatingSet] = DominatingSet) -> None:
        self.model = Model()
        self._setting = setting
        self._tally = tally
        self._calls: list[Call] = []
        self._warned = False
        self._watcher = Watcher()
        for v, cost in setting.weight:
            self.model.add_node(v, cost)
        for edge in setting.edges:
            self.model.add_edge(*edge)
        self._all_edges = set(self.model.edges)  # those present at any moment of the latest call
        options: dict[str, Any] = {
            "alpha": setting.alpha,
            "epsilon": setting.epsilon,
            "refine": setting.refine,
            "effort": setting.effort,
            "switch_cost": setting.switch_cost,
            "assign": setting.assign,
            "handover_cost": setting.handover_cost,
        }
        self._sets: list[DominatingSet] = []
        with located(0, "as it was built"), crashes_found():
            warned = []
            for engine in ("native", "reference", "native"):
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    self._sets.append(
                        kind(setting.edges, weight=dict(setting.weight), engine=engine, **options)
                    )
                warned.append(_arboricity_warnings(caught))
                keeper_of(self._sets[-1]).set_slice(setting.slice)
            self._unread = self._sets.pop()
            self._check_warnings(warned)
            self._check()
        tally.runs += 1

    @property
    def script(self) -> Script:
        """The run so far, up to and including a call that failed."""
        return attrs.evolve(self._setting, calls=tuple(self._calls))

    def make(self, call: Call) -> None:
        """Make one call on every set, and examine them."""
        self._calls.append(call)
        self._all_edges = set(self.model.edges)
        before, snapshot, sight = self.state, self._snapshot, self._sight
        with located(len(self._calls), "after the call"), crashes_found():
            unchanged = True
            if call.name == "restore":
                self._sets[2:] = map(_COPIERS[call.arguments[0]], self._sets[-2:])
                self._note(Event.LOADED, call.arguments[0] == "file")
                self._note(Event.RESUMED, keeper_of(self._sets[-1]).state == Mode.BEHIND)
                self._note(Event.RESUMED_POSTPONED, keeper_of(self._sets[-1]).state == Mode.DEFERRING)
            elif call.name == "certify":
                answers.check_certify(self._sets[-2], self.model, self._tally)
                require_same(
                    "Reading", "a set that was read and one that was not", snapshot, self._unread.snapshot()
                )
            else:
                steps = [(v,) for v in call.arguments] if call.name == "remove_node" else [call.arguments]
                unchanged = all([self._update(call.name, arguments) for arguments in steps])  # noqa: C419 - all must run
            self._check()
            if unchanged:
                require_same("Nothing Changed", "the states before and after", snapshot, self._snapshot)
            elif call.name == "improve":
                self._check_improved(before)
            else:
                self._check_transition(sight, call)
        self._note_events(before)
        self._tally.updates += 1

    def _update(self, name: str, arguments: tuple[Any, ...]) -> bool:
        """Update the model and the sets, and return whether the call must have changed nothing."""
        graph = self.model.costs, self.model.edges  # `sync` replaces both
        expected = self._predict(name, arguments)
        was_in_sync = name == "sync" and expected is None and graph == (self.model.costs, self.model.edges)
        warned, changes, catch_ups = [], [], keeper_of(self._unread).catch_ups
        for ds in *self._sets, self._unread:
            members, dominators = set(ds), ds.dominators()
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                change, refused_at = _outcome(ds, name, arguments)
            warned.append(_arboricity_warnings(caught))
            require_same(
                "Refusal", "the step that must be refused and the one that was", expected, refused_at
            )
            require_none(list(reported_change(members, change.added, change.removed, set(ds))))
            check_moves(ds, dominators, change, is_one_update=name not in (*_BATCHES, "improve"))
            changes.append(change)
        self._check_warnings(warned)
        require_same("Reading", "the changes of a set that was read and one that was not", changes[0], change)
        moves = [each.moved for each in changes]
        require_same("Lockstep", "the moves of the sets and their copies", [moves[0]] * len(moves), moves)
        self._note(Event.MOVED, bool(change.moved))
        if not self._warned:
            answers.check_guarantee(self._unread, self.model)
        self._note(Event.PAUSED, keeper_of(self._unread).is_paused)
        self._note(Event.CAUGHT_UP, name != "improve" and keeper_of(self._unread).catch_ups > catch_ups)
        self._note(Event.CONTINUED, len(self._sets) > 2 and bool(change))
        self._note(Event.STOPPED if expected else Event.REFUSED, expected is not None)
        self._note(Event.BATCH_REFUSED, name in ("set_costs", "sync") and expected is not None)
        self._note(Event.SYNCED, name == "sync" and bool(change))
        self._note(Event.COSTS_SET, name == "set_costs" and bool(change))
        self._note(Event.IN_SYNC, was_in_sync and bool(self.model.edges))
        return expected == 0 or was_in_sync

    def _predict(self, name: str, arguments: tuple[Any, ...]) -> int | None:
        """Update the model, and return the index of the row that must be refused; a plain call is row 0."""
        if name == "improve":
            return None if self._setting.refine else 0
        rows = [(name, arguments)]
        if name == "apply":
            rows = [("add_edge" if op else "remove_edge", (u, v)) for op, u, v in arguments]
        for index, (method, row) in enumerate(rows):
            try:
                getattr(self.model, method)(*row)
            except RefusedError:
                return index
            if method == "add_edge" and len(set(row)) == 2:
                self._all_edges.add(frozenset(row))
        self._all_edges |= self.model.edges
        return None

    def _check_warnings(self, counts: Sequence[int]) -> None:
        require_same("Lockstep", "the numbers of warnings", [counts[0]] * len(counts), list(counts))
        if counts[0]:
            alpha, number = self._setting.alpha, {v: i for i, v in enumerate(set().union(*self._all_edges))}
            if self._warned or counts[0] > 1:
                fail("Fair Warning", "the arboricity warning came a second time")
            if alpha is None or arboricity_at_most(
                alpha, ((number[u], number[v]) for u, v in self._all_edges)
            ):
                fail("Fair Warning", f"the arboricity warning came with no cause, as alpha is {alpha}")
            self._warned = True
            self._note(Event.WARNED, True)

    def _check(self) -> None:
        self._snapshot, *others = (ds.snapshot() for ds in self._sets)
        state = self.state = parse(self._snapshot, any_mode=True)
        require_none(settled_violations(state, self._tally))
        answers.check_graph(state, self.model)
        check_against_optimum(state, self._tally)
        served = state.reported or frozenset()
        if not self._setting.refine:
            require_same("Raw Set", "the served set and T ∪ H′", served, state.solution)
        if not self._warned:
            answers.check_guarantee(self._sets[0], self.model)
        if self._setting.alpha is not None:
            require_same(
                "Given Alpha", "the α given and the one in force", self._setting.alpha, self._sets[0].alpha
            )
        for index, other in enumerate(others, 1):
            claim, what = (
                ("Lockstep", "the two engines") if index == 1 else ("Restored", "a set and its copy")
            )
            require_same(claim, what, self._snapshot, other)
        for ds in *self._sets, self._unread:
            answers.check_answers(ds, state, self.model)
        self._sight = self._watcher.look(self._unread, state)
        self._note(Event.POSTPONED, state.mode == Mode.DEFERRING and any(bounded_delta_phi(state)))

    def _check_transition(self, before: Sight, call: Call) -> None:
        """A call of many updates has states in between, which cannot be seen."""
        if call.name not in _BATCHES and (call.name != "remove_node" or len(call.arguments) == 1):
            self._watcher.check(before, call, self._sight)
        if event := _EVENT_OF.get((before.state.mode, self.state.mode)):
            self._note(event, True)

    def _check_improved(self, before: State) -> None:
        require_none(list(reported_minimal(self.state)))
        old, new = (state.cost(state.reported or ()) * state.cost_unit for state in (before, self.state))
        if new > old:
            fail("Improvement", f"improve raised the cost from {old} to {new}")

    def _note_events(self, before: State) -> None:
        old, new = before.parameters, self.state.parameters
        self._note(Event.GROWN, len(self.state.vertices) > old.capacity)
        self._note(
            Event.SHRUNK, new.capacity != old.capacity and len(self.state.vertices) < len(before.vertices)
        )
        self._note(Event.REPRICED, new.cost_ratio > old.cost_ratio)
        self._note(Event.RAW, not self._setting.refine)
        self._note(Event.DOUBLED, new.alpha > old.alpha)
        self._note(Event.REFINED, self.state.cost(self.state.reported or ()) < self.state.solution_cost)

    def _note(self, event: Event, met: bool) -> None:
        if met:
            self._tally.events[event] += 1


def _outcome(ds: DominatingSet, name: str, arguments: tuple[Any, ...]) -> tuple[Change, int | None]:
    """Make the call, and return its change and the index of the row that it refused, if any."""
    if name == "apply":
        as_array = arguments and all(type(v) is int and abs(v) < 2**63 for row in arguments for v in row)
        arguments = (np.array(arguments) if as_array else arguments,)
    elif name == "set_costs":
        arguments = (dict(arguments),)
    elif name == "sync":
        arguments = (arguments[0], None if arguments[1] is None else dict(arguments[1]))
    try:
        return getattr(ds, name)(*((0,) if name == "improve" else arguments)), None
    except RowError as error:
        return error.change, error.index
    except InputError:
        return NO_CHANGE, 0


def _arboricity_warnings(caught: list[warnings.WarningMessage]) -> int:
    return sum(issubclass(each.category, ArboricityWarning) for each in caught)


def replay_script(script: Script, tally: Tally, kind: type[DominatingSet] = DominatingSet) -> LibraryRun:
    """Make every call of the script under check."""
    run = LibraryRun(script, tally, kind)
    for call in script.calls:
        run.make(call)
    return run
