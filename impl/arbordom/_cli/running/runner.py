"""One run, from opening the input to printing the summary."""

from __future__ import annotations

import json
import os
import sys
from contextlib import ExitStack

from arbordom._cli.console import progress, say, warn
from arbordom._cli.output import STANDARD_OUTPUT, check_numbered, write_dominators, write_set
from arbordom._cli.pictures.drawing import Drawing
from arbordom._cli.pictures.plot import Plot
from arbordom._cli.result import Result
from arbordom._cli.running.changes import ChangeLog
from arbordom._cli.running.request import Request
from arbordom._cli.search import Finish, write_certificate
from arbordom._cli.starting import INTERRUPTED
from arbordom._cli.state.file import StateFile, taking_charge
from arbordom._cli.state.service import Service
from arbordom._cli.state.signals import StopSignals
from arbordom._errors import InputError
from arbordom._proving.race import Outcome
from arbordom._readers import Stream, open_stream
from arbordom._readers.text.source import Source
from arbordom._solving.listener import Listener
from arbordom._solving.naming import ByLabel, ByNumber
from arbordom._solving.solve import Report, Solved, Watcher, solve


def carry_out(request: Request) -> int:
    """Do the run, and return its exit code."""
    listener = Listener()
    signals = StopSignals(listener)
    with ExitStack() as stack:
        state = None
        if request.state:
            stack.enter_context(signals)
            state = stack.enter_context(taking_charge(request.state, request))
        run = _Run(request, listener, state)
        result, outcome = run.find_set()
        # A file that cannot be written should cost the user neither the others nor the answer.
        stack.callback(run.print_summary, result)
        stack.callback(run.write_files, result, outcome)
        if run.service:
            run.service.save()
    return signals.exit_code or (INTERRUPTED if outcome.interrupted else 0)


class _Run:
    def __init__(self, request: Request, listener: Listener, state: StateFile | None) -> None:
        self.service: Service | None = None
        self._listener = listener
        self._state = state
        self._request = request
        self._outputs = outputs = request.outputs
        self._plot = Plot(outputs.plot) if outputs.plot else None
        self._drawing = Drawing(outputs.draw) if outputs.draw else None
        self._log = ChangeLog() if outputs.changes else None
        self._watchers: list[Watcher] = [watcher for watcher in (self._log, self._plot) if watcher]

    def find_set(self) -> tuple[Result, Outcome]:
        if self._state and self._log:
            # Before the input is opened, since a pipe may stay silent for long.
            self._log.reset(self._state.saved, self._state.bookmark.rows)
        with progress(wanted=not self._log) as report, self._open() as stream:
            solved = self._follow(stream, report)
            counts, bad_rows = solved.progress, stream.source.bad_rows
            stream.skip_warning(
                counts.repeats, counts.loops, counts.absent, bad_rows.count if bad_rows else 0
            )
            outcome = self._finish(solved, report)
            state = self.service.description() if self.service else None
            return Result.of(stream, solved, outcome.bound, outcome.certified, state), outcome

    def write_files(self, result: Result, outcome: Outcome) -> None:
        if self._outputs.output:
            write_set(self._outputs.output, result)
        if self._outputs.dominators:
            write_dominators(self._outputs.dominators, result)
        if self._outputs.certificate:
            write_certificate(self._outputs.certificate, result, outcome)
        if self._plot:
            self._plot.draw(result)
        if self._drawing:
            self._drawing.draw(result)

    def print_summary(self, result: Result) -> None:
        if self._outputs.as_json:
            print(json.dumps(result.to_json()))
            return
        sys.stdout.flush()
        is_aside = self._outputs.changes or STANDARD_OUTPUT in self._outputs.files
        for line in result.summary():
            say(line, sys.stderr if is_aside else sys.stdout)

    def _open(self) -> Stream:
        request, state = self._request, self._state
        reading = state.reading if state else request.reading
        try:
            return open_stream(
                request.file,
                live=bool(self._log or state),
                on_warning=warn,
                skips=request.skips,
                listener=self._listener,
                bookmark=state.bookmark if state else None,
                **reading,
            )
        except InputError:
            if not self._listener.stopped:
                raise
        # The stop came before the input could be understood, and the saved set is still to be reported.
        nothing = Stream(Source(os.devnull, listener=self._listener), reading)
        nothing.source.name, nothing.notes = "nothing", ["stopped first"]
        return nothing

    def _follow(self, stream: Stream, report: Report) -> Solved:
        if self._outputs.output:
            check_numbered(self._outputs.output, stream.first_text)
        if self._log:
            self._log.stream = stream
        if self._state:
            self.service = Service(self._state, self._request, stream, self._watchers)
            return self.service.follow(report)
        if self._drawing:
            self._drawing.preview(stream)
        may_never_end = stream.source.live and not self._drawing
        naming = ByLabel(stream) if may_never_end else ByNumber(stream)
        return solve(stream, naming, self._request.settings, self._watchers, report)

    def _finish(self, solved: Solved, report: Report) -> Outcome:
        request, ds = self._request, solved.ds
        if self._listener.stopped:
            return Finish(None, None, None).run(ds, report, searches=False)

        def heeding_a_stop(stage: str, done: float, total: float | None) -> None:
            # Each search reports between its slices, and knows how to end at Ctrl-C.
            if self._listener.stopped and total is not None:
                raise KeyboardInterrupt
            report(stage, done, total)

        outcome = request.finish.run(ds, heeding_a_stop, searches=request.searches)
        if request.searches or request.finish.solve:
            change = ds.improve(0)
            for watcher in self._watchers:
                watcher.see(solved, change)
        return outcome
