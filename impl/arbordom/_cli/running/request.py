"""One run as the user has asked for it. All that can be refused is refused before the file is read."""

from __future__ import annotations

from pathlib import Path

import attrs

from arbordom._cli.output import STANDARD_OUTPUT, check_target
from arbordom._cli.search import Finish
from arbordom._cli.state.lock import lock_path
from arbordom._errors import InputError
from arbordom._readers import ReadOptions
from arbordom._solving.settings import Settings


@attrs.frozen(kw_only=True)
class Outputs:
    """What to print, and the files to write."""

    as_json: bool
    changes: bool
    output: Path | None
    dominators: Path | None
    certificate: Path | None
    plot: Path | None
    draw: Path | None

    def __attrs_post_init__(self) -> None:
        files = {"--output": self.output, "--dominators": self.dominators, "--certificate": self.certificate}
        printed = [flag for flag, target in files.items() if target == STANDARD_OUTPUT]
        if printed and (self.as_json or self.changes or len(printed) > 1):
            raise InputError(
                f"{printed[0]} - cannot share standard output with --json, --changes or another file"
            )

    @property
    def files(self) -> list[Path]:
        """Those that are given."""
        return [
            path for path in (self.output, self.dominators, self.certificate, self.plot, self.draw) if path
        ]


@attrs.frozen(kw_only=True)
class Request:
    """The flags of the same names. `skips` is --on-error skip."""

    file: str
    reading: ReadOptions
    skips: bool
    settings: Settings
    finish: Finish
    state: Path | None
    save_every: int | None
    outputs: Outputs

    def __attrs_post_init__(self) -> None:
        if self.settings.raw and (flags := self.refining_flags()):
            raise InputError(f"{flags[0]} cannot go with --raw, which reports the paper's set untouched")
        self._check_state()
        self._check_start()
        targets = self.outputs.files + ([self.state, lock_path(self.state)] if self.state else [])
        inputs = (self.file, self.reading.get("costs"), self.settings.start)
        for index, target in enumerate(targets):
            check_target(target, *inputs, *targets[index + 1 :])

    def refining_flags(self) -> list[str]:
        """Return the given flags that mean nothing for the paper's own set."""
        seconds = {"--improve": self.finish.improve, "--solve": self.finish.solve}
        return [flag for flag in seconds if seconds[flag] is not None] + self.settings.refining_flags()

    @property
    def searches(self) -> bool:
        """Whether a search ends the run. It ignores the prices, so a set that should hold still has none."""
        holds_still = self.settings.wants_stability or self.state is not None
        # --solve has a search of its own.
        return self.finish.improve is not None or not (holds_still or self.settings.raw or self.finish.solve)

    def _check_state(self) -> None:
        state = self.state
        if self.save_every is not None and self.save_every < 1:
            raise InputError(f"--save-every takes a number of updates from 1 up, not {self.save_every}")
        if self.save_every and not state:
            raise InputError("--save-every needs --state, to say where to save")
        if state and (state == STANDARD_OUTPUT or (state.exists() and not state.is_file())):
            raise InputError(f"--state takes a regular file, and {state} is none")
        if state and self.outputs.draw:
            raise InputError("--draw cannot go with --state, since it needs the whole input at once")

    def _check_start(self) -> None:
        start = self.settings.start
        if start == STANDARD_OUTPUT and "-" in (self.file, str(self.reading.get("costs"))):
            raise InputError("--start and another input cannot both come from standard input")
        is_resumed = self.state and self.state.exists()
        if start and start != STANDARD_OUTPUT and not is_resumed and not start.exists():
            raise InputError(f"--start: there is no file {start}")
