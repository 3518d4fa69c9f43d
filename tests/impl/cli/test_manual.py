"""The manual's terminal sessions run as shown, and it leaves out no flag or format."""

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

COMMANDS, FILES = ((DOCS / name).read_text("utf-8") for name in ("command-line.md", "formats.md"))


@pytest.mark.skipif(not shutil.which("bash"), reason="the sessions are written for bash")
def test_the_sessions_print_what_they_show(tmp_path):
    lines = "".join(re.findall(r"```console\n(.*?)```", COMMANDS, re.DOTALL)).splitlines()
    script = [f'arbordom() {{ {shlex.quote(sys.executable)} -m arbordom "$@"; }}']
    script += [line[2:] for line in lines if line.startswith("$ ")]
    done = subprocess.run(["bash", "-c", "\n".join(script)], cwd=tmp_path, capture_output=True, text=True)
    assert len(script) > 5
    assert done.stdout.splitlines() == [line for line in lines if not line.startswith("$ ")]


def test_every_flag_and_format_is_described():
    commands = typer.main.get_command(app).commands.values()
    flags = {
        name for command in commands for option in command.params for name in option.opts if name[0] == "-"
    }
    assert "--window" in flags
    assert [name for name in [*flags, *FORMATS] if f"`{name}" not in COMMANDS + FILES] == []
