"""Keeps the module paths of earlier releases importing, each as the very module that took its place."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


class _MovedModules:
    """Answers for the old paths, and imports nothing until one is asked for.

    It is a finder and a loader, but not by descent: `importlib.abc` would triple the time before a command
    can catch Ctrl-C.
    """

    def __init__(self, paths: Mapping[str, str]) -> None:
        self._paths = paths

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in self._paths else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._paths[module.__name__])


def keep_importing(package: str, **moved: str) -> Callable[[str], ModuleType]:
    """Serve each old name from its new place. The result is the package's `__getattr__`."""
    sys.meta_path.append(
        _MovedModules({f"{package}.{old}": f"{package}.{new}" for old, new in moved.items()})
    )

    def moved_module(name: str) -> ModuleType:
        if name not in moved:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return moved_module
