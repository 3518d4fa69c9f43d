"""Memory and the state file's size while ever new labels pass through a window. Linux only.

`python -m tests.benchmarks.endurance [ROWS [FLAG...]]`
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SAMPLES, BLOCK = 10, 10_000
# A log of contacts lists each one at every scan for as long as it lasts.
SCANS_A_CONTACT = 10
CONTACTS_A_WINDOW = 2_000


def block(first, random):
    """Return rows of contacts. Every other contact brings a new label, which lasts for 1,000 contacts."""
    contacts = np.arange(first, first + BLOCK, SCANS_A_CONTACT) // SCANS_A_CONTACT
    ends = contacts[:, None] // 2 + random.integers(0, 500, (len(contacts), 2))
    pairs = [f"host{u:08} host{v:08}\n" for u, v in ends.tolist()]
    return "".join(f"{first + row} {pairs[row // SCANS_A_CONTACT]}" for row in range(BLOCK)).encode()


def endure(rows, flags=()):
    """Yield the rows so far, the resident bytes and their peak, and the bytes of the state."""
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder, "state")
        command = [sys.executable, "-m", "arbordom", "run", "-", "--columns", "time,u,v", "--state", state]
        command += [
            "--window",
            str(CONTACTS_A_WINDOW * SCANS_A_CONTACT),
            "--drop-isolated",
            "--save-every",
            "50000",
            *flags,
        ]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
            for first in range(0, rows, BLOCK):
                process.stdin.write(block(first, random))
                if (first + BLOCK) % (rows // SAMPLES) < BLOCK and state.exists():
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    memory = [
                        int(re.search(rf"{name}:\s*(\d+)", status)[1]) << 10 for name in ("VmRSS", "VmHWM")
                    ]
                    yield first + BLOCK, *memory, state.stat().st_size
        assert process.returncode == 0


if __name__ == "__main__":
    print("| Rows | Memory, MB | Peak, MB | State, kB |\n|--:|--:|--:|--:|")
    for done, memory, peak, size in endure(int(sys.argv[1]) if sys.argv[1:] else 20_000_000, sys.argv[2:]):
        print(f"| {done:,} | {memory / 1e6:.1f} | {peak / 1e6:.1f} | {size / 1e3:.0f} |", flush=True)
