"""The source keeps the layout that docs/architecture.md describes."""

import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
NATIVE = ROOT / "impl" / "native"
NATIVE_FOLDERS = ["containers", "paper", "assignment", "refine", "certificate", "keeper", "scan", "bindings"]


def test_every_native_file_is_in_a_known_folder():
    assert {path.name for path in NATIVE.iterdir()} == set(NATIVE_FOLDERS)


def test_a_native_folder_includes_only_from_those_before_it():
    includes = [
        (path.relative_to(NATIVE), Path(included))
        for path in NATIVE.rglob("*.[ch]pp")
        for included in re.findall(r'#\s*include\s*"(.+)"', path.read_text(encoding="utf-8"))
    ]
    assert includes
    for path, included in includes:
        allowed = NATIVE_FOLDERS[: NATIVE_FOLDERS.index(path.parts[0]) + 1]
        assert included.parts[0] in allowed, f"{path} includes {included}"
        assert ".." not in included.parts, f"{path} includes {included}"


def test_no_folder_of_source_has_more_than_15_files():
    sizes = Counter(
        path.parent.relative_to(ROOT)
        for top in ("spec", "impl", "checkers")
        for path in (ROOT / top).rglob("*")
        if path.is_file() and path.parent.name not in ("__pycache__", "formats")
    )
    assert sizes
    assert {str(folder): size for folder, size in sizes.items() if size > 15} == {}
