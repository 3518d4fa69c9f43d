"""One process at a time on a state file."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from arbordom._errors import InputError


def lock_path(state: Path) -> Path:
    """Return the file that is locked. The state itself will not do, since each save replaces it."""
    return Path(os.path.realpath(state) + ".lock")


@contextmanager
def locked(state: Path) -> Iterator[None]:
    """Hold the lock, which the system releases however the process ends.

    Its file stays. If it were removed, two processes could each lock a file of that name.
    """
    with lock_path(state).open("ab") as file:
        try:
            _lock(file.fileno())
        except (BlockingIOError, PermissionError):
            raise InputError(f"{state} is in use by another run; stop that one first") from None
        yield


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
