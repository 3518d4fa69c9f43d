"""Ctrl-C while a command loads. This module runs before that, so it imports next to nothing."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

INTERRUPTED = 130  # what a shell reports for a process that SIGINT has ended


@contextmanager
def loading() -> Iterator[None]:
    """Let Ctrl-C end the process on the spot, as there is nothing yet to clean up.

    A `KeyboardInterrupt` would not do: an import can swallow it, or turn it into another error.
    """
    replaced = False
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # only the main thread may
            signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
            replaced = True
    try:
        yield
    finally:
        if replaced:
            signal.signal(signal.SIGINT, signal.default_int_handler)
