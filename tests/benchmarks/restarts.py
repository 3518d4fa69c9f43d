"""Kills `arbordom run --state` at random moments, and holds each resumed run to one that was never stopped.

`python -m tests.benchmarks.restarts [KILLS]`. Half of the streams are files. The others are pipes, which are
fed again from the row that the first line of --changes names.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random
from subprocess import PIPE

from arbordom import DominatingSet

COMMAND = [sys.executable, "-m", "arbordom", "run"]
FLAGS = ["--columns", "time,u,v", "--window", "300", "--drop-isolated", "--assign"]
PATIENCE = 300


def contacts(random, rows):
    """Return rows in which labels come and go, three to a time, with repeats and loops among them."""
    ends = ((row // 3, row // 50 + random.randrange(300), random.randrange(25)) for row in range(rows))
    return [f"{now} r{u} r{u + step}\n".encode() for now, u, step in ends]


class Reader:
    """Keeps the set and the dominators from the lines of --changes alone."""

    def __init__(self):
        self.members, self.dominators = set(), {}

    def read(self, text):
        for line in map(json.loads, text.split(b"\n")[:-1]):  # A kill may cut the last line short.
            if line.get("reset"):
                self.members, self.dominators = set(), {}
            assert self.members.issuperset(line["removed"])
            assert self.members.isdisjoint(line["added"])
            self.members = self.members.difference(line["removed"]).union(line["added"])
            assert len(self.members) == line["size"]
            for vertex, old, new in line.get("moved", ()):
                assert self.dominators.pop(vertex, None) == old
                if new is not None:
                    self.dominators[vertex] = new


class Trial:
    """One stream, run to its end through any number of kills."""

    def __init__(self, folder, rows, *, piped):
        self.rows, self.piped, self.reader = rows, piped, Reader()
        self.log, self.state, self.output = (folder / name for name in ("log.txt", "state", "set.txt"))
        self.log.write_bytes(b"".join(rows))

    def attempt(self, kill=None, delay=PATIENCE, *, while_starting=False):
        """Run until the signal, and return whether the stream ended first."""
        self.output.unlink(missing_ok=True)
        saving = ["--state", self.state, "--save-every", "150", "--changes", "-o", self.output]
        with subprocess.Popen(
            [*COMMAND, "-" if self.piped else self.log, *FLAGS, *saving],
            bufsize=0,
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
        ) as process:
            first, is_over = b"", False
            if while_starting:
                time.sleep(delay)
            else:
                first = process.stdout.readline()
                rest = b"".join(self.rows[json.loads(first)["rows"] :]) if self.piped else b""
                try:
                    out, err = process.communicate(rest, delay)
                    is_over = True
                except subprocess.TimeoutExpired:
                    pass
            if not is_over:
                process.send_signal(kill or signal.SIGKILL)
                out, err = process.communicate(timeout=PATIENCE)
        self.reader.read(first + out)
        self._check_exit(process.returncode, kill, err, was_listening=bool(first))
        return process.returncode == 0

    def _check_exit(self, code, kill, err, *, was_listening):
        saved = set(DominatingSet.load(self.state)) if self.state.exists() else None
        assert code in ((0, -kill, 128 + kill) if kill else (0,)), err
        if code >= 0 or (was_listening and kill == signal.SIGTERM):
            assert set(self.output.read_text().split()) == saved == self.reader.members
            assert b"Result" in err

    def check_end(self):
        """Compare with a run that has no state at all."""
        command = [*COMMAND, self.log, *FLAGS, "--dominators", self.log.with_suffix(".json")]
        subprocess.run(command, check=True, capture_output=True)
        expected = json.loads(self.log.with_suffix(".json").read_text())["dominators"]
        resumed = DominatingSet.load(self.state)
        assert set(resumed) == self.reader.members == set(expected.values())
        assert resumed.dominators() == self.reader.dominators == expected
        assert not list(self.state.parent.glob(".*.tmp"))


def survive(kills, *, rows=30_000, kills_a_stream=20, longest_delay=0.4, seed=0):
    """Return counts of what happened. Any difference from the run that was never stopped fails."""
    random, counts = Random(seed), Counter()
    while (left := kills - counts["SIGKILL"] - counts["SIGTERM"]) > 0:
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(Path(folder), contacts(random, rows), piped=counts["files"] > counts["pipes"])
            for _ in range(min(kills_a_stream, left)):
                kill = random.choice([signal.SIGKILL, signal.SIGTERM])
                if trial.attempt(
                    kill, random.uniform(0, longest_delay), while_starting=random.random() < 0.1
                ):
                    break
                counts[kill.name] += 1
                counts["kills within a save"] += any(Path(folder).glob(".*.tmp"))
            assert trial.attempt()
            trial.check_end()
        counts["pipes" if trial.piped else "files"] += 1
    return counts


if __name__ == "__main__":
    for what, number in sorted(survive(int(sys.argv[1]) if sys.argv[1:] else 200).items()):
        print(f"{number:>5} {what}")
    print("Every state opened, and every stream ended on the same set and the same dominators.")
