"""Where the tests find the project's files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
REGRESSIONS = ROOT / "tests" / "regressions"
DATA = ROOT.parent / "shared" / "data"
