"""The manual's terminal sessions run as shown, and it leaves out no flag or format."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import typer.main

from arbordom._cli.app import app
from arbordom._readers import FORMATS
from tests.paths import DOCS

COMMANDS, SERVICE, FILES = (
    (DOCS / name).read_text("utf-8") for name in ("command-line.md", "service.md", "formats.md")
)


@pytest.mark.skipif(
    os.name != "posix" or not shutil.which("bash"), reason="the sessions are written for bash"
)
@pytest.mark.parametrize("page", [COMMANDS, SERVICE], ids=["commands", "service"])
def test_the_sessions_print_what_they_show(tmp_path, page):
    lines = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL)).splitlines()
    # A program and not a function, so that a signal to a background job reaches it.
    program = tmp_path / "arbordom"
    program.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m arbordom "$@"\n')
    program.chmod(0o755)
    script = ['PATH="$PWD:$PATH"', *(line[2:] for line in lines if line.startswith("$ "))]
    done = subprocess.run(
        ["bash", "-c", "\n".join(script)], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert len(script) > 5
    assert done.stdout.splitlines() == [line for line in lines if not line.startswith("$ ")]


def test_every_flag_and_format_is_described():
    commands = typer.main.get_command(app).commands.values()
    flags = {
        name for command in commands for option in command.params for name in option.opts if name[0] == "-"
    }
    assert "--window" in flags
    assert [name for name in [*flags, *FORMATS] if f"`{name}" not in COMMANDS + FILES] == []
