"""Checks that hold the engines against the spec."""

import sys

from arbordom_checkers import _released_paths

sys.meta_path.append(_released_paths.MovedModules())
__getattr__ = _released_paths.moved_module
