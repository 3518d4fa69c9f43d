"""The entry point of `arbordom-check`. It imports nothing that only the `check` extra brings."""

import gc
import io
import sys
from importlib.util import find_spec

from arbordom._cli.starting import loading

_NEEDED = {"hypothesis": "hypothesis", "z3": "z3-solver"}


def main() -> None:
    """Run the command with the process's arguments, or say what must be installed first."""
    with loading():
        from arbordom._for_checkers import guarded

        if missing := [package for module, package in _NEEDED.items() if find_spec(module) is None]:
            guarded(lambda: _ask_for(missing))
        from arbordom_checkers.commands import app

        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(line_buffering=True)  # a log must have the seed even if a sanitizer aborts
        # The spec makes many short-lived objects and few cycles, so frequent collections are wasted.
        gc.freeze()
        gc.set_threshold(50_000)
    guarded(app)


def _ask_for(missing: list[str]) -> None:
    needs = " and ".join(missing)
    print(f"error: arbordom-check needs {needs}: pip install {' '.join(missing)}", file=sys.stderr)
    print("In a clone of the project: pip install '.[check]'", file=sys.stderr)
    sys.exit(2)
