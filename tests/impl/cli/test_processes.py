"""What only a real process shows: imports, pipes, signals and terminals."""

import gzip
import json
import os
import select
import signal
import subprocess
import sys
from contextlib import contextmanager
from subprocess import PIPE

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and terminals")
PATIENCE = 60


@contextmanager
def started(*arguments, python=(), **options):
    options = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, "bufsize": 0} | options
    with subprocess.Popen(
        [sys.executable, *python, "-m", "arbordom", *arguments],
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(file):
    assert select.select([file], [], [], PATIENCE)[0], "no output came"
    return file


def test_help_imports_nothing_heavy():
    with started("--help", python=["-X", "importtime"]) as process:
        out, err = process.communicate(timeout=PATIENCE)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in err.decode().splitlines()}
    assert b"verify" in out
    assert "typer" in imported
    assert imported.isdisjoint({"z3", "hypothesis", "scipy", "networkx", "matplotlib"})


def test_standard_input_may_be_compressed_and_the_locale_ascii():
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    with started("run", "-", env=ascii_only) as process:
        out, err = process.communicate(gzip.compress("a é\né b\n".encode()), PATIENCE)
    assert (process.returncode, err) == (0, b"")
    assert rb"1 vertex: \xe9" in out


def test_changes_come_while_the_pipe_is_open_and_ctrl_c_ends_it_quietly():
    with started("run", "-", "--changes") as process:
        for update, row in enumerate([b"+ a b\n", b"+ c d\n", b"- a b\n"], 1):
            process.stdin.write(row)
            change = json.loads(wait_for(process.stdout).readline())
            assert (change["update"], change["size"]) == (update, update)
        process.send_signal(signal.SIGINT)
        assert (process.wait(PATIENCE), process.stderr.read()) == (130, b"")


def test_a_closed_pipe_ends_it_quietly():
    with started("generate", "grid", "--updates", "100000") as process:
        wait_for(process.stdout).readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (141, b"")


def test_the_file_on_standard_input_is_not_overwritten(write):
    path = write("a b\n")
    with path.open() as file, started("run", "-", "-o", path, stdin=file) as process:
        _, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, path.read_text()) == (2, "a b\n")
    assert b"will not overwrite" in err


def test_a_closed_standard_output_is_no_failed_check(write):
    command = [sys.executable, "-m", "arbordom", "verify", write("a b\n"), write("a\n", "set.txt")]
    done = subprocess.run(command, stderr=PIPE, preexec_fn=lambda: os.close(1), timeout=PATIENCE)
    assert done.returncode == 2
    assert done.stderr.startswith(b"error: standard output is closed")


def test_a_terminal_gets_a_progress_bar_while_the_work_lasts():
    screen, terminal = os.openpty()
    with started("run", "-", "--json", stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        process.stdin.write(b"".join(b"0 %d\n" % leaf for leaf in range(1, 2000)))
        shown = b""
        while b"Reading" not in shown:
            shown += os.read(wait_for(screen), 4096)
        assert json.loads(process.communicate(timeout=PATIENCE)[0])["dominating_set"] == [0]
    os.close(screen)
    os.close(terminal)
