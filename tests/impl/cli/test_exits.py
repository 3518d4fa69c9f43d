"""Both commands keep their exit codes when a stream fails, and when Ctrl-C comes as they load."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")

# Raises SIGINT as the module is imported, and then runs the package as `python -m` does.
INTERRUPTING = """
import runpy, signal, sys
class Interrupter:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.{handler})
sys.meta_path.insert(0, Interrupter())
runpy.run_module({package!r}, run_name="__main__")
"""


@contextmanager
def failing(how):
    if how == "unread":
        reader, writer = os.pipe()
        os.close(reader)
    else:
        writer = os.open("/dev/full", os.O_WRONLY if how == "full" else os.O_RDONLY)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    ("line", "streams", "how", "code"),
    [
        ("arbordom verify missing.txt set.txt", "stderr", "full", 2),
        ("arbordom verify missing.txt set.txt", "stderr", "unread", 2),
        ("arbordom verify --no-such-flag", "stderr", "read-only", 2),
        ("arbordom verify edges.txt set.txt", "stdout stderr", "full", 2),
        ("arbordom verify edges.txt set.txt", "stderr", "full", 0),
        ("arbordom run edges.txt --changes", "stderr", "unread", 141),
        ("arbordom_checkers state missing.json", "stderr", "full", 2),
        ("arbordom_checkers replay edges.txt", "stdout stderr", "read-only", 2),
    ],
)
def test_a_failing_stream_is_no_failed_check(line, streams, how, code, tmp_path):
    (tmp_path / "edges.txt").write_text("a b\n")
    (tmp_path / "set.txt").write_text("a\n")
    with failing(how) as file:
        files = {"stdout": subprocess.DEVNULL} | dict.fromkeys(streams.split(), file)
        done = subprocess.run([sys.executable, "-m", *line.split()], cwd=tmp_path, timeout=60, **files)
    assert done.returncode == code


def interrupted(package, module, handler="default_int_handler"):
    program = INTERRUPTING.format(package=package, module=module, handler=handler)
    done = subprocess.run([sys.executable, "-c", program, "--help"], capture_output=True, timeout=60)
    return done.returncode, done.stderr


@pytest.mark.parametrize("package", ["arbordom", "arbordom_checkers"])
@pytest.mark.parametrize("module", ["attrs", "numpy", "datetime", "typer", "arbordom._native"])
def test_ctrl_c_while_it_loads_ends_it_quietly(package, module):
    assert interrupted(package, module) == (130, b"")


def test_an_ignored_ctrl_c_stays_ignored():
    assert interrupted("arbordom", "numpy", "SIG_IGN") == (0, b"")


@pytest.mark.parametrize("package", ["arbordom", "arbordom_spec"])
def test_names_that_load_late_are_all_there(package):
    program = (
        f"import {package} as package\n"
        "assert set(package.__all__) <= set(dir(package)) and not hasattr(package, 'absent')\n"
        f"from {package} import *\n"
    )
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == 0
