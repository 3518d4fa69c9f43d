"""Keeps the module paths of earlier releases importing, each as the very module that took its place."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "arboricity": "inputs.arboricity",
    "costs": "inputs.costs",
    "moves": "inputs.moves",
    "trace": "inputs.trace",
    "as_printed": "subjects.as_printed",
    "engines": "subjects.engines",
    "planted": "subjects.planted",
    "rare_cases": "subjects.rare_cases",
    "subject": "subjects.subject",
    "checked_run": "judge.checked_run",
    "findings": "judge.findings",
    "judging": "judge.state_checks",
    "optimum": "judge.optimum",
    "tally": "judge.tally",
    "failure": "failures.failure",
    "replay": "failures.replay",
    "shrink": "failures.shrink",
    "explore": "drivers.explore",
    "machine": "drivers.machine",
    "simulate": "drivers.simulate",
}
_PATHS = {f"{__package__}.{old}": f"{__package__}.{new}" for old, new in _MOVED.items()}


class MovedModules(MetaPathFinder, Loader):
    """Answers for the old paths, and imports nothing until one is asked for."""

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in _PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_PATHS[module.__name__])


def moved_module(name: str) -> ModuleType:
    """Serves `package.name` too, which worked whenever some other import had loaded that module."""
    if name not in _MOVED:
        raise AttributeError(f"module {__package__!r} has no attribute {name!r}")
    return import_module(f"{__package__}.{name}")
