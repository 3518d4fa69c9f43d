"""Work that cannot be interrupted runs in a thread, so the caller keeps its deadline and hears Ctrl-C."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

_Result = TypeVar("_Result")

_LONGEST_WAIT = 0.05  # On Windows, Ctrl-C is heard only between waits.


def started(work: Callable[[], _Result]) -> Future[_Result]:
    pool = ThreadPoolExecutor(1, thread_name_prefix="arbordom")
    future = pool.submit(work)
    pool.shutdown(wait=False)
    return future


def ends_by(future: Future[Any], deadline: float) -> bool:
    """Wait for the work or the deadline, and return whether the work is done."""
    while not future.done() and (left := deadline - time.monotonic()) > 0:
        wait([future], min(left, _LONGEST_WAIT))
    return future.done()
