import json
import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from arbordom._cli import main
from tests.impl.readers.conftest import write

__all__ = ["write"]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def arbordom(capsys, monkeypatch):
    """Runs the command in this process."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["arbordom", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def pipe():
    """Returns the name of a pipe that holds this text, which must fit its buffer."""
    if not Path("/dev/fd").is_dir():
        pytest.skip("needs /dev/fd")
    opened = []

    def call(text):
        reading, writing = os.pipe()
        os.write(writing, text if isinstance(text, bytes) else text.encode())
        os.close(writing)
        opened.append(reading)
        return f"/dev/fd/{reading}"

    yield call
    for descriptor in opened:
        os.close(descriptor)


@pytest.fixture
def solve(arbordom):
    """Returns what `run --json` prints."""

    def call(*arguments):
        outcome = arbordom("run", *arguments, "--json")
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    return call
