"""Memory, measured in a fresh process so that nothing freed earlier is reused. Linux only."""

import multiprocessing
import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import attrs
import numpy as np

from tests.benchmarks import rivals

STATUS = Path("/proc/self/status")


@attrs.frozen
class Footprint:
    """Bytes resident at the end and at the peak, above the start; seconds and steps per update."""

    final: int
    peak: int
    seconds: float
    steps: float | None


def measure(workload, weighted=False, *, networkx=False, **options):
    """Run the workload on a `DominatingSet` with these options, or on a `networkx.Graph`."""
    hollow = attrs.evolve(workload, rows=workload.rows[:0], known_degeneracy=workload.degeneracy)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context) as pool:
        # Unpickling would hold the rows twice, and that peak could hide the one being measured.
        np.save(path := Path(folder, "rows.npy"), workload.rows)
        return pool.submit(_run, hollow, path, weighted, networkx, options).result()


def status(field):
    return int(re.search(rf"{field}:\s*(\d+) kB", STATUS.read_text())[1]) * 1024


def _run(hollow, path, weighted, networkx, options):
    workload = attrs.evolve(hollow, rows=np.load(path))
    rows = rivals.plain_rows(workload) if networkx else workload.rows
    start = status("RssAnon")
    if networkx:
        target = rivals.networkx_graph(workload)
        seconds, steps = rivals.time_calls(target, rows), None
    else:
        target = rivals.dominating_set(workload, weighted, **options)
        seconds, steps = rivals.time_apply(target, rows)
    code = status("RssFile")  # libraries, paged in as they are first used
    return Footprint(status("RssAnon") - start, status("VmHWM") - code - start, seconds, steps)
