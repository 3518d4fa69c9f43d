"""The parent's end of a `worker`."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import IO, cast

from arbordom._proving import background

Problem = tuple[list[list[int]], list[int], list[int]]

_GRACE = 5  # seconds after the deadline at which a worker ends itself
_LONGEST_LIFE = 2_000_000  # seconds; about the most that a timer takes on Windows


class SolverError(Exception):
    """A solver could not start, ended, or gave a wrong answer."""


class SolverProcess:
    """Works on one problem at a time. `bound` and `cover` are its latest word on it, not yet checked."""

    def __init__(self, name: str, deadline: float) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise SolverError("there is no Python to run it with")
        # In a group of its own it does not get the terminal's Ctrl-C. -P keeps its folder out of the path.
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                process_group=None if sys.platform == "win32" else 0,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise SolverError(str(error)) from None
        self._requests = cast(IO[bytes], self._process.stdin)
        self._reports = cast(IO[bytes], self._process.stdout)
        life = min(max(deadline - time.monotonic(), 0) + _GRACE, _LONGEST_LIFE)
        self._greeting = pickle.dumps((name, life, list(map(str, sys.path))))
        self._conversation: Future[None] | None = None
        self.bound = 0
        self.cover: list[int] | None = None

    def pose(self, problem: Problem) -> None:
        self.bound = 0
        self.cover = None
        request, self._greeting = self._greeting + pickle.dumps(problem), b""
        self._conversation = background.started(partial(self._converse, request))

    def _converse(self, request: bytes) -> None:
        try:
            self._requests.write(request)
            self._requests.flush()
            while (report := pickle.load(self._reports)) is not None:
                if isinstance(report, str):
                    raise SolverError(report)
                self.cover = report[1] or self.cover
                self.bound = report[0]
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise SolverError("its process ended") from None

    def work_until(self, moment: float) -> bool:
        """Let it run, and return whether it is done with the problem. Windows cannot pause it in between."""
        assert self._conversation
        if sys.platform != "win32":
            self._process.send_signal(signal.SIGCONT)
        if background.ends_by(self._conversation, moment):
            self._conversation.result()
            return True
        if sys.platform != "win32":
            self._process.send_signal(signal.SIGSTOP)
        return False

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in self._requests, self._reports:
            with contextlib.suppress(OSError):  # What was not sent cannot be flushed.
                pipe.close()
