"""When memory runs out a call raises MemoryError, and the object goes on."""

import json
import os
import subprocess
import sys

import pytest

from tests.paths import ROOT

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""),
    reason="needs a limit on address space, which AddressSanitizer cannot run under",
)


def starve(*arguments):
    command = [sys.executable, "-m", "tests.impl.library.starve", *arguments]
    # A second arena of malloc could hold memory that the limit does not take away.
    environment = os.environ | {"MALLOC_ARENA_MAX": "1"}
    done = subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600, check=False
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("options", [[], ["raw"]], ids=["defaults", "raw"])
def test_every_call_survives_a_limit_on_memory(options):
    failures = starve(*options)
    assert all(failures.values()), failures
